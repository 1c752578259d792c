package hamiltonian

import (
	"github.com/gcalb/gcalb/internal/grid"
)

// Model is the physical problem, in atomic units, in a cell of one to three dimensions.
type Model struct {
	// Lengths holds the one to three sides of the cell.
	// An isolated model with atoms may leave them out: the engine then chooses a box and centres it.
	Lengths []float64
	// Lattice, if set, holds the cell's vectors as rows, and Lengths follows from it.
	Lattice [][]float64
	// KPoints holds the points per axis of a Γ-centred mesh. Nil means Γ alone. The result is that of
	// the cell repeated as often, per cell; States and the ions are those of one cell.
	KPoints []int
	// Isolated removes the periodic images of wells, ions and the interaction. There is no zero mode.
	Isolated bool
	// Grid holds the planewaves per axis. Nil leaves the choice to the engine.
	Grid []int
	// Interacting selects Hartree-Fock. Without it H = -cΔ + V and there is no SCF.
	Interacting bool
	// States is the trace of the projector.
	States int
	// Window, if it holds [a, b], selects the states in that interval instead (linear models only).
	Window []float64
	// Occupation is g, the electrons per state: 1 or 2. Zero means 1, or 2 with atoms.
	Occupation int
	// OddElectrons takes one electron from states that hold two each, as in a metal's primitive cell. It
	// needs a temperature.
	OddElectrons bool
	// Unrestricted gives each spin its own orbitals. States then counts the electrons, and Occupation is 1.
	Unrestricted bool
	// Magnetization is N↑ - N↓ of an unrestricted model. Nil means 0 or 1, or free at a finite temperature.
	Magnetization *int
	// EmptyStates is the number of empty levels to report in each channel, under the full operator.
	EmptyStates int
	// Kinetic is c in -cΔ. Zero means 1/2.
	Kinetic float64
	// ExchangeFraction is α. Zero gives reduced Hartree-Fock.
	ExchangeFraction float64
	// Functional adds semilocal exchange and correlation. ExchangeFraction must then be its ExactShare.
	Functional Functional
	// Temperature is the Fermi-Dirac temperature in hartree.
	Temperature float64
	Kernel      Kernel
	Wells       []Well
	// Ions holds the Gaussian nuclei and the atoms, in the order of their forces.
	Ions []Ion
	// Potential is tabulated on Grid in C order and adds to the wells. It may be nil.
	Potential []float64
	// Field adds a potential that is given at every point. It may be nil.
	Field Field
	// Terms adds the caller's own terms to an interacting model.
	Terms []Term
}

// Field is a potential as a function of position.
type Field interface {
	// Name identifies the function, so that a checkpoint of another model is refused.
	Name() string
	// At returns V at Cartesian coordinates from the cell's corner. It is never called from two goroutines at once.
	At(position []float64) float64
}

// Kernel is the interaction K̂(G) = 4π / (ε0 (|G|² + μ²)) for G ≠ 0.
type Kernel struct {
	Mu float64
	// Epsilon0 is ε0. Zero means 1.
	Epsilon0 float64
	// ZeroMode is K̂(0). Zero drops it; see also ExactZeroMode and MadelungZeroMode.
	ZeroMode float64
	// Neutralize adds a uniform background that cancels the cell's net charge, as in jellium.
	Neutralize bool
	// Form, if set, gives K̂(G) for G ≠ 0 in place of Mu and Epsilon0.
	Form KernelForm
}

// KernelForm is an isotropic interaction. It must be positive: the energy at fixed exchange bounds
// the true one only then.
type KernelForm interface {
	// Name identifies the form and its parameters, so that a checkpoint of another model is refused.
	Name() string
	// At returns K̂ at the given |G|² > 0.
	At(g2 float64) float64
}

// Well is the potential Depth · exp(-|x - Position|² / 2σ²), with its periodic images.
type Well struct {
	Depth, Sigma float64
	Position     []float64
}

// Ion is a Gaussian nucleus, or a point if Sigma is zero and the kernel is finite at 0. With a pseudopotential it is an atom, whose Charge is the valence
// and whose Sigma is r_loc.
type Ion struct {
	Charge, Sigma   float64
	Position        []float64
	Pseudopotential *Pseudopotential
}

// Pseudopotential holds the parameters of Goedecker, Teter and Hutter, Phys. Rev. B 54, 1703 (1996),
// in the form of Hartwigsen, Goedecker and Hutter, Phys. Rev. B 58, 3641 (1998).
type Pseudopotential struct {
	Element      string
	AtomicNumber int
	// Valence is the ionic charge Z.
	Valence int
	// Radius is r_loc.
	Radius float64
	// Local holds C1, C2, …: the local part is -Z erf(r/√2 r_loc)/r + exp(-r²/2r_loc²) Σ Cᵢ (r/r_loc)^(2i-2).
	Local []float64
	// Channels holds the separable part for l = 0, 1, 2.
	Channels []Channel
}

// Channel is one angular momentum of a separable pseudopotential, Σ |pᵢ⟩ hᵢⱼ ⟨pⱼ|.
type Channel struct {
	Radius float64
	// Coupling is the full symmetric matrix h, of order 0 to 3.
	Coupling [][]float64
}

// At returns an atom with this pseudopotential.
func (p *Pseudopotential) At(position []float64) Ion {
	return Ion{Charge: float64(p.Valence), Sigma: p.Radius, Position: position, Pseudopotential: p}
}

// Cell returns the model's cell.
func (m Model) Cell() Cell {
	cell := grid.Box(m.Lengths)
	if m.Lattice != nil {
		cell = grid.NewCell(m.Lattice)
	}
	cell.Isolated = m.Isolated
	return cell
}

// HasAtoms reports whether any ion has a pseudopotential.
func (m Model) HasAtoms() bool {
	for _, ion := range m.Ions {
		if ion.Pseudopotential != nil {
			return true
		}
	}
	return false
}

// Electrons returns the number of electrons in the cell.
func (m Model) Electrons() float64 {
	if m.OddElectrons {
		return float64(m.Occupation*m.States - 1)
	}
	return float64(m.Occupation * m.States)
}

func (m Model) hasExchange() bool { return m.Interacting && m.ExchangeFraction != 0 }

// spins returns how many electrons share a level's orbital, or would if the spins were alike.
func (m Model) spins() float64 {
	if m.Unrestricted {
		return 2
	}
	return float64(m.Occupation)
}
