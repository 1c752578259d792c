package scf

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
)

// The defaults of the two-level loop.
const (
	defaultTolerance = 1e-8
	defaultMaxSteps  = 100
	// A large step and a deep history suit a preconditioned residual.
	defaultBeta, defaultHistory = 0.8, 16
)

// NewProblem returns the problem of a model with the defaults of a deck, for the fields whose zero
// would otherwise mean something else. In an interacting model:
//
//   - a zero ExchangeFraction becomes 1, or the functional's;
//   - a zero Kernel.ZeroMode becomes the exact one, if Kernel.Mu is positive and the cell periodic;
//   - zero States become those that make the ions neutral.
//
// To ask for no exchange or no zero mode, clear that field of the problem afterwards.
func NewProblem(m hamiltonian.Model) (Problem, error) {
	m = withDefaults(m)
	if m.Interacting {
		m.ExchangeFraction = cmp.Or(m.ExchangeFraction, m.Functional.ExactShare())
		if m.Kernel.ZeroMode == 0 && m.Kernel.Mu > 0 && m.Kernel.Form == nil && !m.Isolated {
			m.Kernel.ZeroMode = m.Kernel.ExactZeroMode()
		}
	}
	if m.Interacting && m.States == 0 {
		charge := 0.0
		for _, ion := range m.Ions {
			charge += ion.Charge
		}
		states := (charge - m.Electrons()) / float64(m.Occupation) // without states, that is an odd electron's hole
		if math.Abs(states-math.Round(states)) > 1e-11*states {
			return Problem{}, refuse("model.states", "is needed, as no whole number of states cancels the ions' charge of %.10g", charge)
		}
		m.States = int(math.Round(states))
	}
	p := Problem{Model: m}
	_, err := Resolve(p)
	return p, err
}

func withDefaults(m hamiltonian.Model) hamiltonian.Model {
	if isSquare(m.Lattice) {
		m.Lengths = m.Cell().Lengths
	}
	if !slices.ContainsFunc(m.KPoints, func(count int) bool { return count != 1 }) {
		m.KPoints = nil
	}
	m.Kinetic, m.Kernel.Epsilon0 = cmp.Or(m.Kinetic, 0.5), cmp.Or(m.Kernel.Epsilon0, 1)
	if m.HasAtoms() && !m.Unrestricted {
		m.Occupation = cmp.Or(m.Occupation, 2)
	}
	m.Occupation = cmp.Or(m.Occupation, 1)
	return m
}

// Resolve checks a problem and fills in the defaults and the engine's choices. Every problem goes
// through it, from a deck or not. It computes nothing large, and changes nothing in a problem that it
// has resolved before.
func Resolve(p Problem) (Problem, error) {
	p.Model = withDefaults(p.Model)
	m := &p.Model
	if m.Lengths == nil && m.Isolated && m.HasAtoms() {
		if err := checkUnboxed(*m); err != nil {
			return p, err
		}
		*m = m.InBox(cmp.Or(p.Projector.Accuracy, projector.AtomAccuracy))
	}
	if err := cmp.Or(checkModel(*m), checkSettings(p)); err != nil {
		return p, err
	}
	if m.Grid == nil {
		m.Grid = chooseGrid(*m, p.Projector.Accuracy)
	}
	if err := checkGrid(*m); err != nil {
		return p, err
	}
	if err := checkField(*m, quickPoints); err != nil {
		return p, err
	}
	var err error
	if p.Projector, err = p.Projector.Resolve(*m); err != nil {
		return p, err
	}
	if p.Projector.Method == projector.GCALB && p.Projector.Solver == "" && !p.mayBeLocal() {
		p.Projector.Solver = projector.Diagonalize
	}
	if !m.Interacting {
		return p, nil
	}
	s, mix := &p.SCF, &p.Mixing
	s.Exchange, s.Outer, s.Tolerance = cmp.Or(s.Exchange, ACE), cmp.Or(s.Outer, DIIS), cmp.Or(s.Tolerance, defaultTolerance)
	s.MaxOuter, s.MaxInner = cmp.Or(s.MaxOuter, defaultMaxSteps), cmp.Or(s.MaxInner, defaultMaxSteps)
	s.Starts = cmp.Or(s.Starts, 1)
	mix.Beta, mix.History = cmp.Or(mix.Beta, defaultBeta), cmp.Or(mix.History, defaultHistory)
	mix.Preconditioner = cmp.Or(mix.Preconditioner, mixing.Kerker)
	return p, nil
}
