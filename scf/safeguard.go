package scf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

const (
	// Accelerated steps must divide the projector residual by 4 in every 6, which is eight digits in 80.
	outerPatience, outerGain = 6, 0.25
	// The first descent is short, since DIIS often only overshoots. Each further one is longer, so
	// that where acceleration keeps failing the descent alone reaches the minimum.
	firstDescent, descentGrowth, longestDescent = 8, 3, 2000
	// energyRoundOff is the error of the total relative to its terms.
	energyRoundOff = 2e-14
	// mostRetreats bounds the failures of acceleration with local orbitals.
	mostRetreats = 4
)

// safeguard keeps the energy falling. It holds the last state that was kept.
type safeguard struct {
	kept *hamiltonian.State
	// lowest is the least energy so far, without the zero mode's constant.
	lowest float64
	// residuals holds the projector residuals since the last descent, and steps the next descent's limit.
	residuals []float64
	steps     int
	retreats  int
	// atMinimum says that the last step was a descent that found no slope and nothing left to gain.
	atMinimum bool
}

func newSafeguard() safeguard { return safeguard{lowest: math.Inf(1), steps: firstDescent} }

func (g *safeguard) keep(state *hamiltonian.State, energy hamiltonian.Energy) {
	g.kept, g.lowest = &hamiltonian.State{Channels: withoutExchange(state)}, min(g.lowest, energy.WithoutZeroMode)
}

// withoutExchange returns a state's channels without their exchange images, which are as large as the orbitals.
func withoutExchange(state *hamiltonian.State) []hamiltonian.ChannelState {
	channels := slices.Clone(state.Channels)
	for i := range channels {
		channels[i].Exchange = nil
	}
	return channels
}

func roundOff(e hamiltonian.Energy) float64 {
	return energyRoundOff * (math.Abs(e.Kinetic) + math.Abs(e.External) + math.Abs(e.Custom) + math.Abs(e.WithoutZeroMode))
}

// missedGain reports whether the last few residuals all exceed a fraction of the best before them.
func missedGain(residuals []float64, few int, fraction float64) bool {
	split := len(residuals) - few
	return split > 0 && slices.Min(residuals[split:]) > fraction*slices.Min(residuals[:split])
}

// secure keeps an accelerated step if it lowered the energy. If it did not, or if either loop has
// stopped gaining, a descent from the lower state takes its place. The paper's iteration is left alone.
func (l *loop) secure(ctx context.Context, step *Step) error {
	if l.SCF.Outer == FixedPoint {
		return nil
	}
	g, before := &l.safeguard, l.safeguard.lowest
	g.atMinimum, g.residuals = false, append(g.residuals, max(step.ProjectorResidual, step.DensityResidual))
	rise := l.energy.WithoutZeroMode - g.lowest
	fell := rise <= roundOff(l.energy) || rise <= l.basisEnergyError()
	if fell {
		g.keep(l.output, l.energy)
		stuck := stalled(step.InnerResiduals) || missedGain(g.residuals, outerPatience, outerGain)
		if !stuck || l.selfConsistent(*step) {
			return nil
		}
	}
	l.exchange.release()
	if l.startsLocal() {
		return l.retreat(ctx, step)
	}
	d, err := l.descend(ctx, g.kept, g.steps)
	if err != nil {
		return err
	}
	g.steps = min(descentGrowth*g.steps, longestDescent)
	if err := l.settle(d, step); err != nil {
		return err
	}
	g.atMinimum = d.finished && before-d.energy.WithoutZeroMode <= l.resolution()
	return nil
}

// retreat is the descent of local orbitals. It returns to the kept state, from which the next step is
// a plain one: the energy at fixed exchange bounds the true one from above, so that step lowers it.
// A system that needs more than a few of them goes to the dense orbitals' descent.
func (l *loop) retreat(ctx context.Context, step *Step) (err error) {
	g := &l.safeguard
	g.residuals, g.retreats = nil, g.retreats+1
	if g.retreats > mostRetreats {
		return fmt.Errorf("%w enough to converge", projector.ErrNotLocal)
	}
	if l.output, err = l.system.NewState(ctx, matricesOf(g.kept)...); err != nil {
		return err
	}
	l.energy, step.Descent = l.system.EnergyAt(l.output), true
	l.startFrom(l.output)
	l.recordEnergy(step)
	return nil
}

// settle goes on from the end of a descent.
func (l *loop) settle(d descent, step *Step) error {
	l.safeguard.keep(d.state, d.energy)
	l.safeguard.residuals = nil
	return l.adopt(d, step)
}

// basisEnergyError estimates how far the basis of the last inner step lifts the energy.
func (l *loop) basisEnergyError() (sum float64) {
	if !l.usesBasis() {
		return 0
	}
	for _, c := range l.channels {
		sum += c.Weight * c.spectrum.Assess(c.judged()).Basis * floats.Norm(c.levels()[:c.judged()], 1)
	}
	return sum
}

// resolution returns the least difference of energies that the settings can tell.
func (l *loop) resolution() float64 {
	const share = 0.01 // of the tolerance, and of a basis's accuracy
	relative := share*l.SCF.Tolerance + l.SCF.residualBound()*l.SCF.residualBound()
	if l.usesBasis() {
		relative += share * l.Projector.Accuracy
	}
	return roundOff(l.energy) + relative*math.Abs(l.energy.Kinetic)
}
