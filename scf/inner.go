package scf

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

// stateShare is the error that a step's states may keep, as a fraction of the density residual.
const stateShare = 0.03

// convergeDensity is the inner loop: it mixes the density until it reproduces itself.
func (l *loop) convergeDensity(ctx context.Context, step *Step) error {
	tolerance, steps := l.innerTolerance()
	// The first solve is tighter than its residual calls for: an error in the choice of states at
	// the Fermi level would be the outer loop's slowest mode.
	expected := 0.01
	if n := len(l.history); n > 0 {
		expected = min(l.history[n-1].ProjectorResidual/3, 0.01)
	}
	var rescue *blend
	for {
		if err := l.solveStates(ctx, step, stateShare*max(expected, tolerance)); err != nil {
			return err
		}
		output := l.outputDensity()
		residual := floats.SubTo(make([]float64, len(output)), output, l.density)
		step.DensityResidual = vec.Norm(residual) / vec.Norm(output)
		step.InnerResiduals = append(step.InnerResiduals, step.DensityResidual)
		if math.IsNaN(step.DensityResidual) {
			return errors.New("the density is not finite; lower mixing.beta")
		}
		step.InnerSteps++
		if step.InnerSteps == 1 {
			l.precondition()
		}
		if rescue == nil && astray(step.InnerResiduals) {
			rescue = &blend{}
		}
		blending := rescue != nil && !rescue.exhausted && step.DensityResidual > farResidual
		if blending {
			l.blendIn(rescue, step, output)
		} else {
			l.densityMixer.Next(l.density, residual)
		}
		stuck := l.Model.ExchangeFraction > 0 && stalled(step.InnerResiduals) && (!blending || rescue.exhausted)
		if step.DensityResidual <= tolerance || step.InnerSteps >= steps || stuck {
			return nil
		}
		expected = min(expected, step.DensityResidual/3)
	}
}

// blendIn adds an output to the blend, and takes the next input from that.
func (l *loop) blendIn(b *blend, step *Step, output []float64) {
	weight, linear := l.system.Grid().Weight, 0.0
	for _, c := range l.channels {
		linear += l.system.BandEnergy(c.levels(), c.occupations, l.occupationShift())
	}
	b.add(output, l.meanField(step, output, 0).Local, linear-weight*vec.Dot(output, l.channels[0].h.Local), weight)
	b.lowest(l.density)
	l.densityMixer.Reset()
}

// meanField returns H at a density, without the exchange operator.
func (l *loop) meanField(step *Step, density []float64, channel int) *hamiltonian.Operator {
	h := l.system.OperatorAt(&hamiltonian.State{Grid: l.system.Grid(), Density: density}, channel)
	if step.Outer == 0 {
		l.system.AddLocalExchange(h.Local, density)
	}
	return h
}

// occupationShift returns how far a full level lies below the one found: the zero mode is not in
// the operator, and the level shift is not in the model.
func (l *loop) occupationShift() float64 { return l.system.ZeroModeShift() - l.exchange.shift }

// stalled reports whether the last dozen residuals failed to halve the best before them. A new
// exchange operator then does more good than further mixing.
func stalled(residuals []float64) bool { return missedGain(residuals, 12, 0.5) }

// flipping reports whether the inner loop stalled far from its goal, as it does when levels keep
// trading places at the Fermi level.
func (s Step) flipping() bool { return stalled(s.InnerResiduals) && s.DensityResidual > 1e-3 }

// solveStates finds each channel's states at the input density and occupies them, with more states
// if the Fermi-Dirac tail has not died out by the last.
func (l *loop) solveStates(ctx context.Context, step *Step, tolerance float64) (err error) {
	stage := fmt.Sprintf("step %d.%d: ", step.Outer, step.InnerSteps+1)
	request := projector.Request{Tolerance: tolerance, Progress: func(name string, fraction float64) { l.report(stage+name, fraction) }}
	for i, c := range l.channels {
		c.h = l.meanField(step, l.density, i)
		l.exchange.addTo(c.h)
		for {
			request.States = c.kept
			if c.spectrum, err = c.solver.Solve(ctx, c.h, request); err != nil {
				return err
			}
			c.occupations, l.fermiLevel = l.system.Occupy(c.levels(), l.occupationShift())
			if l.Model.Temperature == 0 || c.kept == c.h.Grid.Size || c.occupations[c.kept-1] < l.SCF.Tolerance/10 {
				break
			}
			c.kept = min(c.kept+c.kept/6+2, c.h.Grid.Size)
		}
	}
	return nil
}

// outputDensity returns the density of the channels' last states.
func (l *loop) outputDensity() []float64 {
	density := make([]float64, len(l.density))
	for _, c := range l.channels {
		vec.Axpy(c.Weight, c.spectrum.Density(c.occupations), density)
	}
	return density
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
		Density: float64(m.Occupation*m.States) / g.Volume, FermiWave: g.FermiWave(m.States),
	}
	if levels := l.channels[0].spectrum.Values; m.Temperature == 0 && len(levels) > m.States {
		// Compressed exchange overstates the gap, and too little damping is the worse fault.
		medium.Gap = 0.6 * (levels[m.States] - levels[m.States-1])
	}
	symbol := g.Symbol(func(g2 float64) float64 { return medium.Damping(g2, m.Kernel.At(g2)) })
	anderson.Precondition = func(residual []float64) { g.Convolve(residual, symbol) }
}
