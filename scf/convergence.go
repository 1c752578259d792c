package scf

import (
	"fmt"
	"math"
)

// verdict says whether the loop has ended, and why.
type verdict int

const (
	running verdict = iota
	converged
	outOfSteps
)

const (
	// leastResidual and leastInnerResidual are what round-off lets the residuals reach.
	leastResidual, leastInnerResidual = 1e-11, 1e-13
	// The start of DIIS need only be rough; the paper's iteration starts from converged Hartree.
	roughStart, convergedStart = 5e-3, 1e-7
	// A step whose only work is to part the spins is rougher still.
	seededStart = 1e-2
	// An inner loop stops at a share of the last projector residual, which counts for at most the cap.
	innerShare, innerCap           = 0.05, 0.1
	plainInnerShare, plainInnerCap = 1e-3, 1e-2
	// A mixer that knows the response may stop sooner, as its last prediction is good.
	warmInnerShare = 0.1
)

// residualBound returns what the density and projector residuals must meet. The exchange energy is
// first order in the projector's error, but can pause while the projector still moves; the bound
// keeps such a step from passing as converged.
func (s Settings) residualBound() float64 { return max(10*s.Tolerance, leastResidual) }

// innerTolerance returns the density residual at which the inner loop stops. Unless it is set, it
// follows the outer error: there is no use in solving more exactly than the exchange operator is known.
func (l *loop) innerTolerance() float64 {
	s, n := l.SCF, len(l.history)
	floor := max(s.Tolerance, leastInnerResidual)
	switch {
	case n == 0 && l.disturbance != nil:
		return math.Inf(1) // screening would undo the disturbance
	case n == 0 && l.spinSeed != nil && l.Model.ExchangeFraction == 0:
		return seededStart
	case s.InnerTolerance > 0:
		return s.InnerTolerance
	case l.Model.ExchangeFraction == 0:
		return floor
	case s.Outer == FixedPoint && n == 0:
		return max(floor/10, convergedStart)
	case s.Outer == FixedPoint:
		return max(floor/10, plainInnerShare*min(l.history[n-1].ProjectorResidual, plainInnerCap))
	case n == 0:
		return roughStart
	case l.warm:
		return max(floor, warmInnerShare*min(l.history[n-1].ProjectorResidual, innerCap))
	}
	return max(floor, innerShare*min(l.history[n-1].ProjectorResidual, innerCap))
}

// selfConsistent reports whether an accelerated step has reproduced its input.
func (l *loop) selfConsistent(step Step) bool {
	if step.Outer == 0 && (l.disturbance != nil || l.spinSeed != nil) {
		return false
	}
	bound := l.SCF.residualBound()
	densityBound := bound
	if l.Model.ExchangeFraction == 0 {
		densityBound = l.innerTolerance()
	} else if l.SCF.InnerTolerance > 0 {
		densityBound = min(l.SCF.InnerTolerance, bound)
	}
	for _, c := range l.channels {
		if c.spectrum.Error > bound {
			return false
		}
	}
	return !step.Descent && step.DensityResidual <= densityBound && step.RelativeChange <= l.SCF.Tolerance && step.ProjectorResidual <= bound
}

// verdict judges the last step.
func (l *loop) verdict() verdict {
	last := l.history[len(l.history)-1]
	switch {
	case l.selfConsistent(last) || l.safeguard.atMinimum:
		return converged
	case last.Outer >= l.SCF.MaxOuter:
		return outOfSteps
	}
	return running
}

// advice says where a loop that ran out of steps stands, and what to try.
func (l *loop) advice() string {
	last := l.history[len(l.history)-1]
	remedy := "raise scf.max_outer"
	if last.InnerSteps >= l.SCF.MaxInner {
		remedy += " or scf.max_inner, which the inner loop reaches"
	}
	if l.SCF.Outer == FixedPoint {
		remedy += `, or try scf.outer = "diis", under which the energy always falls`
	}
	if l.Model.ExchangeFraction == 0 {
		return fmt.Sprintf("stopped at outer step %d with a density residual of %.1e; %s", last.Outer, last.DensityResidual, remedy)
	}
	return fmt.Sprintf("stopped at outer step %d with a relative change of %.1e and a projector residual of %.1e; %s",
		last.Outer, last.RelativeChange, last.ProjectorResidual, remedy)
}
