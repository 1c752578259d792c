package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels of this file are described at their Go twins in package fft.

// imaginary is the distance in bytes from the real lanes of a vector to its imaginary lanes.
const imaginary = 8 * lanes

func (set instructionSet) rotate() {
	set.function("rotate", legArguments+", factors *complex128")
	dst, src := newLegs("dst", "to"), newLegs("src", "from")
	count, factors := argument("count"), argument("factors")
	build.Label("loop")
	cos, sin := set.broadcast(at(factors, 0)), set.broadcast(at(factors, 8))
	set.eachRegister(func(offset int) {
		src.seek(0)
		re, im := set.complexProduct(set.load(src.at(0).Offset(offset)), set.load(src.at(1).Offset(offset)), cos, sin)
		dst.seek(0)
		build.VMOVUPD(re, dst.at(0).Offset(offset))
		build.VMOVUPD(im, dst.at(1).Offset(offset))
	})
	src.advance(1)
	dst.advance(1)
	build.ADDQ(operand.U8(16), factors)
	repeat(count, 1)
}

const twistArguments = "re, im, factors *float64, count int"

func (set instructionSet) twist() {
	set.function("twist", twistArguments)
	res, ims, factors, count := argument("re"), argument("im"), argument("factors"), argument("count")
	build.Label("loop")
	set.eachRegister(func(offset int) {
		re, im := set.complexProduct(set.load(at(res, offset)), set.load(at(ims, offset)),
			set.load(at(factors, offset)), set.load(at(factors, offset+imaginary)))
		build.VMOVUPD(re, at(res, offset))
		build.VMOVUPD(im, at(ims, offset))
	})
	for _, pointer := range []reg.Register{res, ims, factors} {
		build.ADDQ(operand.U32(2*imaginary), pointer)
	}
	repeat(count, 1)
}

const symbolArguments = "line *float64, stride int, symbol *float64, count int, scale float64"

// symbolLoop emits a loop that replaces each vector of a line by what body makes of it.
func (set instructionSet) symbolLoop(body func(offset int, symbol, re, im reg.Register) (_, _ reg.Register)) {
	line, stride, symbol, count := argument("line"), step("stride"), argument("symbol"), argument("count")
	build.Label("loop")
	set.eachRegister(func(offset int) {
		re, im := body(offset, set.load(at(symbol, offset)), set.load(at(line, offset)), set.load(at(line, offset+imaginary)))
		build.VMOVUPD(re, at(line, offset))
		build.VMOVUPD(im, at(line, offset+imaginary))
	})
	build.ADDQ(stride, line)
	build.ADDQ(operand.U8(8*lanes), symbol)
	repeat(count, 1)
}

func (set instructionSet) multiply() {
	set.function("multiply", symbolArguments)
	scale := set.scalarArgument("scale")
	set.symbolLoop(func(_ int, symbol, re, im reg.Register) (_, _ reg.Register) {
		factor := set.apply(build.VMULPD, symbol, scale)
		return set.apply(build.VMULPD, re, factor), set.apply(build.VMULPD, im, factor)
	})
}

func (set instructionSet) resolve() {
	set.function("resolve", symbolArguments+", shifts *[2][8]float64")
	scale, shifts := set.scalarArgument("scale"), argument("shifts")
	set.symbolLoop(func(offset int, symbol, re, im reg.Register) (_, _ reg.Register) {
		gap, height := set.apply(build.VSUBPD, at(shifts, offset), symbol), set.load(at(shifts, offset+imaginary))
		square := set.apply(build.VMULPD, height, height)
		build.VFMADD231PD(gap, gap, square)
		factor := set.quotient(scale, square)
		re, im = set.complexProduct(re, im, gap, height)
		return set.apply(build.VMULPD, re, factor), set.apply(build.VMULPD, im, factor)
	})
}

// quotient returns a/b. A 512-bit division takes 16 cycles, so AVX-512 refines a 14-bit
// reciprocal x: with e = 1 − b·x, 1/b = x·(1 + e)·(1 + e²) to a relative error of e⁴ < 2⁻⁵⁶.
func (set instructionSet) quotient(a, b reg.Register) reg.Register {
	if set.width < 8 {
		return set.apply(build.VDIVPD, b, a)
	}
	x, e := set.apply(build.VRCP14PD, b), set.broadcast(constantAddress(1))
	build.VFNMADD231PD(b, x, e)
	build.VMULPD(a, x, x)
	build.VFMADD231PD(e, x, x)
	build.VMULPD(e, e, e)
	build.VFMADD231PD(e, x, x)
	return x
}
