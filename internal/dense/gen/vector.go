package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// family is an instruction set. Its sizes match the geometries of package dense.
type family struct {
	name                                  string
	lanes, tileVectors, dotRows, bandRows int
	width                                 reg.Spec
}

var (
	avx2   = family{name: "AVX2", lanes: 4, tileVectors: 2, dotRows: 3, bandRows: 2, width: reg.S256}
	avx512 = family{name: "AVX512", lanes: 8, tileVectors: 4, dotRows: 6, bandRows: 4, width: reg.S512}
)

func register(index int, width reg.Spec) reg.Register {
	return reg.Vector.Lookup(reg.Index(index), width)
}

func xmm(index int) reg.Register { return register(index, reg.S128) }
func ymm(index int) reg.Register { return register(index, reg.S256) }

func (f family) vector(index int) reg.Register { return register(index, f.width) }
func (f family) bytes() int                    { return 8 * f.lanes }

func (f family) zero(index int) { asm.VXORPD(xmm(index), xmm(index), xmm(index)) }

// loadMask returns the lane mask that pointer addresses. With AVX2 it occupies the spare register.
func (f family) loadMask(pointer operand.Mem, scratch reg.Register, spare int) reg.Register {
	asm.MOVQ(pointer, scratch)
	asm.VMOVUPD(at(scratch, 0), f.vector(spare))
	if f == avx2 {
		return f.vector(spare)
	}
	asm.VPMOVQ2M(f.vector(spare), reg.K1)
	return reg.K1
}

// load reads the lanes in mask, or all if it is nil, and zeroes the others.
func (f family) load(src operand.Mem, mask, dst reg.Register) {
	switch {
	case mask == nil:
		asm.VMOVUPD(src, dst)
	case f == avx2:
		asm.VMASKMOVPD(src, mask, dst)
	default:
		asm.VMOVUPD_Z(src, mask, dst)
	}
}

// store writes the lanes in mask, or all if it is nil.
func (f family) store(src, mask reg.Register, dst operand.Mem) {
	switch {
	case mask == nil:
		asm.VMOVUPD(src, dst)
	case f == avx2:
		asm.VMASKMOVPD(src, mask, dst)
	default:
		asm.VMOVUPD(src, mask, dst)
	}
}

// sumLanes leaves the sums over the lanes of four registers in the low four lanes of the first.
// It overwrites the third and the spare one.
func (f family) sumLanes(r [4]int, spare int) {
	t := f.vector(spare)
	for _, pair := range [][2]int{{r[0], r[1]}, {r[2], r[3]}} {
		x, y := f.vector(pair[0]), f.vector(pair[1])
		asm.VUNPCKHPD(y, x, t)
		asm.VUNPCKLPD(y, x, x)
		asm.VADDPD(t, x, x)
	}
	x, y := f.vector(r[0]), f.vector(r[2])
	if f == avx2 {
		asm.VPERM2F128(operand.U8(0x21), y, x, t)
		asm.VBLENDPD(operand.U8(0x0c), y, x, x)
		asm.VADDPD(t, x, x)
		return
	}
	asm.VSHUFF64X2(operand.U8(0xdd), y, x, t)
	asm.VSHUFF64X2(operand.U8(0x88), y, x, x)
	asm.VADDPD(t, x, x)
	asm.VSHUFF64X2(operand.U8(0x0d), x, x, t)
	asm.VSHUFF64X2(operand.U8(0x08), x, x, x)
	asm.VADDPD(ymm(spare), ymm(r[0]), ymm(r[0]))
}

// unlessZero emits code that runs unless the number at address is ±0.
func unlessZero(address operand.Mem, scratch reg.Register, label string, body func()) {
	asm.MOVQ(address, scratch)
	asm.ADDQ(scratch, scratch)
	asm.JEQ(operand.LabelRef(label))
	body()
	asm.Label(label)
}
