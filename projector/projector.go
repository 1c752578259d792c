package projector

import (
	"context"
	"math"
	"time"

	"github.com/gcalb/gcalb/hamiltonian"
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
	// Start, if it has rows, holds orthonormal orbitals near the wanted states of an SCF's first step.
	Start hamiltonian.Block
	// Rough says that the states only start an SCF, so that a basis may be poor, and local orbitals short.
	Rough bool
	// Admit, if set, is told the fraction of the cell that a local orbital is about to cover, on
	// average. Its error ends the solve.
	Admit func(coverage float64) error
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
	return newGalerkin(s)
}

// fermiEnergy returns the kinetic energy of the count-th free state: the scale of the spectrum
// where nothing else gives one.
func fermiEnergy(h *hamiltonian.Operator, count int) float64 {
	wave := h.Grid.FermiWave(count)
	return h.Kinetic * wave * wave
}

// leastMagnitude, in units of the lowest free level, stands in for |ε| when the levels vanish. It
// is small enough to leave every other spectrum alone.
const leastMagnitude = 1e-3

// magnitude returns the mean |ε| that errors are relative to, kept from vanishing.
func magnitude(h *hamiltonian.Operator, values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Abs(value) / float64(len(values))
	}
	return max(sum, leastMagnitude*fermiEnergy(h, 1))
}
