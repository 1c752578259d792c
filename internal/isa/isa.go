// Package isa picks the instruction set of the vector kernels at run time.
package isa

import "golang.org/x/sys/cpu"

// Level names a family of kernels.
type Level int

// The kernel families, slowest first.
const (
	Portable Level = iota
	AVX2
	AVX512
)

// Active is the level that kernels dispatch on. MPI ranks lower it to a common one at their start;
// it never changes while a kernel runs. GODEBUG=cpu.avx512f=off or cpu.all=off lowers it for a whole run.
var Active = best()

func best() Level {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Portable
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL:
		return AVX2
	}
	return AVX512
}

// Each calls f with Active set to each level that this machine can run.
func Each(f func(Level)) {
	defer func(previous Level) { Active = previous }(Active)
	for level := Portable; level <= best(); level++ {
		Active = level
		f(level)
	}
}

func (l Level) String() string { return [...]string{"portable", "AVX2", "AVX-512"}[l] }
