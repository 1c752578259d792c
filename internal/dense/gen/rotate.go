package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const stripWidth = 32

// rotateKernel emits the twin of rotateTask.portable. The row that two successive rotations share
// stays in registers.
func rotateKernel(f family) {
	field := begin("rotate"+f.name, "rotateTask")
	row, angles, counter := reg.RAX, reg.RBX, reg.RCX
	vectors := stripWidth / f.lanes
	cosine, sine, lower, upper := f.vector(8), f.vector(9), f.vector(10), f.vector(11)
	asm.MOVQ(field("strip"), row)
	asm.MOVQ(field("angles"), angles)
	asm.MOVQ(field("count"), counter)
	for j := range vectors {
		asm.VMOVUPD(at(row, j*f.bytes()), f.vector(j))
	}
	repeat("rotation", counter, func() {
		asm.VBROADCASTSD(at(angles, 0), cosine)
		asm.VBROADCASTSD(at(angles, 8), sine)
		for j := range vectors {
			asm.VMOVUPD(at(row, 8*stripWidth+j*f.bytes()), lower)
			asm.VMULPD(sine, lower, upper)
			asm.VMULPD(cosine, lower, lower)
			asm.VFMADD231PD(cosine, f.vector(j), upper)
			asm.VFNMADD213PD(lower, sine, f.vector(j))
			asm.VMOVUPD(upper, at(row, j*f.bytes()))
		}
		asm.ADDQ(operand.U32(8*stripWidth), row)
		asm.ADDQ(operand.U8(16), angles)
	})
	for j := range vectors {
		asm.VMOVUPD(f.vector(j), at(row, j*f.bytes()))
	}
	finish()
}
