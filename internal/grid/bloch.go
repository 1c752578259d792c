package grid

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/vec"
)

// A Bloch function u·exp(ik·x) is held as the real part of u followed by its imaginary part. A
// Hermitian operator is then real and symmetric, with each level twice: for u and for iu. So every
// real solver serves every k-point.

// frequencyRoundOff is the distance within which a shifted frequency is a whole or half number.
const frequencyRoundOff = 1e-9

// AtK returns the grid of Bloch functions with the wave vector k, in units of the reciprocal vectors.
func (g *Grid) AtK(k Vector) *Grid {
	bloch := *g
	bloch.K, bloch.Size, bloch.Plan = k, 2*g.Points, g.Plan.Complex()
	bloch.G2 = ForComponents(&bloch, squaredSums(g.Shape, g.duals, k))
	return &bloch
}

// Components returns 2 for Bloch functions, and 1 for real ones.
func (g *Grid) Components() int { return g.Size / g.Points }

// WithShape returns the same kind of grid with other points.
func (g *Grid) WithShape(shape []int) *Grid {
	if g.Components() == 1 {
		return New(g.Cell, shape)
	}
	return New(g.Cell, shape).AtK(g.K)
}

// FermiWave is the cell's, for count of the grid's states.
func (g *Grid) FermiWave(count int) float64 { return g.Cell.FermiWave(count / g.Components()) }

// ForComponents returns values, one for each point or wave, as often as the grid has components.
func ForComponents[T any](g *Grid, values []T) []T {
	if g.Components() == 1 {
		return values
	}
	return slices.Repeat(values, g.Components())
}

// AddFolded adds scale times the sum of a function's components to values on the points.
func AddFolded(values []float64, scale float64, components []float64) {
	for part := range slices.Chunk(components, len(values)) {
		vec.Axpy(scale, part, values)
	}
}

// TimesI writes i·src into dst, for Bloch functions that do not overlap.
func TimesI(dst, src []float64) {
	n := len(src) / 2
	vec.Combine(dst[:n], -1, src[n:], 0, src[n:])
	copy(dst[n:], src[:n])
}

// ShiftedFrequency returns the alias of i + shift that is least on an axis of n points, as a
// repeated cell's grid has it, and whether that is the Nyquist wave, which has no sign.
func ShiftedFrequency(i, n int, shift float64) (frequency float64, nyquist bool) {
	frequency = math.Remainder(float64(i)+shift, float64(n))
	if half := math.Round(2*frequency) / 2; math.Abs(frequency-half) < frequencyRoundOff {
		frequency = half
	}
	return frequency, 2*math.Abs(frequency) == float64(n)
}
