package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const dotCols = 4

// dotTile is a block of dot products, each spread over the lanes of a register.
type dotTile struct {
	family
	rows, cols int
}

func (t dotTile) sum(i, j int) int    { return i*dotCols + j }
func (t dotTile) temporary(i int) int { return t.dotRows*dotCols + i }

// step combines one vector of each row of a with one of each row of b.
func (t dotTile) step(a, b stridedRows, mask reg.Register, combine func(...operand.Op)) {
	for i := range t.rows {
		t.load(a.row(i), mask, t.vector(t.temporary(i)))
	}
	factor := t.vector(t.temporary(t.dotRows))
	for j := range t.cols {
		t.load(b.row(j), mask, factor)
		for i := range t.rows {
			combine(factor, t.vector(t.temporary(i)), t.vector(t.sum(i, j)))
		}
	}
}

// dotKernel emits the twin of dotTask.portable.
func dotKernel(f family) {
	field := begin("dots"+f.name, "dotTask")
	var (
		a                = stridedRows{reg.RAX, reg.R8, reg.R9, reg.R10}
		b                = stridedRows{reg.RBX, reg.RDX, reg.RSI, nil}
		counter          = reg.RCX
		remaining        = reg.R11
		bTile, cTile     = reg.R12, reg.R13
		aAhead, bAhead   = reg.R14, reg.R15
		cPointer, cBytes = reg.RAX, reg.RBX
	)
	a.setStride(field("aStride"))
	b.setStride(field("bStride"))
	asm.MOVQ(field("b"), bTile)
	asm.MOVQ(field("c"), cTile)
	asm.MOVQ(field("count"), remaining)
	asm.MOVQ(field("aAhead"), aAhead)
	asm.MOVQ(field("bAhead"), bAhead)
	asm.MOVQ(field("shape"), counter)
	choose(counter, 0, f.dotRows*dotCols, func(shape int, label string) {
		t := dotTile{f, shape/dotCols + 1, shape%dotCols + 1}
		repeat(label, remaining, func() {
			// The ragged end goes first, while the last sum's register is free to hold its mask.
			mask := f.loadMask(field("mask"), counter, t.sum(t.rows-1, t.cols-1))
			asm.IMUL3Q(operand.U8(f.bytes()), field("vectors"), a.first)
			asm.LEAQ(indexed(bTile, a.first, 1), b.first)
			asm.ADDQ(field("a"), a.first)
			t.step(a, b, mask, asm.VMULPD)
			asm.MOVQ(field("a"), a.first)
			asm.MOVQ(bTile, b.first)
			asm.MOVQ(field("vectors"), counter)
			repeat(label+"inner", counter, func() {
				t.step(a, b, nil, asm.VFMADD231PD)
				asm.PREFETCHT1(indexed(a.first, aAhead, 8))
				asm.PREFETCHT1(indexed(b.first, bAhead, 8))
				asm.ADDQ(operand.U8(f.bytes()), a.first)
				asm.ADDQ(operand.U8(f.bytes()), b.first)
			})
			factor, spare := ymm(t.temporary(0)), t.temporary(1)
			asm.VBROADCASTSD(field("alpha"), factor)
			for i := range t.rows {
				for j := t.cols; j < dotCols; j++ {
					f.zero(t.sum(i, j))
				}
				f.sumLanes([4]int{t.sum(i, 0), t.sum(i, 1), t.sum(i, 2), t.sum(i, 3)}, spare)
				asm.VMULPD(factor, ymm(t.sum(i, 0)), ymm(t.sum(i, 0)))
			}
			mask = nil
			if t.cols < dotCols {
				mask = f.loadMask(field("colMask"), counter, t.temporary(2))
			}
			loadBytes(field("cStride"), cBytes)
			eachRow := func(visit func(sum reg.Register)) {
				asm.MOVQ(cTile, cPointer)
				for i := range t.rows {
					visit(ymm(t.sum(i, 0)))
					asm.ADDQ(cBytes, cPointer)
				}
			}
			unlessZero(field("beta"), counter, label+"store", func() {
				asm.VBROADCASTSD(field("beta"), factor)
				eachRow(func(sum reg.Register) {
					f.load(at(cPointer, 0), mask, ymm(spare))
					asm.VFMADD231PD(ymm(spare), factor, sum)
				})
			})
			eachRow(func(sum reg.Register) { f.store(sum, mask, at(cPointer, 0)) })
			asm.LEAQ(indexed(bTile, b.stride, dotCols), bTile)
			asm.ADDQ(operand.U8(8*dotCols), cTile)
			asm.ADDQ(field("aAheadStep"), aAhead)
			asm.ADDQ(field("bAheadStep"), bAhead)
		})
		finish()
	})
}
