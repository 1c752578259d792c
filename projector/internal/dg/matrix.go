package dg

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// Matrix is a Hamiltonian in a basis: block sparse, plus nonlocal terms that stay factored.
type Matrix struct {
	basis *Basis
	// local holds -cΔ + V. It shares the Laplacian's couplings, which lack the factor c.
	local   sparse
	kinetic float64
	// sources holds the low-rank terms on the grid, and lowRank each as Bᵀ·term·B.
	sources, lowRank []*hamiltonian.LowRank
	exchange         *hamiltonian.Exchange
	// Sparse holds the terms of local vectors as Bᵀ·term·B, and sparseSources the same on the grid.
	Sparse, sparseSources []*patch.LowRank
}

// Discretize returns h in the basis. An earlier matrix in the same basis, if given, lends the
// low-rank terms that have not changed.
func (b *Basis) Discretize(ctx context.Context, h *hamiltonian.Operator, earlier *Matrix) (*Matrix, error) {
	diagonal := b.newDiagonal()
	b.Scatter(ctx, dense.Wrap(1, b.Grid.Size, withoutSeam(b.Grid, h.Local)), func(e int, values dense.Matrix) {
		potential, functions, block := values.Row(0), b.functions[e], diagonal.parts[e]
		vec.Mul(potential, potential, b.perUnit)
		image := dense.Borrow(functions.Rows, b.Nodes)
		defer dense.Release(image)
		for i := range image.Rows {
			vec.Mul(image.Row(i), potential, functions.Row(i))
		}
		dense.SymmetricProduct(block, image, functions)
		vec.Axpy(h.Kinetic, b.laplacian.diagonal[e].Data, block.Data)
	})
	b.world.Sum(diagonal.data)
	a := &Matrix{basis: b, local: b.laplacian, kinetic: h.Kinetic, sources: h.LowRank, exchange: h.Exchange}
	a.local.diagonal = diagonal.parts
	b.keepTerms(ctx, h.LowRank)
	for _, term := range h.LowRank {
		if earlier != nil && slices.Contains(earlier.sources, term) {
			a.lowRank = append(a.lowRank, earlier.lowRank[slices.Index(earlier.sources, term)])
		} else {
			a.lowRank = append(a.lowRank, b.projectTerm(ctx, term))
		}
	}
	a.sparseSources = h.Sparse
	for _, term := range h.Sparse {
		if earlier != nil && slices.Contains(earlier.sparseSources, term) {
			a.Sparse = append(a.Sparse, earlier.Sparse[slices.Index(earlier.sparseSources, term)])
		} else {
			a.Sparse = append(a.Sparse, term.Mapped(func(s patch.Set) patch.Set { return b.ProjectLocal(ctx, s) }))
		}
	}
	return a, ctx.Err()
}

// apply writes the image of each row of src. It is collective when there is full exchange.
func (a *Matrix) apply(ctx context.Context, dst, src dense.Matrix) {
	a.local.apply(dst, src, a.kinetic)
	for _, term := range a.lowRank {
		term.AddTo(dst, src)
	}
	for _, term := range a.Sparse {
		term.AddTo(dst, src)
	}
	if a.exchange == nil {
		return
	}
	for from, step := 0, a.basis.rowsPerPass(); from < src.Rows; from += step {
		to := min(from+step, src.Rows)
		image, err := a.exchange.Image(ctx, a.basis.Expand(src.Slice(from, to)))
		if err != nil {
			return // cancelled, which the eigensolver sees too
		}
		add(dst.Slice(from, to), a.basis.Project(ctx, image))
	}
}
