package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const bandHeight = 8

// bandKernel emits the twin of bandTask.portable. It takes bandRows rows at a time.
func bandKernel(f family) {
	field := begin("band"+f.name, "bandTask")
	var (
		a                 = stridedRows{reg.RAX, reg.R8, reg.R9, nil}
		v, w, u, y        = reg.R10, reg.R11, reg.R12, reg.R13
		row, col, top     = reg.RBX, reg.RCX, reg.RDX
		rowStart, counter = reg.RSI, reg.R14
	)
	ofRow := func(kind, i int) int { return kind*f.bandRows + i }
	const dot, vRow, wRow, uRow, temporaries = 0, 1, 2, 3, 4
	temporary := func(i int) reg.Register { return f.vector(ofRow(temporaries, i)) }
	vCol, wCol, uCol, yCol, element := temporary(0), temporary(1), temporary(2), temporary(3), temporary(4)
	step := func(mirrored bool) {
		asm.VMOVUPD(indexed(v, col, 8), vCol)
		asm.VMOVUPD(indexed(w, col, 8), wCol)
		asm.VMOVUPD(indexed(u, col, 8), uCol)
		if mirrored {
			asm.VMOVUPD(indexed(y, col, 8), yCol)
		}
		for i := range f.bandRows {
			asm.VMOVUPD(a.row(i), element)
			asm.VFNMADD231PD(f.vector(ofRow(vRow, i)), wCol, element)
			asm.VFNMADD231PD(f.vector(ofRow(wRow, i)), vCol, element)
			asm.VMOVUPD(element, a.row(i))
			asm.VFMADD231PD(element, uCol, f.vector(ofRow(dot, i)))
			if mirrored {
				asm.VFMADD231PD(element, f.vector(ofRow(uRow, i)), yCol)
			}
		}
		if mirrored {
			asm.VMOVUPD(yCol, indexed(y, col, 8))
		}
		asm.ADDQ(operand.U8(f.bytes()), a.first)
		asm.ADDQ(operand.U8(f.lanes), col)
	}

	a.setStride(field("stride"))
	asm.MOVQ(field("v"), v)
	asm.MOVQ(field("w"), w)
	asm.MOVQ(field("u"), u)
	asm.MOVQ(field("y"), y)
	asm.MOVQ(field("top"), top)
	asm.MOVQ(top, row)
	asm.MOVQ(top, rowStart)
	asm.IMULQ(a.stride, rowStart)
	asm.ADDQ(field("a"), rowStart)
	asm.MOVQ(operand.U32(bandHeight/f.bandRows), counter)
	repeat("rows", counter, func() {
		for i := range f.bandRows {
			f.zero(ofRow(dot, i))
			asm.VBROADCASTSD(indexed(v, row, 8).Offset(8*i), f.vector(ofRow(vRow, i)))
			asm.VBROADCASTSD(indexed(w, row, 8).Offset(8*i), f.vector(ofRow(wRow, i)))
			asm.VBROADCASTSD(indexed(u, row, 8).Offset(8*i), f.vector(ofRow(uRow, i)))
		}
		asm.MOVQ(rowStart, a.first)
		asm.XORQ(col, col)
		asm.JMP(operand.LabelRef("test"))
		asm.Label("columns")
		step(true)
		asm.Label("test")
		asm.CMPQ(col, top)
		asm.JLT(operand.LabelRef("columns"))
		for range bandHeight / f.lanes {
			step(false)
		}
		f.sumLanes([4]int{0, 1, 2, 3}, ofRow(temporaries, 0))
		sums := ymm(0)
		if f.bandRows == 2 {
			sums = xmm(0)
		}
		asm.VADDPD(indexed(y, row, 8), sums, sums)
		asm.VMOVUPD(sums, indexed(y, row, 8))
		asm.LEAQ(indexed(rowStart, a.stride, uint8(f.bandRows)), rowStart)
		asm.ADDQ(operand.U8(f.bandRows), row)
	})
	finish()
}
