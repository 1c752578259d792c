package scf

import (
	"fmt"
	"math"
	"slices"
)

// residualBound returns what the density and projector residuals must meet. The exchange energy is
// first order in the projector's error, but can pause while the projector still moves; the bound
// keeps such a step from passing as converged. Its floor allows for round-off.
func (s Settings) residualBound() float64 { return max(10*s.Tolerance, 1e-11) }

// innerTolerance returns the density residual at which the inner loop stops, and its step limit.
// Unless it is set, it follows the outer error: there is no use in solving more exactly than the
// exchange operator is known.
func (l *loop) innerTolerance() (tolerance float64, steps int) {
	s, n := l.SCF, len(l.history)
	floor := max(s.Tolerance, 1e-13)
	switch {
	case s.InnerTolerance > 0:
		return s.InnerTolerance, s.MaxInner
	case l.Model.ExchangeFraction == 0:
		return floor, s.MaxInner
	case s.Outer == FixedPoint && n == 0:
		return max(floor/10, 1e-7), s.MaxInner // the paper's iteration starts from converged Hartree
	case s.Outer == FixedPoint:
		return max(floor/10, 1e-3*min(l.history[n-1].ProjectorResidual, 1e-2)), s.MaxInner
	case n == 0:
		return 1e-3, s.MaxInner
	}
	return max(floor, 0.02*min(l.history[n-1].ProjectorResidual, 0.3)), s.MaxInner
}

// missedGain reports whether the last few residuals all exceed a fraction of the best before them.
func missedGain(residuals []float64, few int, fraction float64) bool {
	split := len(residuals) - few
	return split > 0 && slices.Min(residuals[split:]) > fraction*slices.Min(residuals[:split])
}

// verdict judges the history after a step. Advice that is not empty ends the run unconverged.
func (l *loop) verdict() (converged bool, advice string) {
	s, last := l.SCF, l.history[len(l.history)-1]
	densityBound := max(s.residualBound(), s.InnerTolerance)
	if l.Model.ExchangeFraction == 0 {
		densityBound, _ = l.innerTolerance()
	} else if s.InnerTolerance > 0 {
		densityBound = min(s.InnerTolerance, s.residualBound())
	}
	densitySettled := last.DensityResidual <= densityBound && l.stateError() <= s.residualBound()
	if densitySettled && last.RelativeChange <= s.Tolerance && last.ProjectorResidual <= s.residualBound() {
		return true, ""
	}
	const innerRemedy = "raise scf.max_inner, lower mixing.beta, or set model.temperature if the gap is small"
	switch {
	case l.Model.ExchangeFraction == 0:
		return false, fmt.Sprintf("the density residual is still %.1e after %d inner steps; %s", last.DensityResidual, last.InnerSteps, innerRemedy)
	case l.cycling():
		remedy := "set model.temperature"
		if s.Outer == FixedPoint {
			remedy = `try scf.outer = "diis", or ` + remedy
		}
		return false, "the outer loop cycles between two states; " + remedy
	case last.Outer < s.MaxOuter:
		return false, ""
	}
	remedy := "raise scf.max_outer"
	if !densitySettled && last.InnerSteps >= s.MaxInner {
		remedy = "the inner loop hits its cap: " + innerRemedy
	} else if stalled(last.InnerResiduals) {
		remedy = "the inner loop stalls: lower mixing.beta, or set model.temperature if the gap is small"
	} else if s.Outer == FixedPoint {
		remedy += `, or try scf.outer = "diis"`
	}
	return false, fmt.Sprintf("stopped at outer step %d with a relative change of %.1e and a projector residual of %.1e; %s",
		last.Outer, last.RelativeChange, last.ProjectorResidual, remedy)
}

// cycling reports whether the exchange energy has returned, four times running, to its value of
// two steps before while it still jumps from step to step.
func (l *loop) cycling() bool {
	const repeats = 4
	if len(l.history) < repeats+2 {
		return false
	}
	for i := len(l.history) - repeats; i < len(l.history); i++ {
		now, before, earlier := l.history[i], l.history[i-1], l.history[i-2]
		if now.RelativeChange <= l.SCF.Tolerance ||
			math.Abs(now.ExchangeEnergy-earlier.ExchangeEnergy) > 1e-2*math.Abs(now.ExchangeEnergy-before.ExchangeEnergy) {
			return false
		}
	}
	return true
}

// stateError returns the most that a channel's eigensolver left of a state's error.
func (l *loop) stateError() (worst float64) {
	for _, c := range l.channels {
		worst = max(worst, c.spectrum.Error)
	}
	return worst
}
