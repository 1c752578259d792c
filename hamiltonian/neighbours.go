package hamiltonian

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
	"gonum.org/v1/gonum/floats"
)

// eachNeighbour visits once each ordered pair of points, a point with itself included, that may have
// images within reach of each other. The offset is xᵢ - xⱼ, wrapped into the cell about the origin.
// It sweeps along the longest axis, so that pairs far apart on it cost nothing.
func eachNeighbour(cell Cell, points [][]float64, reach float64, visit func(i, j int, offset []float64)) {
	d, n, reciprocal := cell.Dimensions(), len(points), cell.Reciprocal()
	axis := floats.MinIdx(reciprocal.Lengths)
	fractions, order := make([]grid.Vector, n), make([]int, n)
	for i, point := range points {
		order[i] = i
		for a := range d {
			dual := reciprocal.Vector(a)
			fraction := floats.Dot(point, dual[:d]) / (2 * math.Pi)
			fractions[i][a] = fraction - math.Floor(fraction)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(fractions[i][axis], fractions[j][axis]) })
	offset := make([]float64, d)
	pair := func(i, j int) {
		clear(offset)
		for a := range d {
			fraction, vector := fractions[i][a]-fractions[j][a], cell.Vector(a)
			floats.AddScaled(offset, fraction-math.Round(fraction), vector[:d])
		}
		visit(i, j, offset)
	}
	bound := reach * reciprocal.Lengths[axis] / (2 * math.Pi)
	for rank, i := range order {
		pair(i, i)
		// The later points that are near directly, and then those that are near across the cell's face.
		next := rank + 1
		for ; next < n && fractions[order[next]][axis]-fractions[i][axis] <= bound; next++ {
			pair(i, order[next])
			pair(order[next], i)
		}
		for last := n - 1; last >= next && 1+fractions[i][axis]-fractions[order[last]][axis] <= bound; last-- {
			pair(i, order[last])
			pair(order[last], i)
		}
	}
}
