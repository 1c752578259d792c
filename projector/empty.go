package projector

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// startNoise is the norm of the noise on a guard: small enough to keep it a good start.
	startNoise = 0.03
	// emptyAccuracy is the squared state error over the spectrum's width: six digits, and two to spare.
	emptyAccuracy = 1e-8
	// maxEmptySteps is an empirical bound. The level is an upper bound wherever the iteration stops.
	maxEmptySteps = 200
)

// LowestEmpty returns the lowest level of h outside the span of the occupied orbitals, to about six
// digits. A DG basis is built for the occupied states only, so every method finds this one level on
// the grid, with a few vectors that start from the spectrum's guards.
func LowestEmpty(ctx context.Context, h *hamiltonian.Operator, occupied hamiltonian.Block, s *Spectrum) (float64, error) {
	g, n := h.Grid, occupied.Rows
	x := dense.New(min(leastGuards, g.Size-n), g.Size)
	g.SmoothNoise(x, g.FermiWave(n), 0, 0)
	known := s.Orbitals(min(n, len(s.Values)), min(n+x.Rows, len(s.Values)))
	for i := range known.Rows {
		// The noise reaches a level that the guards miss by symmetry.
		vec.Combine(x.Row(i), startNoise/vec.Norm(x.Row(i)), x.Row(i), 1, known.Row(i))
	}
	complement := &hamiltonian.LowRank{Vectors: occupied, Weights: slices.Repeat([]float64{-1}, n)}
	complement.AddTo(x, x)
	free := preconditioned(h, x)
	// Lifting the occupied states keeps round-off from drawing the vectors down to them.
	scale := fermiEnergy(h, n)
	if len(s.Values) > 0 {
		scale += s.Values[len(s.Values)-1] - s.Values[0]
	}
	lift := &hamiltonian.LowRank{Vectors: occupied, Weights: slices.Repeat([]float64{2 * scale}, n)}
	problem := eigen.Problem{
		Apply: func(dst, src dense.Matrix) {
			h.Apply(dst, src)
			lift.AddTo(dst, src)
		},
		Precondition: func(dst, src dense.Matrix) {
			dst.CopyFrom(src)
			complement.AddTo(dst, dst)
			free.Precondition(dst, dst)
			complement.AddTo(dst, dst)
		},
	}
	result, err := eigen.LOBPCG(ctx, problem, x, eigen.Settings{
		Wanted: 1, MaxSteps: maxEmptySteps, Tolerance: func([]float64) float64 { return math.Sqrt(emptyAccuracy * scale) },
	})
	if err != nil {
		return 0, err
	}
	return result.Values[0], nil
}
