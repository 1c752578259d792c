package hamiltonian

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
)

// The start's clouds are wider than their ions' charge by these factors. A nucleus's must be wider
// for it to bind, and valence shells reach about three times r_loc.
const nucleusWidening, atomWidening = 1.3, 3

// pointCloud stands in for the width of a point nucleus, in bohr.
const pointCloud = 1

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
		ion.Sigma = cmp.Or(ion.Sigma, pointCloud)
		ion.charge(widening).addTo(s.grid, density)
	}
	if floats.Sum(density) >= 0 {
		clear(density)
		floats.AddConst(1, density)
	}
	vec.Scale(s.Model.Electrons()/(floats.Sum(density)*s.grid.Weight), density)
	return density
}

// AddLocalExchange adds a local exchange potential to a potential, as a start for Hartree-Fock. In a
// 3D Coulomb model a Hartree start can fill the wrong levels, and in a local system its narrow gap
// would make the orbitals wide. In an isolated cell an electron's own repulsion could unbind it, so Fermi
// and Amaldi's share of the Hartree potential is taken off. Other models are left as they are.
func (s *System) AddLocalExchange(potential, density []float64) {
	m := s.Model
	switch {
	case m.ExchangeFraction == 0:
	case s.grid.Dimensions() == 3 && m.Kernel.IsCoulomb():
		scale := slaterScale * m.ExchangeFraction / m.Kernel.Epsilon0
		for i, rho := range density {
			potential[i] -= scale * math.Cbrt(6/math.Pi*max(rho, 0)/m.spins())
		}
	case m.Isolated:
		vec.Axpy(-m.ExchangeFraction/m.Electrons(), s.kernel.potential(density), potential)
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
	fermiWave := func(rho float64) float64 { return math.Pow(max(rho, 0)/m.spins()/ball, 1/float64(d)) }
	overlap := [...]func(x float64) float64{
		func(x float64) float64 { return 1 - x },
		func(x float64) float64 { return 2 / math.Pi * (math.Acos(x) - x*math.Sqrt(1-x*x)) },
		func(x float64) float64 { return 1 - 1.5*x + 0.5*x*x*x },
	}[d-1]
	// Waves much longer than the electrons' spacing shift all levels alike, and may diverge.
	longest, spacing := s.grid.FermiWave(m.mostStates())/4, fermiWave(floats.Max(density))/(nodes-1)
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

// SpinSeed returns a potential that lets the two spins part, when added for one and subtracted for
// the other. It is the exchange of an electron on each ion, with the sign opposite to that of the
// nearest ion before it. Without two ions it is that of a smooth random spin density.
func (s *System) SpinSeed(seed uint64) []float64 {
	m, spins := s.Model, dense.New(1, s.grid.Size)
	if len(m.Ions) < 2 {
		s.grid.SmoothNoise(spins, s.grid.FermiWave(m.States), seed, 0)
		vec.Scale(1/(floats.Norm(spins.Row(0), 1)*s.grid.Weight), spins.Row(0))
	}
	positions, signs, nearest := make([][]float64, len(m.Ions)), make([]float64, len(m.Ions)), make([]int, len(m.Ions))
	distances := slices.Repeat([]float64{math.Inf(1)}, len(m.Ions))
	for i, ion := range m.Ions {
		positions[i], nearest[i] = ion.Position, max(i-1, 0)
	}
	if len(m.Ions) >= 2 {
		spacing := math.Pow(s.grid.Volume/float64(len(m.Ions)), 1/float64(s.grid.Dimensions()))
		eachNeighbour(s.grid.Cell, positions, 2*spacing, func(i, j int, offset []float64) {
			if distance := floats.Norm(offset, 2); j < i && distance < distances[i] {
				nearest[i], distances[i] = j, distance
			}
		})
		for i, ion := range m.Ions {
			signs[i] = cmp.Or(-signs[nearest[i]], 1)
			Ion{Charge: signs[i], Sigma: max(nucleusWidening*ion.Sigma, pointCloud), Position: ion.Position}.charge(1).addTo(s.grid, spins.Row(0))
		}
	}
	potential := s.kernel.potential(spins.Row(0))
	vec.Scale(seedShare, potential)
	return potential
}

// seedShare is enough of an electron's potential to outweigh the hopping across a stretched bond.
const seedShare = 0.2
