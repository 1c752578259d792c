package projector

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

// solvedStep is the previousStep of a DG method.
type solvedStep struct {
	spectrum *Spectrum
	solver   basisSolver
}

func (p *solvedStep) wanted() int { return p.spectrum.Wanted }

func (p *solvedStep) asFound() ritzStates { return p.spectrum }

// solveInOldBasis also keeps the new states, which are the better start for the next basis.
func (p *solvedStep) solveInOldBasis(ctx context.Context, h *hamiltonian.Operator, t task) (ritzStates, error) {
	s, err := p.solver.solve(ctx, h, t, trialSpace{basis: p.spectrum.basis, levels: p.spectrum.interval()}, p.spectrum)
	if err != nil {
		return nil, err
	}
	p.spectrum = s
	return s, nil
}

// givenStates is the previousStep of a first step that starts from orbitals on the grid.
type givenStates struct {
	orbitals dense.Matrix
	states   int
}

func (g givenStates) wanted() int { return g.states }

func (givenStates) asFound() ritzStates { return nil }

// solveInOldBasis takes the orbitals' span for that basis.
func (g givenStates) solveInOldBasis(_ context.Context, h *hamiltonian.Operator, _ task) (ritzStates, error) {
	x := g.orbitals.Clone()
	values, err := eigen.RayleighRitz(h.Apply, x, dense.New(x.Rows, x.Cols))
	return newSpectrum(h, nil, x, g.states, eigen.Result{Values: values, Converged: true}), err
}

// moveTo returns the states in another basis, as a start, and releases the old basis.
func (p *solvedStep) moveTo(basis *dg.Basis) *Spectrum {
	old := p.spectrum
	moved := &Spectrum{Values: old.Values, Wanted: old.Wanted, h: old.h, basis: basis}
	if old.local != nil {
		moved.local = &localStates{Orbitals: old.local.Orbitals}
		basis.TransferLocal(old.basis, &moved.local.Functions, &moved.local.Trials)
	} else {
		moved.vectors = basis.Transfer(old.basis, old.vectors)
	}
	old.basis.Release()
	return moved
}

func (s *Spectrum) levels() []float64 { return s.Values }

func (s *Spectrum) randomOverlaps(ctx context.Context, random *dense.Matrix, count int, seed uint64) dense.Matrix {
	if s.local != nil { // their gauge is fixed, so any fixed numbers serve
		overlaps := dense.New(count, s.Wanted)
		grid.Noise(overlaps, seed, 0)
		return overlaps
	}
	if random.Rows != count {
		*random = dense.New(count, s.h.Grid.Size)
		grid.Noise(*random, seed, 0)
	}
	functions := *random
	if s.basis != nil {
		functions = s.basis.Project(ctx, functions)
	}
	return dense.Product(dense.Plain, dense.Transposed, functions, s.vectors.Slice(0, s.Wanted))
}

func (s *Spectrum) basisResiduals(ctx context.Context, h *hamiltonian.Operator, z dense.Matrix) dense.Matrix {
	residuals := s.combination(z).residuals(h)
	if s.local != nil { // within the basis lies what their cut tails leave
		inside := s.basis.Expand(s.basis.Project(ctx, residuals))
		residuals.EachRow(func(i int) { vec.Axpy(-1, inside.Row(i), residuals.Row(i)) })
	}
	return residuals
}

func (s *Spectrum) guards() int { return max(s.vectors.Rows-s.Wanted, 0) }

func (s *Spectrum) times(z dense.Matrix, functions []func(float64) float64) (results []dense.Matrix) {
	if s.local != nil {
		return s.local.times(z, functions)
	}
	heights := make([]float64, z.Cols)
	for _, f := range functions {
		for state := range heights {
			heights[state] = f(s.Values[state])
		}
		result := dense.New(z.Rows, z.Cols)
		for row := range z.Rows {
			vec.Mul(result.Row(row), z.Row(row), heights)
		}
		results = append(results, result)
	}
	return results
}
