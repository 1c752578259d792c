package dg

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// Basis is a set of orthonormal functions, each of which lives on one element.
type Basis struct {
	*Mesh
	// Sizes holds the number of functions on each element.
	Sizes []int

	offsets   []int
	functions []dense.Matrix
	// samples holds, per element, the coordinates of the functions that the basis was cut from.
	samples []dense.Matrix
	// laplacian is the interior-penalty form of -Δ.
	laplacian sparse
}

// NewBasis takes each element's leading singular vectors of the functions that source visits it
// with. Given the singular values, keep says how many.
func (m *Mesh) NewBasis(ctx context.Context, source func(Visit), keep func(element int, singular []float64) int) (*Basis, error) {
	return m.newBasis(ctx, m, source, keep)
}

// newBasis works on the nodes of low, which has the same elements, and lifts the functions to m's.
func (m *Mesh) newBasis(ctx context.Context, low *Mesh, source func(Visit), keep func(element int, singular []float64) int) (*Basis, error) {
	b := &Basis{Mesh: m, functions: make([]dense.Matrix, m.Count), samples: make([]dense.Matrix, m.Count)}
	sizes, forms, lift := make([]float64, m.Count), make([]elementForm, m.Count), m.liftFrom(low)
	source(func(e int, values dense.Matrix) {
		singular, left := dense.RowSVD(values)
		size := keep(e, singular)
		sizes[e], b.functions[e], b.samples[e] = float64(size), dense.Borrow(size, m.Nodes), left.Columns(0, size)
		lift.apply(b.functions[e], values.Slice(0, size))
		for i := range left.Rows {
			vec.Mul(left.Row(i), left.Row(i), singular)
		}
		forms[e] = low.newElementForm(values.Slice(0, size))
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m.world.Sum(sizes)
	b.offsets = []int{0}
	for e, size := range sizes {
		b.Sizes, b.offsets = append(b.Sizes, int(size)), append(b.offsets, b.offsets[e]+int(size))
	}
	b.assembleLaplacian(forms, low)
	for _, form := range forms {
		form.release()
	}
	return b, nil
}

// Release gives the basis's memory to the next one. The basis must not be used again.
func (b *Basis) Release() {
	for _, functions := range b.functions[b.first:b.last] {
		dense.Release(functions)
	}
	b.functions = nil
}

// Size returns the number of degrees of freedom.
func (b *Basis) Size() int { return b.offsets[b.Count] }

// Largest returns the greatest number of functions on an element.
func (b *Basis) Largest() int { return slices.Max(b.Sizes) }

// on views the columns of one element.
func (b *Basis) on(element int, coordinates dense.Matrix) dense.Matrix {
	return coordinates.Columns(b.offsets[element], b.offsets[element+1])
}

// Samples returns the coordinates of the count global functions that the basis was cut from.
func (b *Basis) Samples(count int) dense.Matrix {
	coordinates := dense.New(count, b.Size())
	b.EachOwned(func(e int) { b.on(e, coordinates).CopyFrom(b.samples[e]) })
	b.world.Sum(coordinates.Data)
	return coordinates
}

// Diagonal returns Σ weights[i] |ψᵢ|², projected onto the grid's planewaves and normalised as the
// squares of grid orbitals are. It needs only the projector's diagonal blocks Γ_κκ.
func (b *Basis) Diagonal(coordinates dense.Matrix, weights []float64) []float64 {
	return b.diagonalOf(func(e int) dense.Matrix {
		own := b.on(e, coordinates)
		weighted := dense.Borrow(own.Rows, own.Cols)
		defer dense.Release(weighted)
		for i, weight := range weights {
			vec.Combine(weighted.Row(i), weight, own.Row(i), 0, own.Row(i))
		}
		return dense.Product(dense.Transposed, dense.Plain, weighted, own)
	})
}

func (b *Basis) diagonalOf(block func(element int) dense.Matrix) []float64 {
	diagonal := dense.Wrap(1, b.Grid.Size, dense.Zeros(b.Grid.Size))
	b.gather(diagonal, func(e int, values dense.Matrix) {
		functions := b.functions[e]
		image := dense.Borrow(functions.Rows, b.Nodes)
		defer dense.Release(image)
		dense.Gemm(dense.Plain, dense.Plain, 1, block(e), functions, 0, image)
		mass := values.Row(0)
		clear(mass)
		for i := range functions.Rows {
			vec.MulAdd(mass, 1, functions.Row(i), image.Row(i))
		}
		vec.Mul(mass, mass, b.perUnit)
	})
	b.world.Sum(diagonal.Data)
	return diagonal.Data
}
