package main

import (
	"math"
	"slices"
)

const never = math.MaxInt

// allocator assigns registers to straight-line code; avo's own cannot spill. When none is free it
// evicts the value whose next use is furthest away (Belady's rule).
type allocator struct {
	mover
	code  []instruction
	now   int
	held  []int // the value in each register, or −1
	slots []int // the value in each slot of the stack
}

// mover emits the moves that an allocator decides on. Registers and slots go by number.
type mover interface {
	spill(register, slot int)
	reload(slot, register int)
	loadConstant(value float64, register int)
}

func newAllocator(m mover, registers int, code []instruction) *allocator {
	return &allocator{mover: m, code: code, held: slices.Repeat([]int{-1}, registers)}
}

func (a *allocator) nextUse(value, from int) int {
	for at := from; at < len(a.code); at++ {
		if slices.Contains(a.code[at].operands, value) {
			return at
		}
	}
	return never
}

// claim finds a register for value among those that no instruction before from still needs.
func (a *allocator) claim(value, from int) int {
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
		a.spill(victim, slices.Index(a.slots, old))
	}
	a.held[victim] = value
	return victim
}

// fetch brings an operand of the present instruction into a register.
func (a *allocator) fetch(value int) int {
	if index := slices.Index(a.held, value); index >= 0 {
		return index
	}
	r := a.claim(value, a.now)
	if a.code[value].op == constant {
		a.loadConstant(a.code[value].value, r)
	} else {
		a.reload(slices.Index(a.slots, value), r)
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
