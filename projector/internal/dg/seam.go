package dg

import (
	"math"

	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// The seam is seamSpacings wide, and its waves fade out from fadeStart of the grid's highest.
const seamSpacings, fadeStart = 2, 0.4

// withoutSeam returns a potential that can be Fourier interpolated. That of an isolated cell has a kink
// or a step where the faces meet, whose ripples would fill the cell. So near the faces, where no
// state lives, it loses its highest waves.
func withoutSeam(g *grid.Grid, potential []float64) []float64 {
	if !g.Isolated {
		return potential
	}
	seam := grid.Tabulate(g.Shape, 1.0, func(inside float64, axis, i int) float64 {
		distance := float64(grid.Frequency(i, g.Shape[axis])) / seamSpacings
		t := distance * distance / 2
		return inside * (1 - (1+t)*math.Exp(-t))
	})
	for i, inside := range seam {
		seam[i] = (1 - inside) * potential[i]
	}
	fade := grid.Tabulate(g.Shape, 1.0, func(kept float64, axis, i int) float64 {
		reach := 2 * math.Abs(float64(grid.Frequency(i, g.Shape[axis]))) / float64(g.Shape[axis])
		x := max(reach-fadeStart, 0) / (1 - fadeStart)
		return kept * (1 - x + math.Sin(2*math.Pi*x)/(2*math.Pi))
	})
	for i := range fade {
		fade[i]--
	}
	g.Convolve(seam, g.Plan.NewSymbol(fade))
	vec.Axpy(1, potential, seam)
	return seam
}
