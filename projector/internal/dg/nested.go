package dg

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/vec"
)

// An element's functions come in the order of their weight in the states, so the leading ones are
// a smaller basis. Its eigenvectors are cheap, and wrong mostly in jumps that one solve removes.

const (
	// nestedRise is the part of the block's width by which dropping functions may raise a level, as
	// estimated. The true rise is a few times more, and still far less than the guards span.
	nestedRise = 0.01
	// The smaller basis is solved to nestedError, in nestedSteps, and its vectors then err by up to
	// startError in the whole one. Both errors are empirical, and in units of the root of that width.
	nestedError, startError, nestedSteps = 0.003, 0.02, 2
	// A smaller basis pays if it keeps at most nestedShare of the functions.
	nestedShare = 0.75
)

// nestedSizes returns how many functions each element needs for a block of count states. A dropped
// function costs its weight in the states times its own energy. No element may cost more than the
// rise, which covers a state that lives on it alone, nor may the mean state.
func (a *Matrix) nestedSizes(count int, guess eigen.Interval) []int {
	strengths, total := a.basis.Strengths(), 0.0
	for _, own := range strengths {
		total += vec.Dot(own, own)
	}
	allowed := nestedRise * (guess.Cutoff - guess.Lowest) * total / float64(max(count, a.basis.Count))
	sizes := make([]int, a.basis.Count)
	for e, own := range strengths {
		size, cost := len(own), 0.0
		for ; size > 1; size-- {
			cost += own[size-1] * own[size-1] * (a.local.diagonal[e].At(size-1, size-1) - guess.Lowest)
			if cost > allowed {
				break
			}
		}
		sizes[e] = size
	}
	return sizes
}

// nested returns the sparse part of the matrix on each element's leading functions, as a view.
func (a *Matrix) nested(sizes []int) *Matrix {
	b := &Basis{Mesh: a.basis.Mesh, Sizes: sizes, offsets: []int{0}}
	local := sparse{couplings: make([][]coupling, b.Count)}
	for e, size := range sizes {
		b.offsets = append(b.offsets, b.offsets[e]+size)
		local.diagonal = append(local.diagonal, a.local.diagonal[e].View(0, size, 0, size))
		for _, c := range a.local.couplings[e] {
			local.couplings[e] = append(local.couplings[e], coupling{c.row, c.block.View(0, sizes[c.row], 0, size)})
		}
	}
	local.offsets = b.offsets
	return &Matrix{basis: b, local: local, kinetic: a.kinetic}
}

// nestedStart writes the eigenvectors of a smaller basis into the zero block x and returns their
// Ritz values, or nil if no smaller basis pays.
func (a *Matrix) nestedStart(ctx context.Context, x dense.Matrix, guess eigen.Interval, wanted int) ([]float64, error) {
	small := a.nested(a.nestedSizes(x.Rows, guess))
	order := small.basis.Size()
	if float64(order) > nestedShare*float64(x.Cols) || order <= leastOrderPerVector*x.Rows {
		return nil, nil
	}
	v, err := small.invertBelow(ctx, guess)
	if err != nil {
		return nil, err
	}
	vectors := dense.Borrow(x.Rows, order)
	defer dense.Release(vectors)
	v.smoothNoise(vectors, 0)
	tolerance := nestedError * math.Sqrt(guess.Cutoff-guess.Lowest)
	loose := eigen.Settings{Wanted: wanted, MaxSteps: nestedSteps, Tolerance: func([]float64) float64 { return tolerance }}
	result, err := eigen.Chebyshev(ctx, v.problem(ctx), v.shift, guess, vectors, loose)
	if err != nil {
		return nil, err
	}
	x.EachRow(func(i int) {
		for e, from := range small.basis.offsets[:small.basis.Count] {
			copy(x.Row(i)[a.basis.offsets[e]:], vectors.Row(i)[from:small.basis.offsets[e+1]])
		}
	})
	return result.Values, nil
}
