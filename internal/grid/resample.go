package grid

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// Resample moves functions from g to another grid on the same cell, keeping the planewaves that
// both hold, and multiplies their point values by scale.
func (g *Grid) Resample(dst dense.Matrix, to *Grid, src dense.Matrix, scale float64) {
	common := make([]int, len(g.Shape))
	for axis, n := range g.Shape {
		common[axis] = n
		if to.Shape[axis] != n {
			common[axis] = (min(n, to.Shape[axis]) - 1) | 1 // without the Nyquist wave, which has no sign
		}
	}
	locate := func(shape []int) []int {
		return Tabulate(common, 0, func(index, axis, i int) int {
			return index*shape[axis] + (Frequency(i, common[axis])+shape[axis])%shape[axis]
		})
	}
	sources, targets := locate(g.Shape), locate(to.Shape)
	scale *= float64(to.Size) / float64(g.Size)
	// Two real functions, or one Bloch function, fill a complex transform.
	together := 2 / g.Components()
	parallel.Chunks(src.Rows, together, func(first, last int) {
		both, image := dense.BorrowSlice(2*g.Points), dense.BorrowSlice(2*to.Points)
		defer dense.ReleaseSlice(both)
		defer dense.ReleaseSlice(image)
		in, out := dense.Wrap(2, g.Points, both), dense.Wrap(2, to.Points, image)
		clear(in.Row(1))
		dense.Wrap(last-first, g.Size, both).CopyFrom(src.Slice(first, last))
		g.Plan.Forward(in.Row(0), in.Row(1))
		for part := range 2 {
			from, into := in.Row(part), out.Row(part)
			clear(into)
			for i, source := range sources {
				into[targets[i]] = scale * from[source]
			}
		}
		to.Plan.Inverse(out.Row(0), out.Row(1))
		dst.Slice(first, last).CopyFrom(dense.Wrap(last-first, to.Size, image))
	})
}

// ResampleOrbitals is Resample for functions that carry the factor √Weight.
func (g *Grid) ResampleOrbitals(dst dense.Matrix, to *Grid, src dense.Matrix) {
	g.Resample(dst, to, src, math.Sqrt(to.Weight/g.Weight))
}

// Power returns |f̂(G)|² of a function, such as a potential, that is the same in each component, scaled so that its sum is that of f².
func (g *Grid) Power(values []float64) []float64 {
	re, im := append([]float64(nil), values[:g.Points]...), make([]float64, g.Points)
	g.Plan.Forward(re, im)
	for i := range re {
		re[i] = (re[i]*re[i] + im[i]*im[i]) / float64(g.Size)
	}
	return ForComponents(g, re)
}

// Reach returns, for each planewave, how far out it lies: 0 at G = 0 and 1 on the faces of the
// grid's box of waves. Axes of one point do not count.
func (g *Grid) Reach() []float64 {
	return ForComponents(g, Tabulate(g.Shape, 0, func(reach float64, axis, i int) float64 {
		n := g.Shape[axis]
		return max(reach, math.Abs(float64(Frequency(i, n)))/float64(max(n/2, 1)))
	}))
}
