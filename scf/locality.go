package scf

import (
	"fmt"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
)

const (
	// Local orbitals are tried from these numbers of states on. Fewer are cheap to diagonalise, the more so without exchange.
	leastLocalStates, leastLocalLinearStates = 96, 1024
	// mostCoverage is the fraction of the cell beyond which local orbitals save nothing.
	mostCoverage = 0.9
)

// mayBeLocal reports whether the engine should try local orbitals on a problem that leaves it the
// choice. Settings that need dense orbitals decide against them.
func (p Problem) mayBeLocal() bool {
	m, s := p.Model, p.SCF
	least := leastLocalStates
	if !m.Interacting || m.ExchangeFraction == 0 {
		least = leastLocalLinearStates
	}
	tried := p.Projector
	tried.Solver = projector.Local
	_, err := tried.Resolve(m)
	if err != nil || mostStates(m) < least || typicalOverlap(p) > mostCoverage*float64(m.States) {
		return false
	}
	return (!m.Isolated || !m.Interacting) && s.Exchange != Full && s.Starts <= 1 && (s.Stability == "" || s.Stability == SkipStability)
}

// startsLocal reports whether a resolved problem is first tried with local orbitals.
func (p Problem) startsLocal() bool {
	return p.Projector.Method == projector.GCALB && p.Projector.Solver != projector.Diagonalize
}

func (p Problem) withSolver(solver projector.Algorithm) Problem {
	p.Projector.Solver = solver
	return p
}

func newSystem(p Problem) (*hamiltonian.System, error) {
	if err := checkField(p.Model, maxGridPoints); err != nil {
		return nil, err
	}
	if p.startsLocal() {
		return hamiltonian.NewLocalSystem(p.Model, p.Projector.Elements, p.Projector.Accuracy)
	}
	return hamiltonian.NewSystem(p.Model)
}

// admit judges the decay that the local solver has measured.
func (c *calculation) admit(coverage float64) error {
	if c.mayFallBack && coverage > mostCoverage && c.options.fits(Memory(c.withSolver(projector.Diagonalize))) == nil {
		return fmt.Errorf("%w: each spreads over %.0f%% of the cell", projector.ErrNotLocal, 100*coverage)
	}
	if err := c.options.fits(memoryAt(c.Problem, coverage*float64(c.Model.States))); err != nil {
		return fmt.Errorf("%w: each overlaps %.0f others, and for that %w", projector.ErrNotLocal, coverage*float64(c.Model.States), err)
	}
	return nil
}

func (o Options) fits(bytes float64, keys []string) error {
	if o.CheckMemory == nil {
		return nil
	}
	return o.CheckMemory(bytes, keys)
}

// typicalOverlap guesses how many local orbitals live on a point, before their decay is measured.
// An orbital's radius grows as the digits; the counts are those of insulators at an accuracy of 1e-6.
func typicalOverlap(p Problem) float64 {
	d := p.Model.Cell().Dimensions()
	count := [...]float64{30, 70, 120}[d-1] * math.Pow(-math.Log10(p.Projector.Accuracy)/6, float64(d))
	return min(count, float64(p.Model.States))
}
