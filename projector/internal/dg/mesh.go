// Package dg is the interior-penalty discontinuous Galerkin method on any local basis
// (Li and Lin, section 2.1).
//
// A function on an element is a row of √weight · value at its Legendre-Gauss-Lobatto (LGL) nodes,
// so that integrals are dot products here as they are on the uniform grid.
//
// Each rank owns a range of elements and alone holds their functions. Whatever is returned in grid
// values or in basis coordinates is the same on every rank, and every such call is collective.
package dg

import (
	"math"
	"slices"
	"sync"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// Mesh cuts a grid's cell into equal parallelepipeds, numbered in C order.
type Mesh struct {
	Grid *grid.Grid
	// Elements and Points hold the elements, and each element's nodes, per axis; Count and Nodes are their
	// products. A Bloch function has each node twice: for its real part, and then for its imaginary part.
	Elements, Points []int
	Count, Nodes     int

	axes []axis
	// accuracy is the relative error that interpolation must stay well within.
	accuracy float64
	// oversampler, if set, makes the array that interpolation reads in place of the grid. Its shape is extents.
	oversampler *oversampler
	extents     []int
	// perUnit is the reciprocal of what the grid's constant 1 becomes on an element.
	perUnit []float64
	// constant is the constant function of unit norm on an element, in each component.
	constant    dense.Matrix
	kept        []keptTerm
	fronts      func() []front
	world       comm.Communicator
	first, last int // the owned elements
}

// axis holds what the elements along one axis have in common.
type axis struct {
	width          float64
	nodes, weights []float64
	derivative     dense.Matrix
	// tables holds the interpolation matrices of the first few elements, each twice side by side.
	// The other elements lie a whole number of grid points further on and use a shifted view.
	tables []dense.Matrix
	// stencil, if set, stands in for the tables.
	stencil *stencil
	// truncated says that interpolation leaves out the highest degree that the nodes hold.
	truncated bool
}

// maxTableSize bounds an axis's stored interpolation weights; past it they are computed on each use.
const maxTableSize = 1 << 25

// NewMesh returns a mesh whose elements are shared among the ranks of world. It interpolates to well
// within the accuracy, or to round-off if that is zero.
func NewMesh(g *grid.Grid, elements, points []int, accuracy float64, world comm.Communicator) *Mesh {
	return newMesh(g, elements, points, make([]bool, len(points)), accuracy, world)
}

func newMesh(g *grid.Grid, elements, points []int, truncated []bool, accuracy float64, world comm.Communicator) *Mesh {
	m := &Mesh{
		Grid: g, Elements: elements, Points: points, Count: grid.Product(elements), Nodes: g.Components() * grid.Product(points),
		accuracy: accuracy, extents: slices.Clone(g.Shape), world: world,
	}
	m.first, m.last = comm.Share(world, m.Count)
	m.fronts = sync.OnceValue(m.eliminationOrder)
	m.axes = make([]axis, len(elements))
	for a, count := range elements {
		ax := &m.axes[a]
		ax.width = g.Lengths[a] / float64(count)
		ax.nodes, ax.weights, ax.derivative = lobatto(points[a], ax.width)
		ax.truncated = truncated[a]
		ax.stencil = m.newStencil(a)
		if ax.stencil == nil {
			m.tabulate(a)
		} else {
			m.extents[a] = ax.stencil.extent()
		}
	}
	m.oversampler = m.newOversampler()
	m.perUnit = grid.ForComponents(g, grid.Tabulate(points, 1, func(value float64, a, i int) float64 { return value / m.nodeScale(a, i) }))
	constant := grid.Tabulate(points, 1, func(value float64, a, i int) float64 {
		return value * math.Sqrt(m.axes[a].weights[i]/m.axes[a].width)
	})
	m.constant = dense.New(g.Components(), m.Nodes)
	for component := range m.constant.Rows {
		copy(m.constant.Row(component)[component*len(constant):], constant)
	}
	return m
}

// period returns the least number of elements that span a whole number of an axis's points.
func period(points, elements int) int {
	count := 1
	for count*points%elements != 0 {
		count++
	}
	return count
}

// tabulate stores an axis's interpolation matrices, if they are small enough.
func (m *Mesh) tabulate(a int) {
	n := m.Grid.Shape[a]
	count := period(n, m.Elements[a])
	if count*m.Points[a]*2*n > maxTableSize {
		return
	}
	m.axes[a].tables = make([]dense.Matrix, count)
	parallel.For(count, func(i int) {
		table := dense.New(m.Points[a], 2*n)
		m.fillInterpolation(table.Columns(0, n), a, i)
		table.Columns(n, 2*n).CopyFrom(table.Columns(0, n))
		m.axes[a].tables[i] = table
	})
}

// nodeScale trades an axis's factor √spacing for the node's √weight.
func (m *Mesh) nodeScale(a, node int) float64 {
	return math.Sqrt(m.axes[a].weights[node] * float64(m.Grid.Shape[a]) / m.Grid.Lengths[a])
}

func (m *Mesh) fillInterpolation(dst dense.Matrix, a, index int) {
	for i, x := range m.axes[a].nodes {
		grid.Cardinal(dst.Row(i), (float64(index)+x/m.axes[a].width)*float64(dst.Cols)/float64(m.Elements[a]))
		vec.Scale(m.nodeScale(a, i), dst.Row(i))
	}
	m.axes[a].truncate(dst)
}

// interpolation returns the Fourier interpolation along axis a to its index-th element.
func (m *Mesh) interpolation(a, index int) axisMap {
	inner := grid.Product(m.extents[a+1:])
	if s := m.axes[a].stencil; s != nil {
		return axisMap{matrix: s.weights[index%len(s.weights)], start: s.start(index), extent: m.extents[a], inner: inner}
	}
	return along(m.fourierMatrix(a, index), inner)
}

func (m *Mesh) fourierMatrix(a, index int) dense.Matrix {
	tables, n := m.axes[a].tables, m.Grid.Shape[a]
	if tables == nil {
		matrix := dense.New(m.Points[a], n)
		m.fillInterpolation(matrix, a, index)
		return matrix
	}
	base := index % len(tables)
	shift := (index - base) * n / m.Elements[a]
	return tables[base].Columns(n-shift, 2*n-shift)
}

// Box returns an element's lower corner, and its nodes' distances from it, per axis.
func (m *Mesh) Box(element int) (corner []float64, nodes [][]float64) {
	for a, ax := range m.axes {
		corner = append(corner, ax.width*float64(element/grid.Product(m.Elements[a+1:])%m.Elements[a]))
		nodes = append(nodes, ax.nodes)
	}
	return corner, nodes
}

// Weigh turns point values at an element's nodes into a function on it, up to a constant factor.
func (m *Mesh) Weigh(values dense.Matrix) {
	for i := range values.Rows {
		vec.Mul(values.Row(i), values.Row(i), m.constant.Row(0))
	}
}

// NarrowestSide returns the least distance between two opposite faces of an element.
func (m *Mesh) NarrowestSide() float64 {
	side := math.Inf(1)
	for a, count := range m.Elements {
		side = min(side, m.Grid.Height(a)/float64(count))
	}
	return side
}

// EachOwned calls body with each element of this rank, on all threads.
func (m *Mesh) EachOwned(body func(element int)) {
	parallel.For(m.last-m.first, func(i int) { body(m.first + i) })
}

func (m *Mesh) owner(element int) int { return ((element+1)*m.world.Size() - 1) / m.Count }

// next returns the element beyond the upper face on axis a: itself, if the axis has only one.
func (m *Mesh) next(element, a int) int {
	stride := grid.Product(m.Elements[a+1:])
	if element/stride%m.Elements[a] == m.Elements[a]-1 {
		return element - (m.Elements[a]-1)*stride
	}
	return element + stride
}

// shared is a set of matrices in one array, each written by one rank and then summed over all.
type shared struct {
	parts []dense.Matrix
	data  []float64
}

func newShared(count int, shape func(i int) (rows, cols int)) shared {
	total := 0
	for i := range count {
		rows, cols := shape(i)
		total += rows * cols
	}
	s := shared{make([]dense.Matrix, count), dense.Zeros(total)}
	for i, rest := 0, s.data; i < count; i++ {
		rows, cols := shape(i)
		s.parts[i], rest = dense.Wrap(rows, cols, rest), rest[rows*cols:]
	}
	return s
}
