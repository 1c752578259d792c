package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// The start's clouds are wider than their ions' charge by these factors. A nucleus's must be wider
// for it to bind, and valence shells reach about three times r_loc.
const nucleusWidening, atomWidening = 1.3, 3

// slaterScale makes local exchange order the levels as exact exchange does (shown on silicon).
const slaterScale = 1.2

// StartDensity returns a guess: a cloud about each ion.
func (s *System) StartDensity() []float64 {
	density := make([]float64, s.grid.Size)
	for _, ion := range s.Model.Ions {
		widening := nucleusWidening
		if ion.Pseudopotential != nil {
			widening = atomWidening
		}
		ion.charge(widening).addTo(s.grid, density)
	}
	if floats.Sum(density) >= 0 {
		clear(density)
		floats.AddConst(1, density)
	}
	vec.Scale(s.Model.electrons()/(floats.Sum(density)*s.grid.Weight), density)
	return density
}

// AddLocalExchange adds Slater's local exchange potential to a 3D Coulomb model's potential, as a
// start for Hartree-Fock: a Hartree start can fill the wrong levels. Other models are left as they are.
func (s *System) AddLocalExchange(potential, density []float64) {
	m := s.Model
	if s.grid.Dimensions() != 3 || !m.Kernel.IsCoulomb() || m.ExchangeFraction == 0 {
		return
	}
	scale := slaterScale * m.ExchangeFraction / m.Kernel.Epsilon0
	for i, rho := range density {
		potential[i] -= scale * math.Cbrt(6/math.Pi*max(rho, 0)/float64(m.Occupation))
	}
}
