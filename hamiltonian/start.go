package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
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

// AddLocalExchange adds a local exchange potential to a potential, as a start for Hartree-Fock. In a
// 3D Coulomb model a Hartree start can fill the wrong levels, and in a local system its narrow gap
// would make the orbitals wide. Other models are left as they are.
func (s *System) AddLocalExchange(potential, density []float64) {
	m := s.Model
	switch {
	case m.ExchangeFraction == 0:
	case s.grid.Dimensions() == 3 && m.Kernel.IsCoulomb():
		scale := slaterScale * m.ExchangeFraction / m.Kernel.Epsilon0
		for i, rho := range density {
			potential[i] -= scale * math.Cbrt(6/math.Pi*max(rho, 0)/float64(m.Occupation))
		}
	case s.local != nil && (s.grid.Dimensions() > 1 || !m.Kernel.IsCoulomb()): // whose gas has no finite exchange
		s.addGasExchange(potential, density)
	}
}

// addGasExchange adds the exchange potential of a uniform gas of the local density, for any kernel.
// The gas's mean level shift is -α ∫ K̂(q) h(q/2k_F) dq/(2π)ᵈ, with h the overlap of two Fermi balls,
// and a Coulomb gas's potential is two thirds of that.
func (s *System) addGasExchange(potential, density []float64) {
	const nodes, steps = 48, 64
	m, d := s.Model, s.grid.Dimensions()
	ball := [...]float64{2, math.Pi, 4 * math.Pi / 3}[d-1] / math.Pow(2*math.Pi, float64(d))
	fermiWave := func(rho float64) float64 { return math.Pow(max(rho, 0)/float64(m.Occupation)/ball, 1/float64(d)) }
	overlap := [...]func(x float64) float64{
		func(x float64) float64 { return 1 - x },
		func(x float64) float64 { return 2 / math.Pi * (math.Acos(x) - x*math.Sqrt(1-x*x)) },
		func(x float64) float64 { return 1 - 1.5*x + 0.5*x*x*x },
	}[d-1]
	// Waves much longer than the electrons' spacing shift all levels alike, and may diverge.
	longest, spacing := s.grid.FermiWave(m.States)/4, fermiWave(floats.Max(density))/(nodes-1)
	var waves, shifts []float64
	for node := range nodes {
		wave, shift := float64(node)*spacing, 0.0
		for step := range steps {
			x := (float64(step) + 0.5) / steps
			q := max(2*wave*x, longest)
			shift += m.Kernel.At(q*q) * overlap(x) * float64(d) * math.Pow(x, float64(d-1)) / steps
		}
		waves, shifts = append(waves, wave), append(shifts, shift*ball*math.Pow(2*wave, float64(d)))
	}
	var table interp.PiecewiseLinear
	if table.Fit(waves, shifts) != nil {
		return
	}
	for i, rho := range density {
		potential[i] -= slaterScale * 2 / 3 * m.ExchangeFraction * table.Predict(fermiWave(rho))
	}
}
