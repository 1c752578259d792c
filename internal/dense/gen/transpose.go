package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// transposeKernel emits the twin of transposeTask.portable, which AVX-512 would not speed up.
func transposeKernel() {
	field := begin("transposeAVX2", "transposeTask")
	src := stridedRows{reg.RAX, reg.R8, reg.R9, nil}
	dst := stridedRows{reg.RBX, reg.R10, reg.R11, nil}
	counter := reg.RCX
	src.setStride(field("srcStride"))
	dst.setStride(field("dstStride"))
	asm.MOVQ(field("src"), src.first)
	asm.MOVQ(field("dst"), dst.first)
	asm.MOVQ(field("count"), counter)
	repeat("square", counter, func() {
		for half := range 2 {
			for i := range 2 {
				asm.VMOVUPD(src.row(i).Offset(16*half), xmm(i))
				asm.VINSERTF128(operand.U8(1), src.row(i+2).Offset(16*half), ymm(i), ymm(i))
			}
			asm.VUNPCKLPD(ymm(1), ymm(0), ymm(2))
			asm.VUNPCKHPD(ymm(1), ymm(0), ymm(3))
			asm.VMOVUPD(ymm(2), dst.row(2*half))
			asm.VMOVUPD(ymm(3), dst.row(2*half+1))
		}
		asm.ADDQ(operand.U8(32), src.first)
		asm.LEAQ(indexed(dst.first, dst.stride, 4), dst.first)
	})
	finish()
}
