package fft

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
)

var benchmarkShapes = [][]int{
	{160}, {2560}, {60, 60}, {140, 140}, {210, 210}, {420, 420}, {840, 840}, {101, 101},
	{24, 24, 24}, {30, 30, 30}, {32, 32, 32}, {48, 48, 48}, {60, 60, 60},
}

// benchmark times a call on each grid, and reports the time for each point of a pair of rows.
// Set the threads with GOMAXPROCS and the kernels with GODEBUG=cpu.avx512f=off or cpu.all=off.
func benchmark(b *testing.B, rows func(*Plan) int, call func(shape []int, p *Plan, dst, src dense.Matrix, s *Symbol)) {
	for _, shape := range benchmarkShapes {
		b.Run(strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", "x"), func(b *testing.B) {
			p := NewPlan(shape)
			symbol := p.NewSymbol(evenSymbol(shape, p.size))
			src := randomBlock(rows(p), p.size, 0).Clone()
			dst := src.Clone()
			call(shape, p, dst, src, symbol) // fills the pools
			b.ReportAllocs()
			for b.Loop() {
				call(shape, p, dst, src, symbol)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*p.size*src.Rows/2), "ns/point")
		})
	}
}

func onePair(*Plan) int { return 2 }

func BenchmarkMultiply(b *testing.B) {
	benchmark(b, func(*Plan) int { return 16 }, func(_ []int, p *Plan, dst, src dense.Matrix, s *Symbol) {
		p.Multiply(dst, src, s)
	})
}

func BenchmarkResolve(b *testing.B) {
	shifts := slices.Repeat([]complex128{1i}, lanes)
	oneBatch := func(p *Plan) int {
		if p.batched() {
			return 2 * lanes
		}
		return 2
	}
	benchmark(b, oneBatch, func(_ []int, p *Plan, dst, src dense.Matrix, s *Symbol) {
		p.Resolve(dst, src, s, shifts[:src.Rows/2])
	})
}

func BenchmarkForwardAndInverse(b *testing.B) {
	benchmark(b, onePair, func(_ []int, p *Plan, m, _ dense.Matrix, _ *Symbol) {
		p.Forward(m.Row(0), m.Row(1))
		p.Inverse(m.Row(0), m.Row(1))
	})
}

func BenchmarkNewPlan(b *testing.B) {
	benchmark(b, onePair, func(shape []int, _ *Plan, _, _ dense.Matrix, _ *Symbol) { NewPlan(shape) })
}

func BenchmarkNewSymbol(b *testing.B) {
	benchmark(b, onePair, func(_ []int, p *Plan, m, _ dense.Matrix, _ *Symbol) { p.NewSymbol(m.Row(0)) })
}
