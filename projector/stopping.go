package projector

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/eigen"
)

const (
	// stepReduction is the least by which an SCF step shrinks the error of its start. A step that left
	// its start alone would show the mixer a density that does not respond to the potential.
	stepReduction = 0.2
	// maxColdSteps bounds an eigensolver that must converge in one call, and maxWarmSteps one that
	// the next SCF step continues. Both are empirical.
	maxColdSteps, maxWarmSteps = 1000, 60
	// levelErrorMargin allows for the squared state error understating an eigenvalue's, by the
	// preconditioner's shift over the distance to the first state outside the block. The eigensolver
	// measures that ratio, and goes on if the margin is too small.
	levelErrorMargin = 0.03
	// finestAccuracy lies below the round-off of a float64, so that asking for more gains nothing.
	finestAccuracy = 1e-18
	// An eigensolver carries one guard for every statesPerGuard states, and leastGuards or more, to
	// reach past a threefold level.
	leastGuards, statesPerGuard = 4, 10
	// countMargin is added to an estimated count of states: one for each end of its interval.
	countMargin = 2
)

// stopReason says why the iterations behind a result stopped.
type stopReason int

const (
	converged stopReason = iota
	eigensolverLimit
	shiftedSolveLimit
	localEigensolverLimit
)

// unfinished names the iteration that reached its step limit, as Spectrum.Unfinished does.
func (r stopReason) unfinished() string {
	return [...]string{
		converged:             "",
		eigensolverLimit:      "the eigensolver",
		shiftedSolveLimit:     "a shifted solve of the filter",
		localEigensolverLimit: "the eigensolver on an extended element",
	}[r]
}

// stopping returns when an eigensolver has done the task, for its first wanted vectors.
func (t task) stopping(h *hamiltonian.Operator, stage string, wanted int, accuracy float64) eigen.Settings {
	s := eigen.Settings{Wanted: wanted, MaxSteps: maxColdSteps, Progress: func(fraction float64) { t.report(stage, fraction) }}
	if t.mode == scfStep {
		s.Tolerance = func([]float64) float64 { return t.stateError }
		s.Reduction, s.MaxSteps = stepReduction, maxWarmSteps
		return s
	}
	s.AssumedGap = levelErrorMargin
	s.Tolerance = func(values []float64) float64 {
		if from, to := t.within(values); t.window != nil && from < to {
			values = values[from:to]
		}
		return math.Sqrt(levelErrorMargin * max(accuracy, finestAccuracy) * magnitude(h, values))
	}
	return s
}

// guards returns how many vectors an eigensolver carries beyond the wanted ones. They keep the last
// wanted state from converging slowly against the first unwanted one.
func guards(wanted int) int { return max(leastGuards, wanted/statesPerGuard) }

// uncrowded returns the size to try after a block of count vectors ended inside a narrow band.
func uncrowded(count, wanted int) int { return count + max(count-wanted, leastGuards) }

// enlarged returns the next size to try. Growing by a third keeps the total work within a few times
// the last try's.
func enlarged(size int) int { return size + size/3 + 2 }

// solveUpTo calls lowest for more and more states, at most limit, until the last lies above top.
// It starts from the semiclassical count.
func solveUpTo(h *hamiltonian.Operator, top float64, limit int, lowest func(count int) (*Spectrum, error)) (*Spectrum, error) {
	for count := min(semiclassicalCount(h, top)+countMargin, limit); ; count = min(enlarged(count), limit) {
		s, err := lowest(count)
		if err != nil || count == limit || s.Values[count-1] > top {
			return s, err
		}
	}
}
