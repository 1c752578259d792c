package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const tileRows = 6

// tile is a block of a product held in registers and built from outer products.
type tile struct {
	family
	rows, vectors int
	mask          reg.Register // of the last vector; nil for a tile of full width
}

// eachTile emits a case for each shape, numbered as by geometry.tileShape in package dense.
func eachTile(f family, field fields, emit func(t tile, label string)) {
	scratch := reg.RAX
	mask := f.loadMask(field("mask"), scratch, 15)
	asm.MOVQ(field("shape"), scratch)
	choose(scratch, 0, (f.tileVectors+1)*tileRows, func(shape int, label string) {
		t := tile{f, shape%tileRows + 1, shape/tileRows + 1, mask}
		if t.vectors > f.tileVectors {
			t.vectors, t.mask = f.tileVectors, nil
		}
		emit(t, label)
		finish()
	})
}

func (t tile) sum(i, j int) reg.Register    { return t.vector(i*t.vectors + j) }
func (t tile) temporary(i int) reg.Register { return t.vector(tileRows*t.tileVectors + i) }

func (t tile) maskOf(j int) reg.Register {
	if j == t.vectors-1 {
		return t.mask
	}
	return nil
}

func (t tile) clear() {
	for i := range t.rows * t.vectors {
		t.zero(i)
	}
}

// addOuterProduct adds a column of a times the row at b.
func (t tile) addOuterProduct(a stridedRows, b reg.Register) {
	for j := range t.vectors {
		t.load(at(b, j*t.bytes()), t.maskOf(j), t.temporary(j))
	}
	factor := t.temporary(t.tileVectors)
	for i := range t.rows {
		asm.VBROADCASTSD(a.row(i), factor)
		for j := range t.vectors {
			asm.VFMADD231PD(t.temporary(j), factor, t.sum(i, j))
		}
	}
}

func (t tile) scale(factor operand.Mem) {
	asm.VBROADCASTSD(factor, t.temporary(0))
	for i := range t.rows * t.vectors {
		asm.VMULPD(t.temporary(0), t.vector(i), t.vector(i))
	}
}

// cursor walks over the rows of a tile in memory.
type cursor struct{ pointer, stride reg.Register }

func (c cursor) start(origin operand.Op, stride operand.Mem) {
	asm.MOVQ(origin, c.pointer)
	loadBytes(stride, c.stride)
}

func (t tile) walk(c cursor, visit func(sum, mask reg.Register, address operand.Mem)) {
	for i := range t.rows {
		if i > 0 {
			asm.ADDQ(c.stride, c.pointer)
		}
		for j := range t.vectors {
			visit(t.sum(i, j), t.maskOf(j), at(c.pointer, j*t.bytes()))
		}
	}
}

func (t tile) addScaled(factor operand.Mem, c cursor) {
	asm.VBROADCASTSD(factor, t.temporary(0))
	t.walk(c, func(sum, mask reg.Register, address operand.Mem) {
		if mask == nil {
			asm.VFMADD231PD(address, t.temporary(0), sum)
			return
		}
		t.load(address, mask, t.temporary(1))
		asm.VFMADD231PD(t.temporary(1), t.temporary(0), sum)
	})
}

func (t tile) prefetch(c cursor, counter reg.Register, label string) {
	asm.MOVQ(operand.U32(t.rows), counter)
	repeat(label, counter, func() {
		for offset := 0; offset < t.vectors*t.bytes(); offset += 64 {
			asm.PREFETCHT0(at(c.pointer, offset))
		}
		asm.ADDQ(c.stride, c.pointer)
	})
}

// tileKernel emits the twin of tileTask.portable.
func tileKernel(f family) {
	field := begin("tiles"+f.name, "tileTask")
	var (
		a                   = stridedRows{reg.RAX, reg.R8, reg.R9, reg.R10}
		b, counter          = reg.RBX, reg.RCX
		aInner, bStride     = reg.RDX, reg.RSI
		aTile, bTile, cTile = reg.R11, reg.R12, reg.R13
		aAhead, bAhead      = reg.R14, reg.R15
		c                   = cursor{reg.RAX, reg.RBX}
		remaining           = asm.AllocLocal(8)
	)
	a.setStride(field("aRowStride"))
	loadBytes(field("aInnerStride"), aInner)
	loadBytes(field("bStride"), bStride)
	asm.MOVQ(field("a"), aTile)
	asm.MOVQ(field("b"), bTile)
	asm.MOVQ(field("c"), cTile)
	asm.MOVQ(field("aAhead"), aAhead)
	asm.MOVQ(field("bAhead"), bAhead)
	asm.MOVQ(field("count"), counter)
	asm.MOVQ(counter, remaining)
	eachTile(f, field, func(t tile, label string) {
		repeat(label, remaining, func() {
			unlessZero(field("cAhead"), counter, label+"start", func() {
				c.start(cTile, field("cStride"))
				advance(c.pointer, field("cAhead"), counter)
				t.prefetch(c, counter, label+"prefetch")
			})
			t.clear()
			asm.MOVQ(aTile, a.first)
			asm.MOVQ(bTile, b)
			asm.MOVQ(field("inner"), counter)
			repeat(label+"inner", counter, func() {
				t.addOuterProduct(a, b)
				asm.PREFETCHT1(indexed(a.first, aAhead, 8))
				asm.PREFETCHT0(indexed(b, bAhead, 8))
				asm.ADDQ(field("aAheadDrift"), aAhead)
				asm.ADDQ(aInner, a.first)
				asm.ADDQ(bStride, b)
			})
			t.scale(field("alpha"))
			unlessZero(field("beta"), counter, label+"store", func() {
				c.start(cTile, field("cStride"))
				t.addScaled(field("beta"), c)
			})
			c.start(cTile, field("cStride"))
			t.walk(c, t.store)
			advance(aTile, field("aStep"), counter)
			advance(bTile, field("bStep"), counter)
			advance(cTile, field("cStep"), counter)
			asm.ADDQ(field("aAheadStep"), aAhead)
			asm.ADDQ(field("bAheadStep"), bAhead)
		})
	})
}
