package scf

import (
	"fmt"
	"math"
	"slices"
)

const (
	// degenerateGap is the gap, relative to the levels, below which two levels count as one.
	degenerateGap = 1e-6
	// swampedDigits is how many times the rest of the total the zero mode's constant may be. Beyond
	// that, fewer than ten digits of the rest survive in the sum.
	swampedDigits = 1e6
)

func (c *calculation) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(c.result.Warnings, warning) {
		c.result.Warnings = append(c.result.Warnings, warning)
	}
}

// levelResolution returns the distance below which two of a channel's levels count as one.
func (c *channel) levelResolution() float64 {
	levels := c.spectrum.Values[:c.judged()]
	low, high := levels[0], levels[len(levels)-1]
	return degenerateGap * max(math.Abs(low), math.Abs(high), high-low)
}

// checkFermiLevel warns when the gap above the last state leaves the choice of states open.
func (c *calculation) checkFermiLevel(gap float64) {
	if math.Abs(gap) > c.channels[0].levelResolution() {
		return
	}
	remedy := "change model.states"
	if c.Model.Interacting {
		remedy = "set model.temperature or " + remedy
	}
	c.warn("the Fermi level is degenerate (gap %.1e), so the projector is not unique; %s", gap, remedy)
}

// checkBandOverlap warns of bands that overlap, where equal counts at all k-points are not the lowest states.
func (c *calculation) checkBandOverlap(gap float64) {
	if c.Model.KPoints != nil && gap < -c.channels[0].levelResolution() {
		c.warn("the bands overlap by %.2g hartree, and each k-point keeps the same number of states; cell.repeat finds the lowest of all", -gap)
	}
}

// assessState warns of what the state of an SCF may not be.
func (l *loop) assessState() {
	r := l.result
	if math.Abs(r.Energy.ZeroMode) > swampedDigits*(math.Abs(r.Energy.Kinetic)+math.Abs(r.Energy.WithoutZeroMode)) {
		l.warn("the kernel's zero mode adds a constant of %.3g hartree, which swamps the digits of the total; compare "+
			`energy.without_zero_mode, or set kernel.zero_mode = "drop"`, r.Energy.ZeroMode)
	}
	for _, c := range l.channels {
		if c.spectrum.Unfinished != "" {
			l.warn("in the last inner step, %s stopped at its step limit", c.spectrum.Unfinished)
		}
	}
	if !r.Converged {
		return
	}
	switch {
	case r.Stability == Unstable && l.stabilityMode() == CheckStability:
		l.warn(`the state is a saddle point, not a minimum of the energy; scf.stability = "follow" descends from it`)
	case r.Stability == Unstable:
		l.warn("the state is a saddle point, and no outer step is left to descend from it; raise scf.max_outer")
	case l.stabilityMode() == SkipStability:
	case l.startsLocal():
		l.warn(`the local solver has no stability analysis, so the state may be a saddle point; projector.solver = "diagonalize" has`)
	case r.Stability == Unchecked && l.SCF.Stability == "":
		l.warn(`the stability analysis would take too long, so the state may be a saddle point; scf.stability = "follow" insists`)
	case r.Stability == Unchecked:
		l.warn("the stability analysis did not finish, so the state may be a saddle point")
	}
	if r.SpinStability == Unstable {
		l.warn(`the closed shell is unstable to unrestricted spin: model.spin = "unrestricted" finds a lower state`)
	}
	if r.Gap == nil || l.Model.Temperature > 0 {
		return
	}
	l.checkFermiLevel(l.spinGap)
	// The zero mode moves the occupied levels and not the state, so a negative gap proves nothing about it.
	if l.spinGap < -l.channels[0].levelResolution() {
		l.warn("an empty level lies %.2g hartree below an occupied one, so fractional occupations would lower the energy; "+
			"model.temperature allows them", -l.spinGap)
	}
}
