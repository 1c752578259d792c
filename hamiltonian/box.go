package hamiltonian

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
)

const (
	// A density falls as exp(-2κr), with κ²c the highest level's depth. Exact exchange binds an atom's
	// last electron about exchangeBinding times as well as the pseudo-atom's local exchange does (H, C, O, Na).
	exchangeBinding = 2.4
	// anionDecay is κ, in 1/bohr, for an extra electron bound by 0.1 hartree, as in OH⁻ and Cl⁻.
	// It is also the least κ of any atom.
	anionDecay = 0.45
	// atomsAtFace is the number of atoms whose allowance a box may use up.
	atomsAtFace = 3
)

// InBox returns the model in a box about its atoms, with them moved to its centre. The box should
// cost the total about 30 hartree times the accuracy.
func (m Model) InBox(accuracy float64) Model {
	low, high := slices.Repeat([]float64{math.Inf(1)}, 3), slices.Repeat([]float64{math.Inf(-1)}, 3)
	decays := map[*Pseudopotential]float64{nil: anionDecay}
	for _, ion := range m.Ions {
		if _, known := decays[ion.Pseudopotential]; !known {
			decays[ion.Pseudopotential] = ion.Pseudopotential.decay(m.Kinetic)
		}
		decay := decays[ion.Pseudopotential]
		if m.NetCharge() > 0 {
			decay = anionDecay
		}
		margin := -math.Log(min(accuracy*atomEnergy*atomsAtFace, 0.01)) / (2 * decay)
		for axis, x := range ion.Position {
			low[axis], high[axis] = min(low[axis], x-margin), max(high[axis], x+margin)
		}
	}
	m.Lengths, m.Ions, m.Wells = make([]float64, 3), slices.Clone(m.Ions), slices.Clone(m.Wells)
	for axis := range m.Lengths {
		m.Lengths[axis] = math.Ceil(2*(high[axis]-low[axis])) / 2
	}
	centred := func(x []float64) []float64 {
		x = slices.Clone(x)
		for axis := range x {
			x[axis] += (m.Lengths[axis] - high[axis] - low[axis]) / 2
		}
		return x
	}
	for i, ion := range m.Ions {
		m.Ions[i].Position = centred(ion.Position)
	}
	for i, well := range m.Wells {
		m.Wells[i].Position = centred(well.Position)
	}
	return m
}

// decay estimates κ of the element's outermost orbital. The confinement lifts the pseudo-atom's
// levels, which errs towards a larger box.
func (p *Pseudopotential) decay(kinetic float64) float64 {
	atom, err := newPseudoAtom(p, kinetic)
	if err != nil {
		return anionDecay
	}
	highest := math.Inf(-1)
	for _, c := range atom.channels {
		for n, electrons := range c.electrons {
			if electrons > bondingElectrons {
				highest = max(highest, c.levels[n])
			}
		}
	}
	return max(math.Sqrt(max(-exchangeBinding*highest/kinetic, 0)), anionDecay)
}

// EdgeEnergy estimates, in hartree, what an isolated cell's faces change in the total. The orbitals
// are periodic, so there the tails from two sides add up, and gain about (c/2)∮ρ per bohr of decay.
func (s *System) EdgeEnergy(density []float64) (energy float64) {
	g := s.grid
	spacings := grid.Tabulate(g.Shape, 0.0, func(sum float64, axis, i int) float64 {
		if i == 0 && g.Shape[axis] > 1 {
			return sum + float64(g.Shape[axis])/g.Height(axis)
		}
		return sum
	})
	for i, inverse := range spacings {
		energy += s.Model.Kinetic / 2 * density[i] * inverse * g.Weight
	}
	return energy
}
