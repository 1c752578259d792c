package scf

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
)

// SettingError reports a setting with which a problem cannot be solved.
type SettingError = projector.SettingError

// maxGridPoints keeps sizes from overflowing. No machine holds a block of states on such a grid.
const maxGridPoints = 1 << 34

func refuse(key, format string, args ...any) error {
	return &SettingError{Key: key, Reason: fmt.Sprintf(format, args...)}
}

func checkModel(m hamiltonian.Model) error {
	switch d := len(m.Lengths); {
	case m.Lattice != nil && !(isSquare(m.Lattice) && m.Cell().Volume > leastSkewVolume*grid.Product(m.Lengths)):
		return refuse("cell.lattice", "needs 1 to 3 independent vectors, with as many coordinates each")
	case d < 1 || d > 3 || !(slices.Min(m.Lengths) > 0) || !finite(m.Lengths):
		return refuse("cell.lengths", "needs 1 to 3 positive sides")
	case m.Window != nil && (m.Interacting || m.States != 0 || len(m.Window) != 2 || !(m.Window[0] < m.Window[1])):
		return refuse("model.window", "needs [a, b] with a < b, in a linear model without model.states")
	case m.Window != nil && m.EmptyStates > 0:
		return refuse("model.empty_states", "a window has none; widen it")
	case m.Window == nil && m.States < 1:
		return refuse("model.states", "needs at least 1")
	case m.Occupation != 1 && m.Occupation != 2:
		return refuse("model.occupation", "a state holds 1 or 2 electrons, not %d", m.Occupation)
	case !m.Interacting && (len(m.Ions) > 0 || m.Temperature > 0 || len(m.Terms) > 0):
		return refuse("model.kind", "a linear model has no ions, no temperature and no terms of the caller's")
	case slices.Contains(m.Terms, nil):
		return refuse("model", "one of the terms is nil")
	case m.HasAtoms() && (d != 3 || !m.Kernel.IsCoulomb() || m.Kernel.Epsilon0 != 1):
		return refuse("atoms", "need three dimensions and the plain Coulomb kernel")
	case m.Potential != nil && m.Grid == nil:
		return refuse("cell.grid", "is needed with a tabulated potential")
	case !finite([]float64{m.Kernel.ZeroMode}):
		return refuse("kernel.zero_mode", "is not finite")
	}
	return cmp.Or(
		notNegative("model.kinetic", m.Kinetic), notNegative("model.temperature", m.Temperature),
		notNegative("model.exchange_fraction", m.ExchangeFraction),
		notNegative("kernel.mu", m.Kernel.Mu), notNegative("kernel.epsilon0", m.Kernel.Epsilon0), checkCentres(m),
		notNegative("model.empty_states", m.EmptyStates), checkSpin(m), checkKernel(m), checkKPoints(m), checkFunctional(m))
}

// leastSkewVolume is the least volume of a cell, over that of a box with its sides.
const leastSkewVolume = 1e-6

func isSquare(lattice [][]float64) bool {
	d := len(lattice)
	return d >= 1 && d <= 3 && !slices.ContainsFunc(lattice, func(row []float64) bool { return len(row) != d })
}

// mostKPoints keeps the list of channels small. Exchange grows as its square.
const mostKPoints = 1 << 16

func checkKPoints(m hamiltonian.Model) error {
	switch {
	case m.KPoints == nil:
	case len(m.KPoints) != len(m.Lengths) || slices.Min(m.KPoints) < 1 || product(m.KPoints) > mostKPoints:
		return refuse("cell.kpoints", "needs a positive number for each axis, and at most %d points in all", mostKPoints)
	case m.Isolated || m.Window != nil || len(m.Terms) > 0:
		return refuse("cell.kpoints", "needs a periodic cell, no window and no terms of the caller's")
	}
	return nil
}

func checkFunctional(m hamiltonian.Model) error {
	switch {
	case m.Functional == "":
		return nil
	case !m.Interacting || len(m.Lengths) != 3 || !m.Kernel.IsCoulomb() || m.Kernel.Epsilon0 != 1 || m.Kinetic != 0.5:
		return refuse("model.functional", "needs electrons in three dimensions: the plain Coulomb kernel, and model.kinetic = 0.5")
	case m.Occupation != 2 && !m.Unrestricted:
		return refuse("model.functional", `needs spin: model.occupation = 2, or model.spin = "unrestricted"`)
	case m.ExchangeFraction != m.Functional.ExactShare():
		return refuse("model.exchange_fraction", "is %v for %s", m.Functional.ExactShare(), m.Functional)
	}
	return oneOf("model.functional", m.Functional, hamiltonian.LDA, hamiltonian.PBE, hamiltonian.PBE0, hamiltonian.HSE06)
}

func checkSpin(m hamiltonian.Model) error {
	switch excess := m.Magnetization; {
	case !m.Unrestricted && excess != nil:
		return refuse("model.magnetization", `needs model.spin = "unrestricted"`)
	case m.OddElectrons && (m.Occupation != 2 || !(m.Temperature > 0)):
		return refuse("model.electrons", "an odd count in closed shells needs model.temperature")
	case m.Unrestricted && !m.Interacting:
		return refuse("model.spin", "a linear model has the same orbitals for both spins")
	case m.Unrestricted && m.Occupation != 1:
		return refuse("model.occupation", "an unrestricted state holds one electron")
	case excess != nil && (max(*excess, -*excess) > m.States || (m.States+*excess)%2 != 0):
		return refuse("model.magnetization", "N↑ - N↓ cannot be %d with %d electrons", *excess, m.States)
	}
	return nil
}

func checkKernel(m hamiltonian.Model) error {
	d := len(m.Lengths)
	soft, isSoft := m.Kernel.Form.(hamiltonian.SoftCoulomb)
	switch {
	case !m.Interacting:
	case isSoft && (soft.Dimensions != d || !(soft.Epsilon0 > 0) || !(soft.Softening >= 0) || !finite([]float64{soft.Epsilon0, soft.Softening})):
		return refuse("kernel.form", "needs the cell's dimensions, a positive ε0 and a softening that is not negative")
	case isSoft && d == 1 && soft.Softening == 0:
		return refuse("kernel.form", "1/r cannot be integrated in one dimension; soften it")
	case m.Isolated && !m.Kernel.Decays(d):
		return refuse("cell.boundary", `an isolated cell needs a kernel that is known to decay: set kernel.mu, or kernel.form to "coulomb" or "soft-coulomb"`)
	case m.Isolated && (m.Kernel.ZeroMode != 0 || m.Kernel.Neutralize):
		return refuse("kernel.zero_mode", "an isolated cell has no zero mode and no background")
	case slices.ContainsFunc(m.Ions, func(ion hamiltonian.Ion) bool { return ion.Sigma == 0 }) && !m.Kernel.FiniteAtZero(d):
		return refuse("nuclei.sigma", "a point nucleus needs a kernel that is finite at 0: soft Coulomb, or Yukawa's in 1D with μ > 0")
	}
	return nil
}

// checkUnboxed checks what the choice of a box rests on.
func checkUnboxed(m hamiltonian.Model) error {
	if m.Grid != nil || m.Potential != nil || m.Field != nil {
		return refuse("cell.lengths", "is needed with a grid, a table or a formula")
	}
	m.Lengths = []float64{1, 1, 1}
	return checkModel(m)
}

// quickPoints is the size of a grid up to which Resolve evaluates a field. Solve does on any.
const quickPoints = 1 << 18

func checkField(m hamiltonian.Model, mostPoints float64) error {
	if m.Field == nil || product(m.Grid) > mostPoints {
		return nil
	}
	g := grid.New(m.Cell(), m.Grid)
	for i := range g.Size {
		if value := m.Field.At(g.Position(i)); !finite([]float64{value}) {
			return refuse("potential.formula", "is %v at the grid point %.6g bohr", value, g.Position(i))
		}
	}
	return nil
}

func checkCentres(m hamiltonian.Model) error {
	d := m.Cell().Dimensions()
	sound := func(strength, sigma float64, position []float64) bool {
		return len(position) == d && sigma >= 0 && finite(position) && finite([]float64{strength, sigma})
	}
	for _, well := range m.Wells {
		if !sound(well.Depth, well.Sigma, well.Position) || well.Sigma == 0 {
			return refuse("wells", "each needs a finite depth, a positive sigma and %d coordinates", d)
		}
	}
	for _, ion := range m.Ions {
		if !sound(ion.Charge, ion.Sigma, ion.Position) || ion.Pseudopotential != nil && len(ion.Pseudopotential.Channels) > 3 {
			return refuse("nuclei", "each needs a finite charge, a sigma that is not negative, %d coordinates and no projector beyond l = 2", d)
		}
	}
	return nil
}

// checkSettings sees the settings as given, where zero leaves the choice to the engine.
func checkSettings(p Problem) error {
	s, method := p.SCF, p.Projector
	if method.Solver == projector.Local && cmp.Or(method.Method, projector.GCALB) == projector.GCALB && s.Exchange == Full {
		return refuse("scf.exchange", `the "local" solver needs the compressed operator`)
	}
	if method.Solver == projector.Local && p.Model.Isolated && p.Model.Interacting {
		return refuse("projector.solver", `"local" needs a periodic cell`)
	}
	return cmp.Or(
		oneOf("projector.solver", method.Solver, projector.Diagonalize, projector.Local),
		oneOf("scf.exchange", s.Exchange, ACE, Full),
		oneOf("scf.outer", s.Outer, DIIS, FixedPoint),
		oneOf("scf.stability", s.Stability, FollowInstability, CheckStability, SkipStability), notNegative("scf.starts", s.Starts),
		oneOf("mixing.preconditioner", p.Mixing.Preconditioner, mixing.None, mixing.Kerker),
		notNegative("scf.tolerance", s.Tolerance), notNegative("scf.inner_tolerance", s.InnerTolerance),
		notNegative("scf.max_outer", s.MaxOuter), notNegative("scf.max_inner", s.MaxInner),
		notNegative("mixing.beta", p.Mixing.Beta), notNegative("mixing.history", p.Mixing.History),
		notNegative("projector.accuracy", method.Accuracy), notNegative("projector.basis_per_element", method.BasisPerElement),
		notNegative("projector.poles", method.Poles), notNegative("projector.gap", method.Gap),
		notNegative("projector.tolerance", method.Tolerance), notNegative("projector.oversampling", *cmp.Or(method.Oversampling, new(0))))
}

func oneOf[Word ~string](key string, given Word, choices ...Word) error {
	if given == "" || slices.Contains(choices, given) {
		return nil
	}
	return refuse(key, "%q is none of %q", given, choices)
}

func notNegative[T int | float64](key string, value T) error {
	if value >= 0 && !math.IsInf(float64(value), 1) {
		return nil
	}
	return refuse(key, "must be finite and not negative, not %v", value)
}

func checkGrid(m hamiltonian.Model) error {
	if len(m.Grid) != len(m.Lengths) || slices.Min(m.Grid) < 1 {
		return refuse("cell.grid", "needs a positive number for each axis")
	}
	switch size := product(m.Grid); {
	case size > maxGridPoints:
		return refuse("cell.grid", "%v is beyond any machine; widen the narrowest feature or ask for less accuracy", m.Grid)
	case float64(mostStates(m)) > size:
		return refuse("model.states", "%d states do not fit on %.0f grid points", m.States, size)
	case m.EmptyStates > 0 && float64(mostStates(m))+float64(m.EmptyStates) > size:
		return refuse("model.empty_states", "%d more states do not fit on %.0f grid points", m.EmptyStates, size)
	case m.Potential != nil && float64(len(m.Potential)) != size:
		return refuse("potential.file", "has %d values for %.0f grid points", len(m.Potential), size)
	case !finite(m.Potential):
		return refuse("potential.file", "has a value that is not finite")
	}
	return nil
}

// product multiplies counts without overflow.
func product(counts []int) float64 {
	result := 1.0
	for _, count := range counts {
		result *= float64(count)
	}
	return result
}
