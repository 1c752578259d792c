package dg

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
)

// Interpolation is a product over the axes, so it goes from the cell to slabs, to pencils, to
// elements, and neighbours share the early stages. A region at depth a is numbered by its first a indices.

// Visit receives functions on one element, which it may overwrite but not keep. It is called from several threads.
type Visit func(element int, values dense.Matrix)

// ownedParts returns the parts of a region, along axis a, that hold an element of this rank.
func (m *Mesh) ownedParts(a, region int) (from, to int) {
	size, base := grid.Product(m.Elements[a+1:]), region*m.Elements[a]
	if m.first == m.last {
		return 0, 0
	}
	return max(m.first/size-base, 0), min((m.last-1)/size-base+1, m.Elements[a])
}

// Scatter visits each owned element with the Fourier interpolants of the block's rows.
// It ends early if the context is cancelled.
func (m *Mesh) Scatter(ctx context.Context, block dense.Matrix, visit Visit) {
	if m.stencil != nil {
		m.stencil.scatter(ctx, block, visit)
		return
	}
	m.scatterRegion(ctx, 0, 0, block, visit)
}

func (m *Mesh) scatterRegion(ctx context.Context, a, region int, block dense.Matrix, visit Visit) {
	if a == len(m.axes) {
		visit(region, block)
		return
	}
	from, to := m.ownedParts(a, region)
	parallel.For(to-from, func(i int) {
		if ctx.Err() != nil {
			return
		}
		part := dense.Borrow(block.Rows, block.Cols/m.Grid.Shape[a]*m.Points[a])
		defer dense.Release(part)
		grid.Contract(part, dense.Plain, m.interpolation(a, from+i), block, grid.Product(m.Grid.Shape[a+1:]), 0)
		m.scatterRegion(ctx, a+1, region*m.Elements[a]+from+i, part, visit)
	})
}

// ScatterFrom is Scatter for a block on another grid of the cell. It interpolates to at most the
// given points per axis and from those to the nodes, which is cheaper when the grid is coarse.
func (m *Mesh) ScatterFrom(ctx context.Context, g *grid.Grid, points []int, block dense.Matrix, visit Visit) {
	if g == m.Grid {
		m.Scatter(ctx, block, visit)
		return
	}
	fewer, lifts := slices.Clone(m.Points), make([]dense.Matrix, len(points))
	for a, count := range points {
		if 3*count < 2*fewer[a] {
			fewer[a], lifts[a] = count, lagrange(count, fewer[a])
		}
	}
	NewMesh(g, m.Elements, fewer, m.world).Scatter(ctx, block, func(e int, values dense.Matrix) {
		for a, lift := range slices.Backward(lifts) {
			if lift.Rows > 0 {
				lifted := dense.Borrow(values.Rows, values.Cols/lift.Cols*lift.Rows)
				defer dense.Release(lifted)
				grid.Contract(lifted, dense.Plain, lift, values, grid.Product(m.Points[a+1:]), 0)
				values = lifted
			}
		}
		visit(e, values)
	})
}

// gather is the adjoint of Scatter: it writes the projection, onto the grid's planewaves, of the
// functions that fill writes on this rank's elements.
func (m *Mesh) gather(block dense.Matrix, fill Visit) {
	if m.stencil != nil {
		m.stencil.gather(block, fill)
		return
	}
	m.gatherRegion(0, 0, block, fill)
}

func (m *Mesh) gatherRegion(a, region int, block dense.Matrix, fill Visit) {
	if a == len(m.axes) {
		fill(region, block)
		return
	}
	from, to := m.ownedParts(a, region)
	if from == to {
		block.Clear()
	}
	// A few parts at a time bound the memory; they are summed in order.
	parts := make([]dense.Matrix, 8)
	for first := from; first < to; first += len(parts) {
		count := min(len(parts), to-first)
		parallel.For(count, func(i int) {
			parts[i] = dense.Borrow(block.Rows, block.Cols/m.Grid.Shape[a]*m.Points[a])
			m.gatherRegion(a+1, region*m.Elements[a]+first+i, parts[i], fill)
		})
		for i, part := range parts[:count] {
			keep := float64(min(first+i-from, 1))
			grid.Contract(block, dense.Transposed, m.interpolation(a, first+i), part, grid.Product(m.Grid.Shape[a+1:]), keep)
			dense.Release(part)
		}
	}
}

// rowsPerPass bounds the scratch of a transfer to about that of building the basis.
func (m *Mesh) rowsPerPass() int { return max(24, (1<<20)/m.Grid.Size) }

// Project returns Bᵀ·block: the coordinates in the basis of functions on the grid.
func (b *Basis) Project(ctx context.Context, block dense.Matrix) dense.Matrix {
	coordinates := dense.New(block.Rows, b.Size())
	for from, step := 0, b.rowsPerPass(); from < block.Rows; from += step {
		to := min(from+step, block.Rows)
		b.Scatter(ctx, block.Slice(from, to), func(e int, values dense.Matrix) {
			dense.Gemm(dense.Plain, dense.Transposed, 1, values, b.functions[e], 0, b.on(e, coordinates.Slice(from, to)))
		})
	}
	b.world.Sum(coordinates.Data)
	return coordinates
}

// Expand returns B·coordinates: the DG functions projected onto the grid's planewaves. Unlike
// point values, the projection errs only in second order at the jumps between elements.
func (b *Basis) Expand(coordinates dense.Matrix) dense.Matrix {
	block := dense.New(coordinates.Rows, b.Grid.Size)
	for from, step := 0, b.rowsPerPass(); from < block.Rows; from += step {
		to := min(from+step, block.Rows)
		b.gather(block.Slice(from, to), func(e int, values dense.Matrix) {
			dense.Gemm(dense.Plain, dense.Plain, 1, b.on(e, coordinates.Slice(from, to)), b.functions[e], 0, values)
		})
	}
	b.world.Sum(block.Data)
	return block
}

// Transfer returns the coordinates in b of functions given in another basis on the same mesh.
func (b *Basis) Transfer(old *Basis, coordinates dense.Matrix) dense.Matrix {
	moved := dense.New(coordinates.Rows, b.Size())
	b.EachOwned(func(e int) {
		overlap := dense.Product(dense.Plain, dense.Transposed, old.functions[e], b.functions[e])
		dense.Gemm(dense.Plain, dense.Plain, 1, old.on(e, coordinates), overlap, 0, b.on(e, moved))
	})
	b.world.Sum(moved.Data)
	return moved
}
