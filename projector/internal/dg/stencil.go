package dg

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// stencilReach is the half width w of a stencil. On a grid twice as fine as a function needs, the
// sinc series under the window exp(-πd²/4w) errs by exp(-πw/4), here 1e-15.
const stencilReach = 44

// stencil interpolates along a long 1D cell in time linear in its length, where each row of the
// Fourier interpolation matrix would hold the whole grid.
type stencil struct {
	mesh *Mesh
	fine *grid.Grid
	// weights takes the fine points around each of the first few elements to its nodes. The other
	// elements lie a whole number of fine points further on.
	weights []dense.Matrix
}

// newStencil returns nil unless the mesh is 1D and stencils are much narrower than its grid.
func newStencil(m *Mesh) *stencil {
	width := 2*m.Grid.Size/m.Count + 2*stencilReach + 2
	if len(m.axes) > 1 || 4*width > m.Grid.Size {
		return nil
	}
	s := &stencil{mesh: m, fine: grid.New(m.Grid.Cell, []int{2 * m.Grid.Size})}
	s.weights = make([]dense.Matrix, period(s.fine.Size, m.Count))
	parallel.For(len(s.weights), func(e int) {
		s.weights[e] = dense.New(m.Nodes, width)
		corner := float64(e*s.fine.Size%m.Count) / float64(m.Count)
		for i, x := range m.axes[0].nodes {
			row := s.weights[e].Row(i)
			for j := range row {
				d := corner + x/s.fine.Weight - float64(j-stencilReach)
				if row[j] = 1; d != 0 {
					row[j] = math.Sin(math.Pi*d) / (math.Pi * d) * math.Exp(-math.Pi*d*d/(4*stencilReach))
				}
			}
			vec.Scale(math.Sqrt(m.axes[0].weights[i]/s.fine.Weight), row)
		}
	})
	return s
}

// borrowLine returns scratch for functions on the fine grid, whose ends have room to wrap around:
// the whole of it, and the part that is the cell.
func (s *stencil) borrowLine(rows int) (line, cell dense.Matrix) {
	line = dense.Borrow(rows, s.fine.Size+2*stencilReach+2)
	return line, line.Columns(stencilReach, stencilReach+s.fine.Size)
}

// around returns an element's weights and the part of a line that they cover.
func (s *stencil) around(element int, line dense.Matrix) (weights, part dense.Matrix) {
	weights, from := s.weights[element%len(s.weights)], element*s.fine.Size/s.mesh.Count
	return weights, line.Columns(from, from+weights.Cols)
}

// wrap calls join with each end of a line and the part of the cell that it repeats.
func (s *stencil) wrap(line dense.Matrix, join func(end, original dense.Matrix)) {
	n := s.fine.Size
	join(line.Columns(0, stencilReach), line.Columns(n, n+stencilReach))
	join(line.Columns(n+stencilReach, line.Cols), line.Columns(stencilReach, line.Cols-n))
}

func (s *stencil) scatter(ctx context.Context, block dense.Matrix, visit Visit) {
	line, cell := s.borrowLine(block.Rows)
	defer dense.Release(line)
	s.mesh.Grid.ResampleOrbitals(cell, s.fine, block)
	s.wrap(line, dense.Matrix.CopyFrom)
	s.mesh.EachOwned(func(e int) {
		if ctx.Err() != nil {
			return
		}
		weights, part := s.around(e, line)
		values := dense.Borrow(block.Rows, weights.Rows)
		defer dense.Release(values)
		dense.Gemm(dense.Plain, dense.Transposed, 1, part, weights, 0, values)
		visit(e, values)
	})
}

func (s *stencil) gather(block dense.Matrix, fill Visit) {
	line, cell := s.borrowLine(block.Rows)
	defer dense.Release(line)
	line.Clear()
	values := dense.New(block.Rows, s.mesh.Nodes)
	for e := s.mesh.first; e < s.mesh.last; e++ {
		fill(e, values)
		weights, part := s.around(e, line)
		dense.Gemm(dense.Plain, dense.Plain, 1, values, weights, 1, part)
	}
	s.wrap(line, func(end, original dense.Matrix) { add(original, end) })
	s.fine.ResampleOrbitals(block, s.mesh.Grid, cell)
}
