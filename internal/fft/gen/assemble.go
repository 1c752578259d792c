package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// legs addresses the inputs or the outputs of butterflies through a table of offsets.
type legs struct {
	parts [2]reg.Register
	table reg.Register
}

func newLegs(array, table string) legs {
	return legs{[2]reg.Register{argument(array + "Re"), argument(array + "Im")}, argument(table)}
}

// seek loads the offset of a leg, into a register that all tables share.
func (l legs) seek(leg int) { build.MOVLQSX(operand.Mem{Base: l.table, Disp: 4 * leg}, reg.RAX) }

func (l legs) at(part int) operand.Mem {
	return operand.Mem{Base: l.parts[part], Index: reg.RAX, Scale: 8}
}

// prefetchGroup is the number of legs whose prefetches share a branch.
const prefetchGroup = 5

// prefetch asks for a range of legs in the second-level cache, unless the array is nil.
func (l legs) prefetch(from, to int) {
	skip := fmt.Sprint("skip", from)
	build.TESTQ(l.parts[0], l.parts[0])
	build.JZ(operand.LabelRef(skip))
	for leg := from; leg < to; leg++ {
		l.seek(leg)
		build.PREFETCHT1(l.at(0))
		build.PREFETCHT1(l.at(1))
	}
	build.Label(skip)
}

func (l legs) advance(count int) { build.ADDQ(operand.U32(4*count), l.table) }

const legArguments = "dstRe, dstIm *float64, to *int32, srcRe, srcIm *float64, from *int32, count int"

// butterflies emits a loop over butterflies that have count legs in all.
func (set instructionSet) butterflies(b *butterfly) {
	set.function(fmt.Sprint("radix", b.radix), legArguments+", nextRe, nextIm *float64, next *int32")
	dst, src, count := newLegs("dst", "to"), newLegs("src", "from"), argument("count")
	next := newLegs("next", "next")
	a := newAssembler(set, b.code)
	nextHalf := build.GP64()
	if set.width < lanes {
		build.MOVQ(operand.U32(8*set.width), nextHalf)
	}
	build.Label("loop")
	leg := 0
	for a.now = range b.code {
		// Prefetches come at even intervals, so that the misses overlap the arithmetic, but not
		// between the two parts of a leg, which share an offset.
		if leg*len(b.code) <= a.now*b.radix && b.code[a.now].part == 0 {
			next.prefetch(leg, min(leg+prefetchGroup, b.radix))
			leg += prefetchGroup
		}
		a.assemble(dst, src)
	}
	if set.width < lanes { // step to the upper lanes and repeat, then step back
		for _, base := range slices.Concat(dst.parts[:], src.parts[:]) {
			build.ADDQ(nextHalf, base)
		}
		build.NEGQ(nextHalf)
		build.JS(operand.LabelRef("loop"))
	}
	next.advance(b.radix)
	dst.advance(b.radix)
	src.advance(b.radix)
	repeat(count, b.radix)
	a.reserveStack()
}

// assembler turns a butterfly's code into AVX2 or AVX-512.
type assembler struct {
	instructionSet
	*allocator
	stack reg.Register
}

func newAssembler(set instructionSet, code []instruction) *assembler {
	a := &assembler{instructionSet: set, stack: build.GP64()}
	a.allocator = newAllocator(a, set.registers, code)
	build.MOVQ(reg.RSP, a.stack)
	build.ADDQ(operand.U8(63), a.stack)
	build.ANDQ(operand.I8(-64), a.stack)
	return a
}

func (a *assembler) reserveStack() {
	if len(a.slots) > 0 {
		build.AllocLocal(64 + len(a.slots)*8*a.width)
	}
}

func (a *assembler) register(index int) reg.Register {
	size := reg.S512
	if a.width == 4 {
		size = reg.S256
	}
	return reg.Vector.Lookup(reg.Index(index), size)
}

func (a *assembler) slot(index int) operand.Mem { return at(a.stack, index*8*a.width) }

func (a *assembler) spill(register, slot int)  { build.VMOVAPD(a.register(register), a.slot(slot)) }
func (a *assembler) reload(slot, register int) { build.VMOVAPD(a.slot(slot), a.register(register)) }

func (a *assembler) loadConstant(value float64, register int) {
	build.VBROADCASTSD(constantAddress(value), a.register(register))
}

func (a *assembler) assemble(dst, src legs) {
	i := a.code[a.now]
	var r []reg.Register
	for _, value := range i.operands {
		r = append(r, a.register(a.fetch(value)))
	}
	switch i.op {
	case load:
		if i.part == 0 {
			src.seek(i.leg)
		}
		build.VMOVUPD(src.at(i.part), a.register(a.claim(a.now, a.now)))
	case store:
		if i.part == 0 {
			dst.seek(i.leg)
		}
		build.VMOVUPD(r[0], dst.at(i.part))
	case add:
		build.VADDPD(r[1], r[0], a.register(a.claim(a.now, a.now+1)))
	case subtract:
		build.VSUBPD(r[1], r[0], a.register(a.claim(a.now, a.now+1)))
	case addProduct:
		a.fused(r, build.VFMADD231PD, build.VFMADD132PD)
	case subtractProduct:
		a.fused(r, build.VFNMADD231PD, build.VFNMADD132PD)
	}
}

// fused emits a multiply-add, which must overwrite its summand or a factor.
func (a *assembler) fused(r []reg.Register, overSummand, overFactor func(...operand.Op)) {
	switch operands := a.code[a.now].operands; {
	case a.inherit(operands[0]):
		overSummand(r[2], r[1], r[0])
	case a.inherit(operands[1]):
		overFactor(r[2], r[0], r[1])
	default:
		result := a.register(a.claim(a.now, a.now))
		build.VMOVAPD(r[0], result)
		overSummand(r[2], r[1], result)
	}
}

var (
	constantTable = build.GLOBL("constants", build.RODATA|build.NOPTR)
	constants     []float64
)

func constantAddress(value float64) operand.Mem {
	if !slices.Contains(constants, value) {
		build.DATA(8*len(constants), operand.F64(value))
		constants = append(constants, value)
	}
	return constantTable.Offset(8 * slices.Index(constants, value))
}
