package hamiltonian

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/fft"
)

const (
	// atomEnergy, in hartree, is the order of an atom's total. It turns a relative accuracy into an energy.
	atomEnergy = 10
	// Levels err by about edgeShare of a Gaussian's squared amplitude at the grid's highest wave.
	edgeShare = 0.1
	// sparePoints keeps a few waves in a cell that is small beside its wells.
	sparePoints = 4
	// bisections finds a wave number to 1e-6 of its range.
	bisections = 20
)

// NarrowestWidth returns the least σ of the model's Gaussians, or +∞ if it has none.
func (m Model) NarrowestWidth() float64 {
	width := math.Inf(1)
	for _, well := range m.Wells {
		if well.Depth != 0 {
			width = min(width, well.Sigma)
		}
	}
	for _, ion := range m.Ions {
		if !ion.isPoint() {
			width = min(width, ion.Sigma)
		}
		if ion.Pseudopotential != nil {
			width = min(width, ion.Pseudopotential.narrowestWidth())
		}
	}
	return width
}

// HighestWave estimates the largest wave number at which the wanted states oscillate.
func (m Model) HighestWave() float64 {
	wave := m.Cell().FermiWave(m.mostStates() + m.EmptyStates)
	if m.Window != nil {
		wave = max(wave, math.Sqrt(max(m.Window[1], 0)/m.Kinetic))
	}
	// The Fermi-Dirac tail matters up to some 20 T above the Fermi level.
	return math.Sqrt(wave*wave + 20*m.Temperature/m.Kinetic)
}

// ChooseGrid returns a grid on which eigenvalues should have about the given relative accuracy. With
// atoms, the total should err by at most the accuracy times 10 hartree an atom.
//
// A Gaussian of width σ scatters a state to the wave G with amplitude exp(-G²σ²/2), and the
// eigenvalue errs by the square of what the grid drops. A deep well also squeezes its states to the
// oscillator length ℓ, with ℓ⁴ = 2c/V″, which then acts as a second width.
func (m Model) ChooseGrid(accuracy float64) []int {
	cell, wells := m.Cell(), m.relief()
	own := m.HighestWave()
	if m.Interacting {
		own *= 2 // the density holds products of states
	}
	excited := wells.depth / m.Kinetic
	if m.Window == nil {
		excited = min(excited, 2*wells.squeeze*math.Pow(float64(m.mostStates()+m.EmptyStates), 1/float64(cell.Dimensions())))
	}
	wave := math.Sqrt(own*own+excited) + math.Sqrt(-math.Log(accuracy)*(1/(wells.width*wells.width)+wells.squeeze))
	atomWave := max(m.waveForAtoms(accuracy*atomEnergy), m.waveForPoints(accuracy))
	shape := make([]int, cell.Dimensions())
	for axis := range shape {
		points := max(cell.PointsFor(axis, wave)+sparePoints, cell.PointsFor(axis, atomWave))
		shape[axis] = fft.GoodSize(int(min(math.Ceil(points), 1<<30)))
	}
	return shape
}

// waveForAtoms returns the least wave number that a grid must hold to lose at most the given energy
// an atom. It is zero without atoms.
func (m Model) waveForAtoms(loss float64) float64 {
	tails, _ := m.atomTails()
	low, high := 0.0, 0.0
	for _, tail := range tails {
		high = max(high, slices.Max(tail.waves))
	}
	for range bisections {
		middle := (low + high) / 2
		if totalLoss(tails, []float64{middle, middle, middle}) > loss {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// waveForPoints returns the least wave number beyond which point nuclei cost at most the given energy
// each. The waves beyond cost ρ ∫ (Z K̂)²/cG² dG/(2π)ᵈ, and the density at a nucleus is about Z at most.
func (m Model) waveForPoints(loss float64) float64 {
	const highest, ratio = 1e5, 1.02
	charge, d := 0.0, float64(len(m.Lengths))
	for _, ion := range m.Ions {
		if ion.isPoint() {
			charge = max(charge, math.Abs(ion.Charge))
		}
	}
	if charge == 0 {
		return 0
	}
	shell, wave := [...]float64{2, 2 * math.Pi, 4 * math.Pi}[len(m.Lengths)-1]/math.Pow(2*math.Pi, d), highest
	for ; loss > 0 && wave > 1/highest; wave /= ratio {
		potential := charge * m.Kernel.At(wave*wave)
		loss -= localOrbitalMargin * charge * potential * potential / m.Kinetic * shell * math.Pow(wave, d-2) * (ratio - 1)
	}
	return wave
}

func totalLoss(tails []atomTail, held []float64) (sum float64) {
	for _, tail := range tails {
		sum += tail.loss(held)
	}
	return sum
}

// GridError estimates, from the model alone, what its grid costs. The accuracy is relative, as that
// of ChooseGrid. The energy is the error in the total that is due to the atoms, in hartree.
func (m Model) GridError() (accuracy, energy float64) {
	cell, wells := m.Cell(), m.gaussianRelief() // the states themselves show what a field needs
	edge := cell.WaveHeld(m.Grid) * min(wells.width, 1/math.Sqrt(wells.squeeze))
	held := make([]float64, len(m.Grid))
	for axis, n := range m.Grid {
		held[axis] = float64(n) / cell.PointsFor(axis, 1)
	}
	tails, atoms := m.atomTails()
	loss := totalLoss(tails, held)
	return max(edgeShare*math.Exp(-edge*edge), loss/atomEnergy), loss * float64(atoms)
}
