package main

import (
	"fmt"

	"github.com/gcalb/gcalb/internal/isa/neon"
)

// neonKernel emits a kernel whose argument points to the named struct.
type neonKernel struct {
	*neon.File
	typeName string
}

// The general registers that all NEON kernels use alike. The others are numbered from firstFree.
const (
	task neon.R = iota
	scratch
	counter
	firstFree
)

func writeNEON(name, function string, emit func(neonKernel)) {
	k := neonKernel{new(neon.File), name + "Task"}
	k.Function(function, 0, 8)
	k.Op("MOVD task+0(FP), %v", task)
	emit(k)
	check(k.Save("../"+name+"_arm64.s", "go_asm.h"))
}

func (k neonKernel) field(name string) string {
	return fmt.Sprintf("%s_%s(%v)", k.typeName, name, task)
}

func (k neonKernel) get(name string, dst neon.R) { k.Op("MOVD %s, %v", k.field(name), dst) }

// getBytes loads a count of numbers as a count of bytes.
func (k neonKernel) getBytes(name string, dst neon.R) {
	k.get(name, dst)
	k.Op("LSL $3, %v", dst)
}

// advance moves a pointer, or a distance in bytes, by a count of numbers.
func (k neonKernel) advance(pointer neon.R, name string) {
	k.get(name, scratch)
	k.Op("ADD %v<<3, %v", scratch, pointer)
}

// spread points the registers after first to the next rows, which lie stride bytes apart.
func (k neonKernel) spread(first neon.R, rows int, stride neon.R) {
	for i := range neon.R(rows - 1) {
		k.Op("ADD %v, %v, %v", stride, first+i, first+i+1)
	}
}

// choose emits a binary search that runs the case in [from, to) that counter names, and returns.
func (k neonKernel) choose(from, to int, emit func(index int, label string)) {
	if to-from == 1 {
		emit(from, label("shape", from))
		k.Op("RET")
		return
	}
	middle := (from + to) / 2
	k.Op("CMP $%d, %v", middle, counter)
	k.Op("BGE %s", label("from", middle))
	k.choose(from, middle, emit)
	k.Label(label("from", middle))
	k.choose(middle, to, emit)
}

// storeTile sets c = alpha·sums + beta·c. Vector j of row i is sum(i, j); an odd row ends in half a
// vector. It overwrites the last two vector registers.
func (k neonKernel) storeTile(c neon.R, rows, cols int, sum func(i, j int) neon.V, label string) {
	const factor, old neon.V = 30, 31
	walk := func(visit func(lanes int, sum neon.V, address string)) {
		k.Op("MOVD %v, %v", c, counter)
		for i := range rows {
			if i > 0 {
				k.Op("ADD %v<<3, %v", scratch, counter)
			}
			for col := 0; col < cols; col += neon.Lanes {
				visit(min(neon.Lanes, cols-col), sum(i, col/neon.Lanes), neon.At(counter, 8*col))
			}
		}
	}
	k.Broadcast(k.field("alpha"), factor)
	for i := range rows {
		for j := range vectorsOf(cols) {
			k.Multiply(sum(i, j), factor, sum(i, j))
		}
	}
	k.get("cStride", scratch)
	k.Load(1, k.field("beta"), factor)
	k.Op("FCMPD $(0.0), F%d", factor)
	k.Op("BEQ %sstore", label)
	walk(func(lanes int, sum neon.V, address string) {
		k.Load(lanes, address, old)
		k.AddMultiple(old, factor, sum)
	})
	k.Label(label + "store")
	walk(k.Store)
}

func vectorsOf(numbers int) int { return (numbers + neon.Lanes - 1) / neon.Lanes }
