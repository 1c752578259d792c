package scf

import (
	"slices"

	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

const (
	// farResidual is the density residual above which the inner loop is far from linear.
	farResidual = 0.05
	// maxBlended bounds the outputs that a blend holds.
	maxBlended = 40
)

// blend is the inner loop's way out of a nonlinear start, where whole electrons jump between wells
// and Anderson's secants mislead. With exchange fixed, the energy is convex in the density matrix
// and known exactly on convex combinations of the outputs. The next input is the density of the
// lowest one, which converges from any start (EDIIS; Kudin, Scuseria and Cancès, 2002).
type blend struct {
	densities, potentials [][]float64
	// linear holds each output's energy without the local potential, and weights its share.
	linear, weights []float64
	// coupling[k][l] is ∫ ρₖ v[ρₗ], with v the local potential of a density.
	coupling [][]float64
	// exhausted is set once further outputs cannot lower the energy, or there is no room for them.
	exhausted bool
}

// astray reports whether the last residuals are all large, and have failed to halve the best before.
func astray(residuals []float64) bool {
	const patience = 4
	return missedGain(residuals, patience, 0.5) && slices.Min(residuals[len(residuals)-patience:]) > farResidual
}

// add takes in an output density with its own local potential and its linear energy. The grid's
// quadrature weight turns dot products into integrals.
func (b *blend) add(density, potential []float64, linear, weight float64) {
	b.densities, b.potentials = append(b.densities, slices.Clone(density)), append(b.potentials, potential)
	b.linear, b.weights, b.coupling = append(b.linear, linear), append(b.weights, 0), append(b.coupling, nil)
	last := len(b.weights) - 1
	for k := range last {
		b.coupling[k] = append(b.coupling[k], weight*vec.Dot(b.densities[k], potential))
	}
	for _, other := range b.potentials {
		b.coupling[last] = append(b.coupling[last], weight*vec.Dot(density, other))
	}
	if last == 0 {
		b.weights[0] = 1
	}
}

// lowest writes the density of least energy. Weight moves from the output whose energy has the
// steepest slope to the one with the least, until the slopes of all that have any are equal.
func (b *blend) lowest(density []float64) {
	slopes := make([]float64, len(b.weights))
	moved := 0.0
	for range 20000 {
		for k := range slopes {
			slopes[k] = b.linear[k] + floats.Dot(b.coupling[k], b.weights)
		}
		to := floats.MinIdx(slopes)
		from := to
		for k, weight := range b.weights {
			if weight > 0 && slopes[k] > slopes[from] {
				from = k
			}
		}
		step, rise := b.weights[from], slopes[from]-slopes[to]
		if !(rise > 1e-9) {
			break
		}
		if curvature := b.coupling[to][to] - b.coupling[to][from] - b.coupling[from][to] + b.coupling[from][from]; rise < step*curvature {
			step = rise / curvature
		}
		b.weights[from], b.weights[to], moved = b.weights[from]-step, b.weights[to]+step, moved+step
	}
	b.exhausted = len(b.weights) >= maxBlended || len(b.weights) > 1 && moved < 1e-2
	clear(density)
	for k, weight := range b.weights {
		vec.Axpy(weight, b.densities[k], density)
	}
}
