// Package isa picks the instruction set of the vector kernels at run time.
package isa

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Level names a family of kernels.
type Level int

// The kernel families: those of x86-64, slowest first, and that of arm64.
const (
	Portable Level = iota
	AVX2
	AVX512
	NEON
)

// Active is the level that kernels dispatch on. MPI ranks lower it to a common one at their start;
// it never changes while a kernel runs. GODEBUG=cpu.avx512f=off or cpu.all=off lowers it for a whole run.
var Active = best()

func best() Level {
	switch {
	case runtime.GOARCH == "arm64" && cpu.ARM64.HasASIMD:
		return NEON
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Portable
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL:
		return AVX2
	}
	return AVX512
}

// Common returns the best level that processors of levels a and b can both run.
func Common(a, b Level) Level {
	if (a == NEON) != (b == NEON) {
		return Portable
	}
	return min(a, b)
}

// Each calls f with Active set to each level that this machine can run.
func Each(f func(Level)) {
	defer func(previous Level) { Active = previous }(Active)
	for level := Portable; level <= best(); level++ {
		if Common(level, best()) == level {
			Active = level
			f(level)
		}
	}
}

func (l Level) String() string { return [...]string{"portable", "AVX2", "AVX-512", "NEON"}[l] }
