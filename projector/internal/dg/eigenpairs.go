package dg

import (
	"context"
	"errors"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
)

const (
	// denseOrder is the order up to which a full diagonalisation beats iterating.
	denseOrder = 200
	// chebyshevBlock is the block size from which a cold start is faster without LOBPCG's large Ritz problems.
	chebyshevBlock = 48
)

// Lowest returns the count lowest eigenvectors as rows. It starts from the rows of start, which
// may be few or none; guess says roughly where the eigenvalues lie.
func (a *Matrix) Lowest(ctx context.Context, start dense.Matrix, count int, guess eigen.Interval, s eigen.Settings) (dense.Matrix, eigen.Result, error) {
	order := a.basis.Size()
	apply := func(dst, src dense.Matrix) { a.apply(ctx, dst, src) }
	if order <= denseOrder || 4*count >= order {
		return diagonalize(ctx, apply, order, count)
	}
	v, err := a.invertBelow(ctx, guess)
	if err != nil {
		return dense.Matrix{}, eigen.Result{}, err
	}
	problem := eigen.Problem{Apply: apply, Precondition: v.apply}
	x, known := dense.New(count, order), min(start.Rows, count)
	if known > 0 {
		x.Slice(0, known).CopyFrom(start.Slice(0, known))
	}
	random := x.Slice(known, count)
	grid.Noise(random, 0, known)
	v.apply(random, random)
	if known == 0 && count >= chebyshevBlock && len(a.lowRank) == 0 && a.exchange == nil {
		few := s
		few.MaxSteps = 6
		if result, err := eigen.Chebyshev(ctx, problem, v.shift, guess, x, few); err != nil || result.Converged {
			return x, result, err
		}
	}
	result, err := eigen.LOBPCG(ctx, problem, x, s)
	return x, result, err
}

// invertBelow factors the sparse part at a shift a little below its spectrum.
func (a *Matrix) invertBelow(ctx context.Context, guess eigen.Interval) (*inverse, error) {
	distance := (guess.Cutoff - guess.Lowest) / 8
	for range 16 {
		if v := a.invert(guess.Lowest - distance); v != nil || ctx.Err() != nil {
			return v, ctx.Err()
		}
		distance *= 3
	}
	return nil, errors.New("the DG matrix has no lower bound: raise projector.lgl_points")
}

func diagonalize(ctx context.Context, apply eigen.Map, order, count int) (dense.Matrix, eigen.Result, error) {
	full := dense.New(order, order)
	if apply(full, dense.Identity(order)); ctx.Err() != nil {
		return dense.Matrix{}, eigen.Result{}, ctx.Err()
	}
	_, vectors, err := dense.SymmetricEigen(full)
	if err != nil {
		return dense.Matrix{}, eigen.Result{}, err
	}
	// Those eigenvalues carry the round-off of the largest; Ritz values of the low vectors do not.
	x := vectors.Slice(0, count)
	values, err := eigen.RayleighRitz(func(dst, src dense.Matrix) {
		dense.Gemm(dense.Plain, dense.Plain, 1, src, full, 0, dst)
	}, x, dense.New(count, order))
	return x, eigen.Result{Values: values, Converged: true}, err
}

// InverseKinetic returns (T + shift)⁻¹ in the basis, where T is the kinetic part of h. The map accepts dst = src.
func (b *Basis) InverseKinetic(ctx context.Context, h *hamiltonian.Operator, shift float64) (eigen.Map, error) {
	a, err := b.Discretize(ctx, &hamiltonian.Operator{Kinetic: h.Kinetic, Local: make([]float64, len(h.Local))}, nil)
	if err != nil {
		return nil, err
	}
	v, err := a.invertBelow(ctx, eigen.Interval{Lowest: -shift / 2, Cutoff: 3.5 * shift})
	if err != nil {
		return nil, err
	}
	return v.apply, nil
}
