package scf

import (
	"context"
	"fmt"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
)

// Exchange counts as at least this share of the kinetic energy, and at least this many hartree, when
// its change is made relative: a lone uniform orbital has none.
const leastExchangeShare, leastExchange = 1e-6, 1e-12

// fixedExchange is the exchange operator that the inner loop holds fixed, with what the outer loop
// needs to update it.
type fixedExchange interface {
	// addTo adds the operator to a channel's H. It adds nothing before the first update.
	addTo(h *hamiltonian.Operator)
	// compare returns the root-mean-square change of an orbital from the operator's input to an output.
	compare(output *hamiltonian.State) float64
	// restart forgets the past, so that the next update takes this output as it is.
	restart(output *hamiltonian.State)
	// update builds the next operator from the output last compared. If that takes an extrapolation,
	// the density moves with it. It reports whether the past was of any use.
	update(ctx context.Context, output *hamiltonian.State, density []float64) (continued bool, err error)
	// forget drops the history, and keeps the operator.
	forget()
	// release frees the history, ahead of other large work.
	release()
}

// noExchange serves a model without exchange, whose outer loop only goes on from an unfinished inner one.
type noExchange struct{}

func (noExchange) addTo(*hamiltonian.Operator)        {}
func (noExchange) compare(*hamiltonian.State) float64 { return 0 }
func (noExchange) restart(*hamiltonian.State)         {}
func (noExchange) forget()                            {}
func (noExchange) release()                           {}

func (noExchange) update(context.Context, *hamiltonian.State, []float64) (bool, error) {
	return false, nil
}

// measure takes the inner loop's projector as the output, and records its energy and its change.
func (l *loop) measure(ctx context.Context, step *Step) (err error) {
	matrices := make([]hamiltonian.Matrix, len(l.channels))
	l.output = nil // makes room
	for i, c := range l.channels {
		if matrices[i], err = inPairs(c.OrbitalChannel, c.spectrum.Matrix(c.occupations)); err != nil {
			return err
		}
	}
	l.report(fmt.Sprintf("step %d: exchange", step.Outer), 0)
	if l.output, err = l.system.NewState(ctx, matrices...); err != nil {
		return err
	}
	l.energy = l.system.EnergyAt(l.output)
	step.ProjectorResidual = l.exchange.compare(l.output)
	l.recordEnergy(step)
	return nil
}

// recordEnergy writes the output's energy into a step.
func (l *loop) recordEnergy(step *Step) {
	step.Total = l.energy.Total
	if l.Model.ExchangeFraction == 0 {
		return
	}
	step.ExchangeEnergy, step.RelativeChange = l.energy.Exchange, 1
	// The zero mode's energy can dwarf the rest, and would make any change look small or drown it in round-off.
	step.iterated = 0
	for _, c := range l.output.Channels {
		step.iterated += c.Weight / 2 * c.Exchange.Trace()
	}
	if step.Outer > 0 {
		change := math.Abs(step.iterated - l.history[step.Outer-1].iterated)
		step.RelativeChange = change / max(math.Abs(step.iterated), leastExchangeShare*math.Abs(l.energy.Kinetic), change, leastExchange)
	}
}

// updateExchange builds the next inner loop's exchange operator.
func (l *loop) updateExchange(ctx context.Context) error {
	continued, err := l.exchange.update(ctx, l.output, l.density)
	if continued {
		l.densityMixer.Shift()
	} else {
		l.densityMixer.Reset()
	}
	return err
}
