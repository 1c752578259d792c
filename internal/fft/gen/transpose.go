package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tile addresses an 8 × 8 block through a table of the offsets of its rows.
type tile struct {
	base, table reg.Register
	firstRow    int
}

// row returns the address of an element; it stays valid while other rows are addressed.
func (t tile) row(row, column int) operand.Mem {
	offset := build.GP64()
	build.MOVQ(at(t.table, 8*(t.firstRow+row)), offset)
	return operand.Mem{Base: t.base, Index: offset, Scale: 8, Disp: 8 * column}
}

const transposeArguments = "dst *float64, to *[16]int, dstStep int, src *float64, from *[16]int, srcStep, count int"

// transpose emits a loop over complex tiles. The loads do the first round of the shuffles, by
// joining halves of different rows.
func (set instructionSet) transpose() {
	set.function("transpose", transposeArguments)
	dst, to, dstStep := argument("dst"), argument("to"), step("dstStep")
	src, from, srcStep := argument("src"), argument("from"), step("srcStep")
	count := argument("count")
	transposeTile := set.transposeByQuarters
	if set.width == 8 {
		low, high := laneMask(0x33), laneMask(0xcc)
		transposeTile = func(dst, src tile) { set.transposeByHalves(dst, src, low, high) }
	}
	build.Label("loop")
	for _, firstRow := range []int{0, lanes} {
		transposeTile(tile{dst, to, firstRow}, tile{src, from, firstRow})
	}
	build.ADDQ(dstStep, dst)
	build.ADDQ(srcStep, src)
	repeat(count, 1)
}

func laneMask(bits int) reg.Register {
	value, mask := build.GP32(), build.K()
	build.MOVL(operand.U32(bits), value)
	build.KMOVW(value, mask)
	return mask
}

// join returns the two halves of a register, loaded from two addresses.
func (set instructionSet) join(low, high operand.Mem) reg.Register {
	v := set.vector()
	if set.width == 8 {
		build.VBROADCASTF64X4(low, v)
		build.VINSERTF64X4(operand.U8(1), high, v, v)
	} else {
		build.VBROADCASTF128(low, v)
		build.VINSERTF128(operand.U8(1), high, v, v)
	}
	return v
}

// interleave returns the even and the odd lanes of a and b, alternating.
func (set instructionSet) interleave(a, b reg.Register) [2]reg.Register {
	return [2]reg.Register{set.apply(build.VUNPCKLPD, b, a), set.apply(build.VUNPCKHPD, b, a)}
}

func (set instructionSet) transposeByQuarters(dst, src tile) {
	for top := 0; top < lanes; top += 4 {
		a, b, c, d := src.row(top, 0), src.row(top+1, 0), src.row(top+2, 0), src.row(top+3, 0)
		for column := 0; column < lanes; column += 2 {
			offset := 8 * column
			for i, v := range set.interleave(set.join(a.Offset(offset), c.Offset(offset)), set.join(b.Offset(offset), d.Offset(offset))) {
				build.VMOVUPD(v, dst.row(column+i, top))
			}
		}
	}
}

func (set instructionSet) transposeByHalves(dst, src tile, low, high reg.Register) {
	var halves [2][4]reg.Register
	for row := range 4 {
		upper, lower := src.row(row, 0), src.row(row+4, 0)
		for half := range halves {
			halves[half][row] = set.join(upper.Offset(32*half), lower.Offset(32*half))
		}
	}
	for half, rows := range halves {
		first, second := set.interleave(rows[0], rows[1]), set.interleave(rows[2], rows[3])
		for i := range 2 {
			front := set.apply(build.VMOVAPD, first[i])
			build.VPERMPD(operand.U8(0x44), second[i], high, front)
			build.VPERMPD(operand.U8(0xee), first[i], low, second[i])
			build.VMOVUPD(front, dst.row(4*half+i, 0))
			build.VMOVUPD(second[i], dst.row(4*half+i+2, 0))
		}
	}
}
