package scf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

const (
	// stateShare is the error that a step's states may keep, as a fraction of the density residual.
	stateShare = 0.03
	// A step is expected to divide the residual by expectedGain. A rough start takes it for startResidual, and any
	// other for at most firstResidual: an error in the choice of states at the Fermi level would be the
	// outer loop's slowest mode.
	expectedGain, startResidual, firstResidual = 3, 0.1, 0.01
	// A gap is wide from wideGap of the spread of the levels below it. No gap sharpens a start beyond leastSharpness.
	wideGap, leastSharpness = 0.03, 0.01
	// An inner loop has stalled once innerPatience steps have failed to halve its residual.
	innerPatience, innerGain = 12, 0.5
	// tailShare is the occupation, as a fraction of the tolerance, at which the Fermi-Dirac tail may end.
	tailShare = 0.1
	// kerkerGapShare allows for compressed exchange overstating the gap: too little damping is the worse fault.
	kerkerGapShare = 0.6
)

// convergeDensity is the inner loop: it mixes the density until it reproduces itself.
func (l *loop) convergeDensity(ctx context.Context, step *Step) error {
	tolerance, expected := l.innerTolerance(), firstResidual
	if n := len(l.history); n > 0 {
		expected = min(l.history[n-1].ProjectorResidual/expectedGain, firstResidual)
	} else if tolerance >= roughStart {
		expected = startResidual
	}
	for {
		if err := l.solveStates(ctx, step, stateShare*max(expected, min(tolerance, 1))); err != nil {
			return err
		}
		output := l.outputDensity()
		residual := floats.SubTo(make([]float64, len(output)), output, l.density)
		step.DensityResidual = vec.Norm(residual) / vec.Norm(output)
		step.InnerResiduals = append(step.InnerResiduals, step.DensityResidual)
		if math.IsNaN(step.DensityResidual) {
			return errors.New("the density is not finite")
		}
		step.InnerSteps++
		if step.InnerSteps == 1 {
			l.precondition()
		}
		// With exchange, a basis that outlasts the later steps of an inner loop says little.
		if step.InnerSteps == 1 || l.Model.ExchangeFraction == 0 {
			l.followBases()
		}
		l.densityMixer.Next(l.density, residual)
		if step.Outer == 0 && l.innerTolerance() == roughStart && l.SCF.InnerTolerance == 0 && l.Model.Temperature == 0 {
			tolerance = min(tolerance, roughStart*l.gapSharpness())
		}
		if step.DensityResidual <= tolerance || step.InnerSteps >= l.SCF.MaxInner || stalled(step.InnerResiduals) {
			return nil
		}
		expected = min(expected, step.DensityResidual/expectedGain)
	}
}

// gapSharpness scales the residual that a rough start may keep. An error mixes the states on either side
// of a narrow gap in inverse proportion to it, and exchange then holds that mixture in place.
func (l *loop) gapSharpness() float64 {
	sharpness := 1.0
	for _, c := range l.channels {
		if levels := c.spectrum.Values; c.States > 0 && levels[c.States-1] > levels[0] {
			sharpness = min(sharpness, (c.above()-levels[c.States-1])/(wideGap*(levels[c.States-1]-levels[0])))
		}
	}
	return max(sharpness, leastSharpness)
}

// stalled reports whether an inner loop has stopped gaining, as when levels keep trading places at
// the Fermi level and it has no solution.
func stalled(residuals []float64) bool { return missedGain(residuals, innerPatience, innerGain) }

// meanFields returns each channel's H at the input density, without the exchange operator.
func (l *loop) meanFields(step *Step) []*hamiltonian.Operator {
	operators := l.system.OperatorsAt(densityOnly(l.system, l.density))
	if step.Outer > 0 {
		return operators
	}
	density := densityOnly(l.system, l.density).Density
	for i, h := range operators {
		if h.Grid.Components() > 1 { // it has the potential of its spin at Γ, which came before
			h.Local = grid.ForComponents(h.Grid, operators[i-1].Local[:len(density)])
			continue
		}
		l.system.AddLocalExchange(h.Local, density)
		if l.disturbance != nil {
			vec.Axpy(1, l.disturbance[i], h.Local)
		}
		if l.spinSeed != nil {
			vec.Axpy(float64(h.Spin), l.spinSeed, h.Local)
		}
	}
	return operators
}

// solveStates finds each channel's states at the input density and occupies them, with more states
// if the Fermi-Dirac tail has not died out by the last.
func (l *loop) solveStates(ctx context.Context, step *Step, tolerance float64) (err error) {
	stage := fmt.Sprintf("step %d.%d: ", step.Outer, step.InnerSteps+1)
	request := projector.Request{
		Tolerance: tolerance, Rough: step.Outer == 0 && l.Model.ExchangeFraction > 0 && l.innerTolerance() >= roughStart,
		Admit:    l.admit,
		Progress: func(name string, fraction float64) { l.report(stage+name, fraction) },
	}
	for i, h := range l.meanFields(step) {
		l.channels[i].h, l.channels[i].shifted = h, 0
		l.exchange.addTo(h)
	}
	for pending := l.channels; len(pending) > 0; {
		if err := l.solveEach(ctx, pending, request); err != nil {
			return err
		}
		pending = nil
		for i, occupations := range l.occupy((*channel).levels, l.system.ZeroModeShift()) {
			c := l.channels[i]
			c.occupations = occupations
			if l.Model.Temperature > 0 && c.kept < c.h.Grid.Size && occupations[c.kept-1] >= tailShare*l.SCF.Tolerance {
				c.kept, pending = min(c.kept+c.Components()*(c.kept/c.Components()/6+2), c.h.Grid.Size), append(pending, c)
			}
		}
	}
	return nil
}

// outputDensity returns the density of the channels' last states.
func (l *loop) outputDensity() []float64 {
	mixed := make([]float64, len(l.density))
	state := densityOnly(l.system, mixed)
	for _, c := range l.channels {
		density := c.spectrum.Density(c.occupations)
		grid.AddFolded(state.Density, c.Weight, density)
		if state.SpinDensity != nil {
			grid.AddFolded(state.SpinDensity, c.Weight*float64(c.Spin), density)
		}
	}
	return mixed
}

// precondition gives the built-in mixer Kerker's filter for the present gap, which keeps the long
// waves of the density from sloshing in a long cell.
func (l *loop) precondition() {
	anderson, builtIn := l.densityMixer.(*mixing.Anderson)
	if !builtIn || l.options.NewMixer != nil || l.Mixing.Preconditioner != mixing.Kerker {
		return
	}
	m, g := l.Model, l.system.Grid()
	medium := mixing.Medium{
		Dimensions: g.Dimensions(), Kinetic: m.Kinetic,
		Density: m.Electrons() / g.Volume, FermiWave: g.FermiWave(mostStates(m)),
	}
	if m.Temperature == 0 {
		medium.Gap = math.Inf(1)
	}
	for _, c := range l.channels {
		gap := 0.0
		if c.States > 0 && !math.IsInf(c.above(), 1) {
			gap = kerkerGapShare * (c.above() - c.spectrum.Values[c.States-1])
		}
		medium.Gap = min(medium.Gap, gap)
	}
	symbol := g.Symbol(func(g2 float64) float64 { return medium.Damping(g2, m.Kernel.At(g2)) })
	anderson.Precondition = func(residual []float64) { g.Convolve(residual[:g.Size], symbol) }
}

// followBases clears the mixers when the bases settle, or move again. What they have learnt until then
// serves the next calculation, which begins with new bases.
func (l *loop) followBases() {
	before := l.settled
	l.settled = !slices.ContainsFunc(l.channels, func(c *channel) bool { return !c.spectrum.Settled })
	if l.settled == before {
		return
	}
	if l.options.WarmStart != nil && l.learnt == nil {
		l.learnt = l.lessons()
	}
	l.exchange.forget()
	l.densityMixer.Reset()
}
