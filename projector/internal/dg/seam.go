package dg

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// The seam reaches seamSpacings from a face, and at most a quarter across. Its waves fade out from
// fadeStart of the grid's highest.
const seamSpacings, fadeStart = 14, 0.2

// withoutSeam returns a potential that can be Fourier interpolated. That of an isolated cell has a kink
// or a step where the faces meet, whose ripples would fill the cell. So near the faces, where no
// state lives, it loses its highest waves.
func withoutSeam(g *grid.Grid, potential []float64) []float64 {
	if !g.Isolated {
		return potential
	}
	fade := grid.Tabulate(g.Shape, 1.0, func(kept float64, axis, i int) float64 {
		reach := 2 * math.Abs(float64(grid.Frequency(i, g.Shape[axis]))) / float64(g.Shape[axis])
		return kept * (1 - smoothStep((reach-fadeStart)/(1-fadeStart)))
	})
	floats.AddConst(-1, fade)
	seam := slices.Clone(potential)
	g.Convolve(seam, g.Plan.NewSymbol(fade))
	for i, inside := range grid.Tabulate(g.Shape, 1.0, func(inside float64, axis, i int) float64 {
		distance := math.Abs(float64(grid.Frequency(i, g.Shape[axis]))) / min(seamSpacings, float64(g.Shape[axis])/4)
		return inside * smoothStep(2*distance-1)
	}) {
		seam[i] *= 1 - inside
	}
	vec.Axpy(1, potential, seam)
	return seam
}

// smoothStep rises from 0 to 1 on [0, 1], with two continuous derivatives.
func smoothStep(x float64) float64 {
	x = min(max(x, 0), 1)
	return x - math.Sin(2*math.Pi*x)/(2*math.Pi)
}
