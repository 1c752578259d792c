// Package grid is the uniform periodic grid, which is also a planewave basis.
//
// Functions are stored in C order, point i of an axis at i·L/N. Orbitals carry the factor √Weight,
// so that integrals of their products are plain dot products.
package grid

import (
	"math/rand/v2"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
)

// Grid is a cell with its points.
type Grid struct {
	Cell
	Shape []int
	// Size is the length of a function: the number of Points, or twice that for Bloch functions.
	Size, Points int
	// K is the wave vector of Bloch functions, in units of the reciprocal vectors.
	K Vector
	// Weight is the volume of one point.
	Weight float64
	// G2 holds |G + k|² of each planewave, for each component.
	G2   []float64
	Plan *fft.Plan
}

// New returns the grid of the given shape on a cell.
func New(cell Cell, shape []int) *Grid {
	g := &Grid{Cell: cell, Shape: shape, Size: Product(shape), Points: Product(shape), Plan: fft.NewPlan(shape)}
	g.Weight, g.G2 = g.Volume/float64(g.Size), squaredSums(shape, cell.duals, Vector{})
	return g
}

// Position returns the coordinates of a point, given its place in C order.
func (g *Grid) Position(point int) []float64 {
	var position Vector
	for axis, n := range slices.Backward(g.Shape) {
		position, point = plus(position, float64(point%n)/float64(n), g.vectors[axis]), point/n
	}
	return position[:g.Dimensions()]
}

// SquaredOffsets returns each point's squared distance from the first, by the image whose indices are least.
func (g *Grid) SquaredOffsets() []float64 {
	steps := g.vectors
	for axis, n := range g.Shape {
		steps[axis] = plus(Vector{}, 1/float64(n), steps[axis])
	}
	return squaredSums(g.Shape, steps, Vector{})
}

// squaredSums returns |Σ (mₐ + shiftₐ) stepsₐ|² for the signed indices m of each point. Where an index has
// no sign it is the mean over both, without which H would not be symmetric in a skew cell.
func squaredSums(shape []int, steps [3]Vector, shift Vector) []float64 {
	type sum struct {
		signed   Vector
		unsigned float64
	}
	terms := make([][]sum, len(shape))
	for axis, n := range shape {
		for i := range n {
			frequency, nyquist := ShiftedFrequency(i, n, shift[axis])
			term := sum{signed: plus(Vector{}, frequency, steps[axis])}
			if nyquist {
				term = sum{unsigned: dot(term.signed, term.signed)}
			}
			terms[axis] = append(terms[axis], term)
		}
	}
	squares, last := make([]float64, 0, Product(shape)), len(shape)-1
	advance := func(s sum, axis, i int) sum {
		return sum{plus(s.signed, 1, terms[axis][i].signed), s.unsigned + terms[axis][i].unsigned}
	}
	for _, line := range Tabulate(shape[:last], sum{}, advance) {
		for i := range shape[last] {
			s := advance(line, last, i)
			squares = append(squares, dot(s.signed, s.signed)+s.unsigned)
		}
	}
	return squares
}

// Product multiplies the values.
func Product[T int | float64](values []T) T {
	product := T(1)
	for _, value := range values {
		product *= value
	}
	return product
}

// Frequency returns the signed wave number of index i on an axis of n points.
func Frequency(i, n int) int {
	if 2*i > n {
		return i - n
	}
	return i
}

// Tabulate fills an array of the given shape by folding each point's indices, axis by axis, into start.
func Tabulate[T any](shape []int, start T, fold func(value T, axis, i int) T) []T {
	values := []T{start}
	for axis, n := range shape {
		next := make([]T, 0, len(values)*n)
		for _, value := range values {
			for i := range n {
				next = append(next, fold(value, axis, i))
			}
		}
		values = next
	}
	return values
}

// Symbol prepares the Fourier multiplier f(|G|²).
func (g *Grid) Symbol(f func(g2 float64) float64) *fft.Symbol {
	values := dense.BorrowSlice(g.Size)
	defer dense.ReleaseSlice(values)
	for i, g2 := range g.G2 {
		values[i] = f(g2)
	}
	return g.Plan.NewSymbol(values)
}

// Convolve applies a Fourier multiplier to one function, in place.
func (g *Grid) Convolve(values []float64, symbol *fft.Symbol) {
	row := dense.Wrap(1, g.Size, values)
	g.Plan.Multiply(row, row, symbol)
}

// Noise fills each row with independent normal numbers. Row i depends on the seed and on first+i alone.
func Noise(block dense.Matrix, seed uint64, first int) {
	block.EachRow(func(i int) {
		source := rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15*uint64(first+i+1)))
		row := block.Row(i)
		for j := range row {
			row[j] = source.NormFloat64()
		}
	})
}

// SmoothNoise is Noise without the waves far beyond the given one: each is scaled by 1/(1 + (|G|/wave)⁴).
func (g *Grid) SmoothNoise(block dense.Matrix, wave float64, seed uint64, first int) {
	Noise(block, seed, first)
	g.Plan.Multiply(block, block, g.Symbol(func(g2 float64) float64 {
		ratio := g2 / (wave * wave)
		return 1 / (1 + ratio*ratio)
	}))
}
