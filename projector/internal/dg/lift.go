package dg

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// BasisFrom is NewBasis for the rows of a block on any grid of the cell. On a coarser grid than the
// mesh's, polynomials through the given points per axis must hold them. One node more integrates
// their products exactly, so the singular vectors and the Laplacian need no others.
func (m *Mesh) BasisFrom(ctx context.Context, g *grid.Grid, points []int, block dense.Matrix, keep func(element int, singular []float64) int) (*Basis, error) {
	low := m
	if g != m.Grid {
		fewer, truncated := slices.Clone(m.Points), make([]bool, len(points))
		for a, count := range points {
			if count+1 < fewer[a] {
				fewer[a], truncated[a] = count+1, true
			}
		}
		low = newMesh(g, m.Elements, fewer, truncated, m.accuracy, m.world)
	}
	return m.newBasis(ctx, low, func(visit Visit) { low.Scatter(ctx, block, visit) }, keep)
}

// truncate removes the highest Legendre polynomial from the columns of an interpolation matrix, if the
// axis asks for that. As √weight · value it only alternates in sign.
func (ax *axis) truncate(matrix dense.Matrix) {
	if !ax.truncated {
		return
	}
	highest := make([]float64, matrix.Cols)
	for i := range matrix.Rows {
		vec.Axpy(float64(1-2*(i&1)), matrix.Row(i), highest)
	}
	for i := range matrix.Rows {
		vec.Axpy(float64(2*(i&1)-1)/float64(matrix.Rows), highest, matrix.Row(i))
	}
}

// lift takes polynomials on an element to more nodes, one axis after another.
type lift []axisMap

func (m *Mesh) liftFrom(low *Mesh) (l lift) {
	for a, count := range slices.Backward(low.Points) {
		if count != m.Points[a] {
			l = append(l, along(lagrange(count, m.Points[a]), grid.Product(m.Points[a+1:])))
		}
	}
	return l
}

func (l lift) apply(dst, src dense.Matrix) {
	switch len(l) {
	case 0:
		dst.CopyFrom(src)
	case 1:
		l[0].apply(dst, src)
	default:
		image := l[0].borrowImage(src)
		defer dense.Release(image)
		l[0].apply(image, src)
		l[1:].apply(dst, image)
	}
}
