package dg

import (
	"context"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
)

// Interpolation is a product over the axes, so it goes from the cell to slabs, to pencils, to
// elements, and neighbours share the early stages. A region at depth a is numbered by its first a indices.

// An axis is cut into at most tasksPerAxis tasks, and a sum over it holds at most mostPartsHeld parts at once.
const tasksPerAxis, mostPartsHeld = 256, 8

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
	if o := m.oversampler; o != nil {
		extended := dense.Borrow(block.Rows, o.cols)
		defer dense.Release(extended)
		o.apply(extended, block)
		block = extended
	}
	m.scatterRegion(ctx, 0, 0, block, visit)
}

func (m *Mesh) scatterRegion(ctx context.Context, a, region int, block dense.Matrix, visit Visit) {
	if a == len(m.axes) {
		visit(region, block)
		return
	}
	from, to := m.ownedParts(a, region)
	parallel.Chunks(to-from, m.partsPerTask(a), func(first, last int) {
		for i := from + first; i < from+last && ctx.Err() == nil; i++ {
			interpolation := m.interpolation(a, i)
			part := interpolation.borrowImage(block)
			interpolation.apply(part, block)
			m.scatterRegion(ctx, a+1, region*m.Elements[a]+i, part, visit)
			dense.Release(part)
		}
	})
}

// partsPerTask returns how many neighbours along axis a one thread takes in turn.
func (m *Mesh) partsPerTask(a int) int { return m.Elements[a]/tasksPerAxis + 1 }

// gather is the adjoint of Scatter: it writes the projection, onto the grid's planewaves, of the
// functions that fill writes on this rank's elements.
func (m *Mesh) gather(block dense.Matrix, fill Visit) {
	if m.oversampler == nil {
		m.gatherRegion(0, 0, block, fill)
		return
	}
	extended := dense.Borrow(block.Rows, m.oversampler.cols)
	defer dense.Release(extended)
	m.gatherRegion(0, 0, extended, fill)
	m.oversampler.applyAdjoint(block, extended)
}

func (m *Mesh) gatherRegion(a, region int, block dense.Matrix, fill Visit) {
	switch {
	case a == len(m.axes):
		fill(region, block)
	case m.axes[a].stencil != nil:
		m.gatherByStencil(a, region, block, fill)
	default:
		m.gatherByMatrix(a, region, block, fill)
	}
}

// gatherPart returns the borrowed functions on one part of a region.
func (m *Mesh) gatherPart(a, region, index int, block dense.Matrix, fill Visit) dense.Matrix {
	part := dense.Borrow(block.Rows, block.Cols/m.extents[a]*m.Points[a])
	m.gatherRegion(a+1, region*m.Elements[a]+index, part, fill)
	return part
}

// gatherByStencil cuts the axis into stretches no shorter than a stencil. The even ones do not meet
// and are summed at once; then the odd ones are.
func (m *Mesh) gatherByStencil(a, region int, block dense.Matrix, fill Visit) {
	block.EachRow(func(i int) { clear(block.Row(i)) })
	s := m.axes[a].stencil
	from, to := m.ownedParts(a, region)
	stretch := max(m.partsPerTask(a), s.width()*s.elements/s.fine+1)
	for _, begin := range []int{from, from + stretch} {
		parallel.Chunks(max(to-begin, 0), 2*stretch, func(first, last int) {
			for i := begin + first; i < begin+min(first+stretch, last); i++ {
				part := m.gatherPart(a, region, i, block, fill)
				m.interpolation(a, i).addAdjoint(block, 1, part)
				dense.Release(part)
			}
		})
	}
}

func (m *Mesh) gatherByMatrix(a, region int, block dense.Matrix, fill Visit) {
	from, to := m.ownedParts(a, region)
	if from == to {
		block.Clear()
	}
	// A few parts at a time bound the memory; they are summed in order.
	parts := make([]dense.Matrix, min(parallel.Threads(), mostPartsHeld))
	for first := from; first < to; first += len(parts) {
		count := min(len(parts), to-first)
		parallel.For(count, func(i int) { parts[i] = m.gatherPart(a, region, first+i, block, fill) })
		for i, part := range parts[:count] {
			m.interpolation(a, first+i).addAdjoint(block, float64(min(first+i-from, 1)), part)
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
