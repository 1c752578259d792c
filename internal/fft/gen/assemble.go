package main

import (
	"fmt"
	"math"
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
	a := newAllocator(set, b.code)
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

const never = math.MaxInt

// allocator assigns registers to straight-line code; avo's own cannot spill. When none is free it
// evicts the value whose next use is furthest away (Belady's rule).
type allocator struct {
	instructionSet
	code  []instruction
	now   int
	held  []int // the value in each register, or −1
	slots []int // the value in each slot of the stack
	stack reg.Register
}

func newAllocator(set instructionSet, code []instruction) *allocator {
	a := &allocator{instructionSet: set, code: code, held: slices.Repeat([]int{-1}, set.registers), stack: build.GP64()}
	build.MOVQ(reg.RSP, a.stack)
	build.ADDQ(operand.U8(63), a.stack)
	build.ANDQ(operand.I8(-64), a.stack)
	return a
}

func (a *allocator) reserveStack() {
	if len(a.slots) > 0 {
		build.AllocLocal(64 + len(a.slots)*8*a.width)
	}
}

func (a *allocator) nextUse(value, from int) int {
	for at := from; at < len(a.code); at++ {
		if slices.Contains(a.code[at].operands, value) {
			return at
		}
	}
	return never
}

func (a *allocator) register(index int) reg.Register {
	size := reg.S512
	if a.width == 4 {
		size = reg.S256
	}
	return reg.Vector.Lookup(reg.Index(index), size)
}

func (a *allocator) slot(value int) operand.Mem {
	return operand.Mem{Base: a.stack, Disp: slices.Index(a.slots, value) * 8 * a.width}
}

// claim finds a register for value among those that no instruction before from still needs.
func (a *allocator) claim(value, from int) reg.Register {
	victim := 0
	for index, held := range a.held {
		if a.nextUse(held, from) > a.nextUse(a.held[victim], from) {
			victim = index
		}
	}
	if old := a.held[victim]; a.nextUse(old, from) != never && a.code[old].op != constant && !slices.Contains(a.slots, old) {
		if free := slices.IndexFunc(a.slots, func(v int) bool { return a.nextUse(v, a.now) == never }); free >= 0 {
			a.slots[free] = old
		} else {
			a.slots = append(a.slots, old)
		}
		build.VMOVAPD(a.register(victim), a.slot(old))
	}
	a.held[victim] = value
	return a.register(victim)
}

// fetch brings an operand of the present instruction into a register.
func (a *allocator) fetch(value int) reg.Register {
	if index := slices.Index(a.held, value); index >= 0 {
		return a.register(index)
	}
	r := a.claim(value, a.now)
	if a.code[value].op == constant {
		build.VBROADCASTSD(constantAddress(a.code[value].value), r)
	} else {
		build.VMOVAPD(a.slot(value), r)
	}
	return r
}

// inherit gives the result the register of an operand, if this is the operand's last use.
func (a *allocator) inherit(value int) bool {
	last := a.nextUse(value, a.now+1) == never
	if last {
		a.held[slices.Index(a.held, value)] = a.now
	}
	return last
}

func (a *allocator) assemble(dst, src legs) {
	i := a.code[a.now]
	var r []reg.Register
	for _, value := range i.operands {
		r = append(r, a.fetch(value))
	}
	switch i.op {
	case load:
		if i.part == 0 {
			src.seek(i.leg)
		}
		build.VMOVUPD(src.at(i.part), a.claim(a.now, a.now))
	case store:
		if i.part == 0 {
			dst.seek(i.leg)
		}
		build.VMOVUPD(r[0], dst.at(i.part))
	case add:
		build.VADDPD(r[1], r[0], a.claim(a.now, a.now+1))
	case subtract:
		build.VSUBPD(r[1], r[0], a.claim(a.now, a.now+1))
	case addProduct:
		a.fused(r, build.VFMADD231PD, build.VFMADD132PD)
	case subtractProduct:
		a.fused(r, build.VFNMADD231PD, build.VFNMADD132PD)
	}
}

// fused emits a multiply-add, which must overwrite its summand or a factor.
func (a *allocator) fused(r []reg.Register, overSummand, overFactor func(...operand.Op)) {
	switch operands := a.code[a.now].operands; {
	case a.inherit(operands[0]):
		overSummand(r[2], r[1], r[0])
	case a.inherit(operands[1]):
		overFactor(r[2], r[0], r[1])
	default:
		result := a.claim(a.now, a.now)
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
