package projector

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

// solvedStep is the previousStep of a solver that returns eigenvectors.
type solvedStep struct {
	spectrum *Spectrum
	solver   basisSolver
}

func (p *solvedStep) wanted() int { return p.spectrum.Wanted }

// solveInOldBasis also keeps the new states, which are the better start for the next basis.
func (p *solvedStep) solveInOldBasis(ctx context.Context, h *hamiltonian.Operator, t task) (ritzStates, error) {
	s, err := p.solver.solve(ctx, h, t, trialSpace{basis: p.spectrum.basis, levels: p.spectrum.interval()}, p.spectrum)
	if err != nil {
		return nil, err
	}
	p.spectrum = s
	return s, nil
}

// moveTo returns the states in another basis, as a start, and releases the old basis.
func (p *solvedStep) moveTo(basis *dg.Basis) *Spectrum {
	old := p.spectrum
	vectors := basis.Transfer(old.basis, old.vectors)
	old.basis.Release()
	return &Spectrum{Values: old.Values, Wanted: old.Wanted, h: old.h, vectors: vectors, basis: basis}
}

func (s *Spectrum) levels() []float64 { return s.Values }

func (s *Spectrum) overlaps(ctx context.Context, functions dense.Matrix) dense.Matrix {
	return dense.Product(dense.Plain, dense.Transposed, s.basis.Project(ctx, functions), s.vectors.Slice(0, s.Wanted))
}
