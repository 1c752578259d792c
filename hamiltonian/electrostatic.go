package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// The electrostatic term: E = ½ ∬ (ρ + m) K (ρ + m), with m the negative Gaussian nuclear charge.

// charge returns the ion's part of m, widened by the given factor.
func (ion Ion) charge(widening float64) gaussian {
	sigma := widening * ion.Sigma
	height := -ion.Charge / math.Pow(2*math.Pi*sigma*sigma, float64(len(ion.Position))/2)
	return gaussian{ion.Position, sigma, polynomial{{coefficient: height}}, ion.Pseudopotential != nil}
}

// electrostatics returns the potential K*(ρ + m) and the energy.
func (s *System) electrostatics(density []float64) (potential []float64, energy float64) {
	potential = make([]float64, s.grid.Size)
	vec.Combine(potential, 1, density, 1, s.nuclear)
	// The zero mode can be 1e5 times any other, so it stays out of the transform's round-off.
	uniform := s.Model.Kernel.ZeroMode * s.netCharge() / s.grid.Volume
	s.grid.Convolve(potential, s.kernel)
	floats.AddConst(uniform, potential)
	return potential, (vec.Dot(potential, density) + vec.Dot(potential, s.nuclear)) * s.grid.Weight / 2
}

// netCharge returns ∫(ρ + m).
func (s *System) netCharge() float64 {
	return s.electrons() + floats.SumCompensated(s.nuclear)*s.grid.Weight
}

// pointIons returns what the energy gains when the nuclei count as points, and adds the forces of
// that to forces, if given: the pairs' erfc overlap less each Gaussian's self-energy.
func (s *System) pointIons(forces [][]float64) float64 {
	if !s.Model.HasAtoms() {
		return 0
	}
	energy, net := 0.0, s.netCharge()
	offset := make([]float64, 3)
	for i, a := range s.Model.Ions {
		energy -= a.Charge * a.Charge / (2 * math.Sqrt(math.Pi) * a.Sigma)
		// A charged cell's background feels the difference between a point and a Gaussian.
		energy += net * 2 * math.Pi * a.Charge * a.Sigma * a.Sigma / s.grid.Volume
		for _, b := range s.Model.Ions {
			width := math.Sqrt2 * math.Hypot(a.Sigma, b.Sigma)
			floats.SubTo(offset, a.Position, b.Position)
			s.grid.EachImage(offset, 6.2*width, func(image [3]float64, r float64) {
				pair := a.Charge * b.Charge * math.Erfc(r/width) / r
				energy += pair / 2
				if forces != nil {
					push := pair + a.Charge*b.Charge*2/(math.Sqrt(math.Pi)*width)*math.Exp(-r*r/(width*width))
					vec.Axpy(push/(r*r), image[:], forces[i])
				}
			})
		}
	}
	return energy
}
