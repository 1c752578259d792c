package dg

import (
	"context"
	"errors"
	"math"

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
	// After chebyshevSteps Ritz steps, twice what a usual spectrum needs, LOBPCG takes over.
	chebyshevSteps = 6
	// Iterating pays if the order exceeds leastOrderPerVector times the block, as LOBPCG holds three.
	leastOrderPerVector = 4
)

// Lowest returns the count lowest eigenvectors as rows. It starts from the rows of start, which
// may be few or none; guess says roughly where the eigenvalues lie.
func (a *Matrix) Lowest(ctx context.Context, start dense.Matrix, count int, guess eigen.Interval, s eigen.Settings) (dense.Matrix, eigen.Result, error) {
	order := a.basis.Size()
	apply := func(dst, src dense.Matrix) { a.apply(ctx, dst, src) }
	if order <= denseOrder || leastOrderPerVector*count >= order {
		return diagonalize(ctx, apply, order, count)
	}
	v, err := a.invertBelow(ctx, guess)
	if err != nil {
		return dense.Matrix{}, eigen.Result{}, err
	}
	x, known := dense.New(count, order), min(start.Rows, count)
	if known > 0 {
		x.Slice(0, known).CopyFrom(start.Slice(0, known))
	}
	if known == 0 && count >= chebyshevBlock && len(a.lowRank) == 0 && len(a.Sparse) == 0 && a.exchange == nil {
		result, err := v.coldStart(ctx, x, guess, s)
		if err != nil || result.Converged {
			return x, result, err
		}
	} else {
		v.smoothNoise(x.Slice(known, count), known)
	}
	result, err := eigen.LOBPCG(ctx, v.problem(ctx), x, s)
	return x, result, err
}

// coldStart fills the zero block x by Chebyshev iteration, from a smaller basis or from noise.
func (v *inverse) coldStart(ctx context.Context, x dense.Matrix, guess eigen.Interval, s eigen.Settings) (eigen.Result, error) {
	s.MaxSteps = chebyshevSteps
	values, err := v.matrix.nestedStart(ctx, x, guess, s.Wanted)
	if err != nil {
		return eigen.Result{}, err
	}
	if values == nil {
		v.smoothNoise(x, 0)
		return eigen.Chebyshev(ctx, v.problem(ctx), v.shift, guess, x, s)
	}
	return eigen.ChebyshevFrom(ctx, v.problem(ctx), v.shift, values, startError*math.Sqrt(guess.Cutoff-guess.Lowest), x, s)
}

// problem pairs the whole matrix with this inverse.
func (v *inverse) problem(ctx context.Context) eigen.Problem {
	return eigen.Problem{Apply: func(dst, src dense.Matrix) { v.matrix.apply(ctx, dst, src) }, Precondition: v.apply}
}

// smoothNoise fills x with solves of noise. Row i depends on first+i.
func (v *inverse) smoothNoise(x dense.Matrix, first int) {
	grid.Noise(x, 0, first)
	v.apply(x, x)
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
