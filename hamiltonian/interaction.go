package hamiltonian

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// interaction convolves functions on a grid with the kernel. In a periodic cell it leaves out the zero mode.
//
// An isolated cell is padded with zeros to twice its size, where no image is near. The kernel's long
// range is smooth, and is sampled at the points; its short range meets no image, and is taken from
// its transform. Both err by exp(-πN/2) on N points an axis.
type interaction struct {
	// grid is the cell's, and work the one that is transformed.
	grid, work *Grid
	symbol     *fft.Symbol
	// near is the part of K̂ that is not sampled, and far the part of K that is, flat below the length scale.
	near  func(g2 float64) float64
	far   gaussianSum
	scale float64
}

const pointsPerTask = 1 << 14

func newInteraction(g *Grid, k Kernel) *interaction {
	if !g.Isolated {
		return &interaction{grid: g, work: g, symbol: g.Symbol(k.At), near: k.At}
	}
	shape, factors := slices.Clone(g.Shape), make([]float64, len(g.Shape))
	for axis, n := range g.Shape {
		shape[axis] = fft.GoodSize(2 * n)
		factors[axis] = float64(shape[axis]) / float64(n)
	}
	work := grid.New(g.Stretched(factors), shape)
	work.Isolated = false
	thickness := 2 * math.Pi / slices.Max(g.Reciprocal().Lengths)
	x := &interaction{grid: g, work: work, scale: math.Sqrt(thickness / (2 * g.WaveHeld(g.Shape)))}
	near, far := k.split(g.Dimensions(), x.scale*x.scale)
	x.near, x.far = near.transform(g.Dimensions()).forMany(work.Size, 1/x.scale, slices.Max(work.G2)), far

	re, im := work.SquaredOffsets(), make([]float64, work.Size)
	sampled := far.forMany(work.Size, x.scale, slices.Max(re))
	eachPoint(re, func(i int) { re[i] = g.Weight * sampled(re[i]) })
	work.Plan.Forward(re, im)
	eachPoint(re, func(i int) { re[i] += x.near(work.G2[i]) })
	x.symbol = work.Plan.NewSymbol(re)
	return x
}

func eachPoint(values []float64, body func(i int)) {
	parallel.Chunks(len(values), pointsPerTask, func(from, to int) {
		for i := from; i < to; i++ {
			body(i)
		}
	})
}

// convolve replaces each row f with K*f.
func (x *interaction) convolve(block Block) {
	if x.work == x.grid {
		x.grid.Plan.Multiply(block, block, x.symbol)
		return
	}
	padded := dense.Borrow(block.Rows, x.work.Size)
	defer dense.Release(padded)
	for i := range block.Rows {
		x.pad(padded.Row(i), block.Row(i))
	}
	x.work.Plan.Multiply(padded, padded, x.symbol)
	for i := range block.Rows {
		clear(block.Row(i))
		x.addCropped(block.Row(i), padded.Row(i))
	}
}

// potential returns K*charge.
func (x *interaction) potential(charge []float64) []float64 {
	potential := slices.Clone(charge)
	x.convolve(dense.Wrap(1, len(potential), potential))
	return potential
}

// eachLine visits each line of the cell's grid along the last axis, with its place in the work grid.
func (x *interaction) eachLine(values, padded []float64, visit func(line, place []float64)) {
	last := len(x.grid.Shape) - 1
	n, width := x.grid.Shape[last], x.work.Shape[last]
	for i, at := range grid.Tabulate(x.grid.Shape[:last], 0, func(index, axis, i int) int { return index*x.work.Shape[axis] + i }) {
		visit(values[i*n:(i+1)*n], padded[at*width:at*width+n])
	}
}

func (x *interaction) pad(padded, values []float64) {
	clear(padded)
	x.eachLine(values, padded, func(line, place []float64) { copy(place, line) })
}

func (x *interaction) addCropped(values, padded []float64) {
	x.eachLine(values, padded, func(line, place []float64) { vec.Axpy(1, place, line) })
}
