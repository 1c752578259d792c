package grid

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// Cardinal writes the weights with which the Fourier interpolant of an axis's len(weights) points
// takes its value at position t, in units of the spacing: sin(πd) / (N sin(πd/N)) at distance d,
// with tan for the last sin when N is even.
func Cardinal(weights []float64, t float64) {
	n := len(weights)
	nearest := math.Round(t)
	fraction := t - nearest
	numerator := math.Sin(math.Pi*fraction) / float64(n)
	for i := range weights {
		steps := Frequency(((int(nearest)-i)%n+n)%n, n)
		sin, cos := math.Sincos(math.Pi * (float64(steps) + fraction) / float64(n))
		if sin == 0 {
			weights[i] = 1
			continue
		}
		weights[i] = float64(1-2*(steps&1)) * numerator / sin
		if n%2 == 0 {
			weights[i] *= cos
		}
	}
}

// Interpolation returns the matrix that takes an axis of the grid to the given coordinates.
func (g *Grid) Interpolation(axis int, coordinates []float64) dense.Matrix {
	m := dense.New(len(coordinates), g.Shape[axis])
	for i, x := range coordinates {
		Cardinal(m.Row(i), x/g.Lengths[axis]*float64(m.Cols))
	}
	return m
}

// Contract applies m, or its transpose, along one axis of each row of src, and adds beta·dst.
// A row is an array in C order; inner is the product of the extents of the axes after that one.
func Contract(dst dense.Matrix, op dense.Op, m, src dense.Matrix, inner int, beta float64) {
	to, from := m.Rows, m.Cols
	if op == dense.Transposed {
		to, from = from, to
	}
	outer := src.Cols / (from * inner)
	if outer == 1 && inner == 1 {
		dense.Gemm(dense.Plain, !op, 1, src, m, beta, dst)
		return
	}
	if inner == 1 && op == dense.Plain {
		m, op = dense.Transpose(m), dense.Transposed // the product below then needs no packing
	}
	const flopsPerTask = 1 << 19
	parallel.Chunks(src.Rows, flopsPerTask/(2*src.Cols*to)+1, func(first, last int) {
		for i := first; i < last; i++ {
			in, out := src.Row(i), dst.Row(i)
			if inner == 1 {
				dense.Gemm(dense.Plain, dense.Plain, 1, dense.Wrap(outer, from, in), m, beta, dense.Wrap(outer, to, out))
				continue
			}
			for j := range outer {
				dense.Gemm(op, dense.Plain, 1, m, dense.Wrap(from, inner, in[j*from*inner:]), beta, dense.Wrap(to, inner, out[j*to*inner:]))
			}
		}
	})
}

// Evaluate returns the Fourier interpolants of src's rows on the tensor grid of the given coordinates.
func (g *Grid) Evaluate(src dense.Matrix, coordinates [][]float64) dense.Matrix {
	for axis, points := range coordinates {
		dst := dense.New(src.Rows, src.Cols/g.Shape[axis]*len(points))
		Contract(dst, dense.Plain, g.Interpolation(axis, points), src, Product(g.Shape[axis+1:]), 0)
		src = dst
	}
	return src
}
