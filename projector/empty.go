package projector

import (
	"context"
	"fmt"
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
	// emptyMargin is those two digits, which a narrow gap above the levels uses up.
	emptyMargin = 0.01
	// A well is narrow if reachOfGuards times the Fermi wave does not resolve it. It is empirical.
	reachOfGuards = 4
)

// EmptyLevels returns the count lowest states of h outside the span of the occupied orbitals, with
// levels to about six digits. A DG basis is built for the occupied states only, so every method finds
// these on the grid, starting from the guards of s. If the eigensolver stops short, the levels are upper
// bounds, and Unfinished and Error say so. It is an error to ask for more states than the grid has left.
func EmptyLevels(ctx context.Context, h *hamiltonian.Operator, occupied hamiltonian.Block, s *Spectrum, count int) (*Spectrum, error) {
	n, room := occupied.Rows, h.Grid.Size-occupied.Rows
	if count < 1 || count > room {
		return nil, fmt.Errorf("cannot find %d empty levels on a grid that has %d", count, room)
	}
	scale := fermiEnergy(h, max(n, 1))
	if len(s.Values) > 0 {
		scale += s.Values[len(s.Values)-1] - s.Values[0]
	}
	stop := eigen.Settings{
		Wanted: count, MaxSteps: maxColdSteps, AssumedGap: emptyMargin,
		Tolerance: func([]float64) float64 { return math.Sqrt(emptyAccuracy * scale) },
	}
	x := emptyStart(h, s, n, min(blockSize(h.Grid, count+guards(count)-1), room))
	for {
		if x.Rows == room {
			stop.AssumedGap = 0 // no level lies outside the block
		}
		result, err := lowestOutside(ctx, h, occupied, x, scale, stop)
		if err != nil {
			return nil, err
		}
		if !result.Crowded {
			return newSpectrum(h, nil, x, count, result), nil
		}
		size := min(blockSize(h.Grid, uncrowded(x.Rows, count)), room)
		fresh := dense.New(size-x.Rows, x.Cols)
		startingNoise(h, fresh, n+size, 0, size)
		x = stack(x, fresh)
	}
}

// emptyStart returns vectors to start from, for the states above the first n of s. Beside a narrow well
// they are all noise: guards that have missed its level would pass for converged.
func emptyStart(h *hamiltonian.Operator, s *Spectrum, n, size int) dense.Matrix {
	x := dense.New(size, h.Grid.Size)
	startingNoise(h, x, n+size, 0, 0)
	if !resolves(h, h.Grid.Power(h.Local), reducedShape(h.Grid, 0, reachOfGuards*h.Grid.FermiWave(n+size)), n+size) {
		return x
	}
	known := s.Orbitals(min(n, len(s.Values)), min(n+size-h.Grid.Components(), len(s.Values))) // the last stays noise
	for i := range known.Rows {
		// The noise reaches a level that the guards miss by symmetry.
		vec.Combine(x.Row(i), startNoise, x.Row(i), 1, known.Row(i))
	}
	return x
}

// lowestOutside improves x towards the lowest states orthogonal to the occupied ones, whose levels
// span less than scale.
func lowestOutside(ctx context.Context, h *hamiltonian.Operator, occupied, x dense.Matrix, scale float64, stop eigen.Settings) (eigen.Result, error) {
	n := occupied.Rows
	complement := &hamiltonian.LowRank{Vectors: occupied, Weights: slices.Repeat([]float64{-1}, n)}
	complement.AddTo(x, x)
	free := preconditioned(h, x)
	// Lifting the occupied states keeps round-off from drawing the vectors down to them.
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
	return lowestOn(ctx, h.Grid, problem, x, stop)
}
