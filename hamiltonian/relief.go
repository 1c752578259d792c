package hamiltonian

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// overlapWidths is the distance, in σ, beyond which a Gaussian adds under 1e-3 of itself to another.
const overlapWidths = 3.8

// relief describes the potential of the field, the wells and the Gaussian nuclei, where those that overlap add up.
type relief struct {
	// width is the least σ, or +∞, and depth the greatest depth.
	width, depth float64
	// squeeze is 1/ℓ² = √(V″/2c) at the greatest curvature.
	squeeze float64
}

func (m Model) relief() relief {
	r := m.gaussianRelief()
	if m.Field == nil {
		return r
	}
	field := m.fieldRelief()
	return relief{min(r.width, field.width), r.depth + field.depth, math.Hypot(r.squeeze, field.squeeze)}
}

func (m Model) gaussianRelief() relief {
	type source struct{ sigma, depth, curvature float64 }
	var sources []source
	var centres [][]float64
	for _, well := range m.Wells {
		if well.Depth != 0 {
			sources = append(sources, source{well.Sigma, max(-well.Depth, 0), math.Abs(well.Depth) / (well.Sigma * well.Sigma)})
			centres = append(centres, well.Position)
		}
	}
	for _, ion := range m.Ions {
		if ion.Pseudopotential == nil && !ion.isPoint() {
			// By Poisson's equation, the curvature follows the charge density.
			peak := math.Abs(ion.charge(1).terms[0].coefficient)
			sources = append(sources, source{ion.Sigma, 0, m.Kernel.strength() * peak / float64(len(ion.Position))})
			centres = append(centres, ion.Position)
		}
	}
	r, reach := relief{width: math.Inf(1)}, 0.0
	if len(sources) == 0 {
		return r
	}
	for _, s := range sources {
		r.width, reach = min(r.width, s.sigma), max(reach, overlapWidths*s.sigma)
	}
	// Only the nearest image counts: a Gaussian that meets many of its own is flat.
	depths, curvatures := make([]float64, len(sources)), make([]float64, len(sources))
	eachNeighbour(m.Cell(), centres, reach, func(i, j int, offset []float64) {
		s := sources[j]
		if t2 := floats.Dot(offset, offset) / (s.sigma * s.sigma); t2 < overlapWidths*overlapWidths {
			share := math.Exp(-t2 / 2)
			depths[i] += share * s.depth
			curvatures[i] += share * s.curvature
		}
	})
	r.depth, r.squeeze = floats.Max(depths), math.Sqrt(floats.Max(curvatures)/(2*m.Kinetic))
	return r
}
