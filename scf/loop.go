package scf

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
)

// loop is the state of the two-level iteration.
type loop struct {
	*calculation
	history []Step
	// warm says that the loop began with the state and the mixers of another.
	warm bool
	// settled says that the last inner loop began in the bases of the one before. learnt, if set, is
	// what the mixers knew until then.
	settled bool
	learnt  *lessons
	// density is the next inner step's input.
	density      []float64
	densityMixer mixing.Mixer
	// spinSeed parts the spins in step 0. It is nil where they differ anyway.
	spinSeed []float64
	// output is the state of the last outer step, and energy its energy.
	output     *hamiltonian.State
	energy     hamiltonian.Energy
	exchange   fixedExchange
	safeguard  safeguard
	checkpoint Checkpoint
}

// iterate runs the outer loop until it converges or gives up. Step 0 has no exchange operator yet.
func (l *loop) iterate(ctx context.Context) error {
	for {
		step := Step{Outer: len(l.history)}

		// Inner loop: with exchange fixed, mix the density to self-consistency.
		if err := l.convergeDensity(ctx, &step); err != nil {
			return err
		}

		// Measure the new projector: its energy, and how far it moved.
		if err := l.measure(ctx, &step); err != nil {
			return err
		}

		// Safeguard: keep it if the energy fell, and otherwise descend on the orbitals.
		if err := l.secure(ctx, &step); err != nil {
			return err
		}
		if err := l.record(step); err != nil {
			return err
		}
		if l.verdict() != running {
			return nil
		}

		// Outer update: rebuild exchange from that projector, or from its DIIS extrapolation.
		if err := l.updateExchange(ctx); err != nil {
			return err
		}
	}
}
