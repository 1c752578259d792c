package dg

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// Local functions live on a few elements each. In a basis they are a patch.Set whose parts are the
// elements, and on the grid one of the same pattern whose parts are the tiles under the elements.

// Domain returns the basis's coordinates, cut into elements.
func (b *Basis) Domain() *patch.Domain { return patch.Consecutive(b.Sizes) }

// ProjectLocal is Project for local functions.
func (b *Basis) ProjectLocal(ctx context.Context, functions patch.Set) patch.Set {
	return functions.Mapped(functions.Pattern, b.Domain(), func(sums dense.Matrix) dense.Matrix { return b.Project(ctx, sums) })
}

// ExpandLocal is Expand for local functions.
func (b *Basis) ExpandLocal(coordinates patch.Set, tiles *patch.Tiles) patch.Set {
	return coordinates.Mapped(coordinates.Pattern, tiles.Domain, b.Expand)
}

// TransferLocal is Transfer for sets of local functions, which it replaces.
func (b *Basis) TransferLocal(old *Basis, sets ...*patch.Set) {
	domain, moved := b.Domain(), make([]patch.Set, len(sets))
	for k, set := range sets {
		moved[k] = patch.NewSet(set.Pattern, domain)
	}
	b.EachOwned(func(e int) {
		overlap := dense.Product(dense.Plain, dense.Transposed, old.functions[e], b.functions[e])
		for k, set := range sets {
			dense.Gemm(dense.Plain, dense.Plain, 1, set.Parts[e], overlap, 0, moved[k].Parts[e])
		}
	})
	for k, set := range sets {
		b.world.Sum(moved[k].Data)
		*set = moved[k]
	}
}

// DiagonalLocal is Diagonal for local functions of weight one.
func (b *Basis) DiagonalLocal(coordinates patch.Set) []float64 {
	return b.diagonalOf(func(e int) dense.Matrix {
		return dense.Product(dense.Transposed, dense.Plain, coordinates.Parts[e], coordinates.Parts[e])
	})
}

// Strengths returns, for each element, the norms that its functions have in the samples that they
// were cut from. They descend.
func (b *Basis) Strengths() [][]float64 {
	all, strengths := make([]float64, b.Size()), make([][]float64, b.Count)
	b.EachOwned(func(e int) {
		byFunction := dense.Transpose(b.samples[e])
		for i := range byFunction.Rows {
			all[b.offsets[e]+i] = vec.Norm(byFunction.Row(i))
		}
	})
	b.world.Sum(all)
	for e := range strengths {
		strengths[e] = all[b.offsets[e]:b.offsets[e+1]]
	}
	return strengths
}

// Basis returns the basis that the matrix is in.
func (a *Matrix) Basis() *Basis { return a.basis }

// Apply writes the image of each row of src.
func (a *Matrix) Apply(ctx context.Context, dst, src dense.Matrix) { a.apply(ctx, dst, src) }

// Block returns an element's diagonal block of -cΔ + V. It must not be changed.
func (a *Matrix) Block(element int) dense.Matrix { return a.local.diagonal[element] }

// ApplyLocal writes the images of local functions, on their pattern, under all but the Sparse terms.
func (a *Matrix) ApplyLocal(dst, src patch.Set) {
	src.EachPart(func(e int) {
		members, out := src.Members[e], dst.Parts[e]
		if len(members) == 0 {
			return
		}
		dense.Gemm(dense.Plain, dense.Plain, 1, src.Parts[e], a.local.diagonal[e], 0, out)
		for _, c := range a.local.couplings[e] {
			beyond := dense.Borrow(len(members), c.block.Rows)
			clear(beyond.Data)
			patch.EachCommon(members, src.Members[c.row], func(to, from int) { copy(beyond.Row(to), src.Parts[c.row].Row(from)) })
			dense.Gemm(dense.Plain, dense.Plain, a.kinetic, beyond, c.block, 1, out)
			dense.Release(beyond)
		}
	})
	// A caller's own term may reach everywhere.
	for _, term := range a.lowRank {
		coefficients := src.Coefficients(term.Vectors)
		for i := range coefficients.Rows {
			vec.Mul(coefficients.Row(i), coefficients.Row(i), term.Weights)
		}
		src.EachPart(func(e int) {
			for row, i := range src.Members[e] {
				dense.Gemm(dense.Plain, dense.Plain, 1, coefficients.Slice(int(i), int(i)+1), a.basis.on(e, term.Vectors), 1, dst.Parts[e].Slice(row, row+1))
			}
		})
	}
}

// ElementEnergy returns the kinetic energy of a wave that is one element long, c(2π/h)².
func (a *Matrix) ElementEnergy() float64 {
	wave := 2 * math.Pi / a.basis.NarrowestSide()
	return a.kinetic * wave * wave
}

// Recurrence returns the step y ← scale·(A - shift)·x - y of a polynomial recurrence. Its vectors are
// columns, so that an element's part of them is one piece of memory.
func (a *Matrix) Recurrence(scale, shift float64) func(y, x dense.Matrix) {
	b, diagonal := a.basis, a.basis.newDiagonal()
	for e, block := range diagonal.parts {
		block.CopyFrom(a.local.diagonal[e])
		for i := range block.Rows {
			block.Row(i)[i] -= shift
		}
	}
	domain := b.Domain()
	on := func(e int, x dense.Matrix) dense.Matrix { return x.Slice(b.offsets[e], b.offsets[e+1]) }
	return func(y, x dense.Matrix) {
		domain.EachPart(func(e int) {
			dense.Gemm(dense.Plain, dense.Plain, scale, diagonal.parts[e], on(e, x), -1, on(e, y))
			for _, c := range a.local.couplings[e] {
				dense.Gemm(dense.Transposed, dense.Plain, scale*a.kinetic, c.block, on(c.row, x), 1, on(e, y))
			}
		})
		if len(a.lowRank)+len(a.Sparse) == 0 {
			return
		}
		rows, image := dense.Transpose(x), dense.New(x.Cols, x.Rows)
		(&hamiltonian.Operator{LowRank: a.lowRank, Sparse: a.Sparse}).AddNonlocal(image, rows)
		vec.Axpy(scale, dense.Transpose(image).Data, y.Data)
	}
}
