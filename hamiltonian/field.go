package hamiltonian

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
)

// probePoints holds, by dimension, the points an axis on which a field is looked at to choose the grid.
var probePoints = [...]int{4096, 256, 40}

// statesMargin times the states, and as many more, fill the part of a field that counts as within their reach.
const statesMargin = 10

// fieldRelief measures the field where the states can be, by differences. A Gaussian of width σ has
// a fourth derivative of 3/σ² times its second, which gives any field a width.
func (m Model) fieldRelief() relief {
	cell := m.Cell()
	d := cell.Dimensions()
	g := grid.New(cell, slices.Repeat([]int{probePoints[d-1]}, d))
	values := make([]float64, g.Size)
	for i := range values {
		if values[i] = m.Field.At(g.Position(i)); math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return relief{width: math.Inf(1)} // the model is refused, if its own grid has such a point
		}
	}
	lowest, top := slices.Min(values), m.levelHolding(g, values, float64(statesMargin*(m.States+m.EmptyStates+1)))
	var second, fourth float64
	for axis, stride := d-1, 1; axis >= 0; axis, stride = axis-1, stride*probePoints[d-1] {
		n := g.Shape[axis]
		h2 := math.Pow(g.Lengths[axis]/float64(n), 2)
		for i, v := range values {
			if at := i / stride % n; at >= 2 && at < n-2 && v <= top {
				inner, outer := values[i-stride]+values[i+stride], values[i-2*stride]+values[i+2*stride]
				noise := 100 * 1e-16 * (math.Abs(outer) + math.Abs(v))
				second, fourth = max(second, math.Abs(inner-2*v)/h2), max(fourth, (math.Abs(outer-4*inner+6*v)-noise)/(h2*h2))
			}
		}
	}
	r := relief{width: math.Inf(1), depth: min(top, slices.Max(values)) - lowest, squeeze: math.Sqrt(second / (2 * m.Kinetic))}
	if fourth > 0 {
		r.width = math.Sqrt(3 * second / fourth)
	}
	return r
}

// levelHolding returns the energy below which a potential has that many states, by Weyl's law.
func (m Model) levelHolding(g *Grid, values []float64, states float64) float64 {
	d := g.Dimensions()
	phaseSpace := g.Weight * [...]float64{1 / math.Pi, 1 / (4 * math.Pi), 1 / (6 * math.Pi * math.Pi)}[d-1]
	lowest := slices.Min(values)
	for height := m.Kinetic * math.Pow(g.FermiWave(1), 2); ; height *= 1.5 {
		count := 0.0
		for _, v := range values {
			if excess := lowest + height - v; excess > 0 {
				count += phaseSpace * math.Pow(excess/m.Kinetic, float64(d)/2)
			}
		}
		if !(count < states) {
			return lowest + height
		}
	}
}
