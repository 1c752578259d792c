package projector

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// statesPerFinalGuard gives a final answer more guards than an SCF step, for it starts cold.
	statesPerFinalGuard = 3
	// leastWidth, in units of the free Fermi energy, keeps the ends of a degenerate spectrum apart.
	leastWidth = 0.25
)

// diagonalizer solves in a basis by finding the lowest eigenvectors of the DG matrix.
type diagonalizer struct {
	accuracy float64
	// matrix is the last one made, in basis. It lends its low-rank terms to the next in that basis.
	matrix *dg.Matrix
	basis  *dg.Basis
}

func (d *diagonalizer) solve(ctx context.Context, h *hamiltonian.Operator, t task, space trialSpace, start *Spectrum) (*Spectrum, error) {
	order := space.basis.Size()
	if order < t.states {
		return nil, tooFewFunctions(order, t.states)
	}
	t.report("DG matrix", 0)
	if d.basis != space.basis {
		d.matrix, d.basis = nil, space.basis
	}
	var err error
	d.matrix, err = space.basis.Discretize(ctx, h, d.matrix)
	if err != nil {
		return nil, err
	}

	var vectors dense.Matrix
	if start != nil {
		vectors = start.vectors
	}
	lowest := func(wanted int) (*Spectrum, error) {
		count := wanted + extraStates(t.mode, wanted, space.basis)
		stop := t.stopping(h, "DG eigensolver", wanted, d.accuracy)
		if start != nil && start.h == h {
			stop.Reduction = 0 // the start has answered to this Hamiltonian in the old basis
		}
		for ; ; count = uncrowded(count, wanted) {
			found, result, err := d.matrix.Lowest(ctx, vectors, min(count, order), extrapolated(h, space.levels, wanted, count), stop)
			vectors = found
			if !result.Crowded {
				return newSpectrum(h, space.basis, found, wanted, result), err
			}
		}
	}
	if t.window == nil {
		return lowest(t.states)
	}
	s, err := solveUpTo(h, t.window[1], order, lowest)
	if err != nil {
		return nil, err
	}
	return s.inWindow(t).withoutSpurious(space), nil
}

// extraStates returns how many states to find beyond the wanted ones. An SCF step also supplies the
// next one's spare basis functions.
func extraStates(m mode, wanted int, basis *dg.Basis) int {
	if m == scfStep {
		return max(guards(wanted), basis.Largest()-wanted)
	}
	return max(leastGuards, wanted/statesPerFinalGuard)
}

// extrapolated stretches the interval of the wanted levels to count levels, as free states would.
func extrapolated(h *hamiltonian.Operator, levels eigen.Interval, wanted, count int) eigen.Interval {
	width := max(levels.Cutoff-levels.Lowest, leastWidth*fermiEnergy(h, wanted))
	levels.Cutoff = levels.Lowest + width*fermiEnergy(h, count)/fermiEnergy(h, wanted)
	return levels
}
