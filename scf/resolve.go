package scf

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
)

// SettingError reports a setting with which a problem cannot be solved.
type SettingError = projector.SettingError

// maxGridPoints keeps sizes from overflowing. No machine holds a block of states on such a grid.
const maxGridPoints = 1 << 34

// Resolve checks a problem and fills in the defaults and the engine's choices. It computes nothing
// large, and changes nothing in a problem that it has resolved before.
func Resolve(p Problem) (Problem, error) {
	m := &p.Model
	m.Kinetic, m.Kernel.Epsilon0 = cmp.Or(m.Kinetic, 0.5), cmp.Or(m.Kernel.Epsilon0, 1)
	if m.Occupation == 0 {
		if m.Occupation = 1; m.HasAtoms() {
			m.Occupation = 2
		}
	}
	if err := checkModel(*m); err != nil {
		return p, err
	}
	if m.Grid == nil {
		m.Grid = m.ChooseGrid(cmp.Or(p.Projector.Accuracy, projector.DefaultAccuracy))
	}
	if err := checkGrid(*m); err != nil {
		return p, err
	}
	var err error
	if p.Projector, err = p.Projector.Resolve(*m); err != nil || !m.Interacting {
		return p, err
	}
	s, mix := &p.SCF, &p.Mixing
	s.Exchange, s.Outer, s.Tolerance = cmp.Or(s.Exchange, ACE), cmp.Or(s.Outer, DIIS), cmp.Or(s.Tolerance, 1e-8)
	s.MaxOuter, s.MaxInner = cmp.Or(s.MaxOuter, 100), cmp.Or(s.MaxInner, 100)
	mix.Beta, mix.History = cmp.Or(mix.Beta, 0.8), cmp.Or(mix.History, 16)
	mix.Preconditioner = cmp.Or(mix.Preconditioner, mixing.Kerker)
	return p, nil
}

func refuse(key, format string, args ...any) error {
	return &SettingError{Key: key, Reason: fmt.Sprintf(format, args...)}
}

// checkModel guards a caller's own model; a deck has been through stricter checks.
func checkModel(m hamiltonian.Model) error {
	d := len(m.Lengths)
	switch {
	case d < 1 || d > 3 || !(slices.Min(m.Lengths) > 0):
		return refuse("cell.lengths", "needs 1 to 3 positive sides")
	case m.Window != nil && (m.Interacting || m.States != 0 || len(m.Window) != 2 || !(m.Window[0] < m.Window[1])):
		return refuse("model.window", "needs [a, b] with a < b, in a linear model without model.states")
	case m.Window == nil && m.States < 1:
		return refuse("model.states", "needs at least 1")
	case !(m.Kinetic > 0):
		return refuse("model.kinetic", "must be positive")
	case m.Temperature < 0 || m.ExchangeFraction < 0:
		return refuse("model", "neither the temperature nor the exchange fraction may be negative")
	case !m.Interacting && (len(m.Ions) > 0 || m.Temperature > 0):
		return refuse("model.kind", "a linear model has no ions and no temperature")
	case m.HasAtoms() && (d != 3 || m.Kernel.Mu != 0 || m.Kernel.Epsilon0 != 1):
		return refuse("atoms", "need three dimensions and the plain Coulomb kernel")
	case m.Potential != nil && m.Grid == nil:
		return refuse("cell.grid", "is needed with a tabulated potential")
	}
	for _, well := range m.Wells {
		if len(well.Position) != d || !(well.Sigma > 0) {
			return refuse("wells", "each needs a positive sigma and %d coordinates", d)
		}
	}
	for _, ion := range m.Ions {
		if len(ion.Position) != d || !(ion.Sigma > 0) || ion.Pseudopotential != nil && len(ion.Pseudopotential.Channels) > 3 {
			return refuse("nuclei", "each needs a positive sigma, %d coordinates and no projector beyond l = 2", d)
		}
	}
	return nil
}

func checkGrid(m hamiltonian.Model) error {
	if len(m.Grid) != len(m.Lengths) || slices.Min(m.Grid) < 1 {
		return refuse("cell.grid", "needs a positive number for each axis")
	}
	switch size := product(m.Grid); {
	case size > maxGridPoints:
		return refuse("cell.grid", "%v is beyond any machine; widen the narrowest feature or ask for less accuracy", m.Grid)
	case float64(m.States) > size:
		return refuse("model.states", "%d states do not fit on %.0f grid points", m.States, size)
	case m.Potential != nil && float64(len(m.Potential)) != size:
		return refuse("potential.file", "has %d values for %.0f grid points", len(m.Potential), size)
	case slices.ContainsFunc(m.Potential, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }):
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
