package vec

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// BenchmarkAgainstGonum times each loop beside gonum's, on the points of a 1D grid, an element and a
// 2D grid. One that is not faster should give way to it. gonum needs two passes for Combine and MulAdd.
func BenchmarkAgainstGonum(b *testing.B) {
	for _, n := range []int{160, 1600, 140 * 140} {
		ones := func() []float64 { return slices.Repeat([]float64{1}, n) }
		x, y, dst, scratch := ones(), ones(), ones(), ones()
		for _, rival := range []struct {
			name         string
			ours, gonums func()
		}{
			{"Dot", func() { Dot(x, y) }, func() { floats.Dot(x, y) }},
			{"Norm", func() { Norm(x) }, func() { floats.Norm(x, 2) }},
			{"Scale", func() { Scale(-1, dst) }, func() { floats.Scale(-1, dst) }},
			{"Axpy", func() { Axpy(2, x, dst) }, func() { floats.AddScaled(dst, 2, x) }},
			{"Mul", func() { Mul(dst, x, y) }, func() { floats.MulTo(dst, x, y) }},
			{"Combine", func() { Combine(dst, 2, x, 3, y) }, func() { floats.AddScaled(floats.ScaleTo(dst, 2, x), 3, y) }},
			{"MulAdd", func() { MulAdd(dst, 2, x, y) }, func() { floats.AddScaled(dst, 2, floats.MulTo(scratch, x, y)) }},
		} {
			name := fmt.Sprint(rival.name, "/", n)
			b.Run(name+"/ours", looping(rival.ours))
			b.Run(name+"/gonum", looping(rival.gonums))
		}
	}
}

func looping(work func()) func(*testing.B) {
	return func(b *testing.B) {
		for b.Loop() {
			work()
		}
	}
}
