// Package projector finds the spectral projector of a Hamiltonian: by planewaves, or by
// discontinuous Galerkin (DG) on the GC-ALB, LC-ALB or optimal basis of Li and Lin.
package projector

import (
	"context"
	"math"
	"time"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/eigen"
)

// Solver finds the wanted states of one Hamiltonian after another on the same grid, and starts
// each from the one before.
type Solver interface {
	// Solve returns a spectrum that is valid until the next call.
	Solve(ctx context.Context, h *hamiltonian.Operator, request Request) (*Spectrum, error)
	// Report describes the work so far.
	Report() Report
}

// Request says which states are wanted, and how well.
type Request struct {
	// States asks for that many lowest states; Window, if set, for those in [a, b] instead.
	States int
	Window []float64
	// Tolerance is the error that the states of an SCF step may keep. Zero asks for a final
	// answer, with eigenvalues to the settings' accuracy.
	Tolerance float64
	// Progress, if set, is told the stage and the fraction of it done, from any thread.
	Progress func(stage string, fraction float64)
}

// Report describes a solver's work.
type Report struct {
	// Settings holds the choices of the last step.
	Settings Settings
	DOFs     int
	// BasisSizes holds the least and greatest number of functions on an element.
	BasisSizes []int
	// Iterations counts Krylov steps per random vector for GC-ALB, and LOBPCG steps otherwise.
	Iterations float64
	Basis, DG  time.Duration
}

// New returns the solver for settings that went through Resolve.
func New(s Settings) Solver {
	if s.Method == Planewave {
		return &planewave{settings: s}
	}
	g := &galerkin{report: Report{Settings: s}, settings: s}
	switch s.Method {
	case LCALB:
		g.builder = &lcalb{galerkin: g}
	case Optimal:
		g.builder = &optimal{galerkin: g}
	default:
		g.builder = &gcalb{galerkin: g}
	}
	return g
}

// stepReduction is the least by which an SCF step shrinks the error of its start. A step that left
// its start alone would show the mixer a density that does not respond to the potential.
const stepReduction = 0.2

// stopping returns when an eigensolver has served the request, for its first wanted vectors.
func (r Request) stopping(h *hamiltonian.Operator, stage string, wanted int, accuracy float64) eigen.Settings {
	s := eigen.Settings{Wanted: wanted, MaxSteps: 1000, Progress: func(fraction float64) { r.report(stage, fraction) }}
	if r.Tolerance > 0 {
		s.Tolerance, s.Reduction, s.MaxSteps = func([]float64) float64 { return r.Tolerance }, stepReduction, 60
		return s
	}
	// The squared error understates an eigenvalue's by the preconditioner's shift over the distance
	// to the first state outside the block; the factor 0.03 allows for that.
	s.Tolerance = func(values []float64) float64 {
		if from, to := r.within(values); r.Window != nil && from < to {
			values = values[from:to]
		}
		return math.Sqrt(0.03 * max(accuracy, 1e-18) * magnitude(h, values))
	}
	return s
}

// within returns the range of ascending values that lie in the window.
func (r Request) within(values []float64) (from, to int) {
	for _, value := range values {
		if r.Window != nil && value < r.Window[0] {
			from++
		}
		if r.Window == nil || value <= r.Window[1] {
			to++
		}
	}
	return from, to
}

func (r Request) report(stage string, fraction float64) {
	if r.Progress != nil {
		r.Progress(stage, fraction)
	}
}

// fermiEnergy returns the kinetic energy of the count-th free state: the scale of the spectrum
// where nothing else gives one.
func fermiEnergy(h *hamiltonian.Operator, count int) float64 {
	wave := h.Grid.FermiWave(count)
	return h.Kinetic * wave * wave
}

// magnitude returns the mean |ε| that errors are relative to, kept from vanishing.
func magnitude(h *hamiltonian.Operator, values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Abs(value) / float64(len(values))
	}
	return max(sum, 1e-3*fermiEnergy(h, 1))
}

// guards returns how many vectors an eigensolver carries beyond the wanted ones. They keep the last
// wanted state from converging slowly against the first unwanted one.
func guards(wanted int) int { return max(4, wanted/10) }

// climb calls solve with a growing number of states, from a guess, until the last lies above top.
func climb(guess, limit int, top float64, solve func(count int) ([]float64, error)) error {
	for count := min(guess, limit); ; count = min(count+count/3+2, limit) {
		if values, err := solve(count); err != nil || count == limit || values[count-1] > top {
			return err
		}
	}
}
