package scf

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
)

// hartreeFock sets up the two-level loop, runs it to a stable state and fills in the result.
func (c *calculation) hartreeFock(ctx context.Context) (*loop, error) {
	l := &loop{calculation: c, density: c.system.StartDensity(), exchange: noExchange{}, safeguard: newSafeguard()}
	l.densityMixer = &mixing.Anderson{Beta: c.Mixing.Beta, History: c.Mixing.History}
	if c.options.NewMixer != nil {
		l.densityMixer = c.options.NewMixer()
	}
	if c.Model.ExchangeFraction > 0 {
		l.exchange = newDenseExchange(c.system, c.SCF)
	}
	l.checkpoint = Checkpoint{Model: Fingerprint(c.Model)}
	err := l.run(ctx)
	if ctx.Err() != nil && c.options.OnCheckpoint != nil {
		if len(l.checkpoint.History) == 0 {
			l.checkpoint.Density = l.density
		}
		return nil, errors.Join(ctx.Err(), c.options.OnCheckpoint(&l.checkpoint))
	}
	return l, err
}

func (l *loop) run(ctx context.Context) error {
	err := l.resume(ctx)
	for again := true; again && err == nil; {
		if err = l.iterate(ctx); err != nil {
			return err
		}
		l.result.Converged = l.verdict() == converged
		again, err = l.stabilize(ctx)
	}
	if err != nil {
		return err
	}
	return l.finish(ctx)
}

// resume takes up the options' checkpoint, if there is one.
func (l *loop) resume(ctx context.Context) (err error) {
	saved := l.options.Resume
	if saved == nil {
		return nil
	}
	if err := saved.Check(l.Model); err != nil {
		return err
	}
	l.checkpoint, l.density = *saved, slices.Clone(saved.Density)
	if len(saved.History) == 0 {
		return nil
	}
	l.history, l.channels[0].kept = slices.Clone(saved.History), len(saved.Occupations)
	if l.output, err = l.system.NewState(ctx, hamiltonian.DensityMatrix{Orbitals: saved.Orbitals.Clone(), Occupations: saved.Occupations}); err != nil {
		return err
	}
	l.energy = l.system.EnergyAt(l.output)
	var last Step
	l.recordEnergy(&last)
	l.history[len(l.history)-1].iterated = last.iterated
	l.safeguard.keep(l.output, l.energy)
	l.exchange.restart(l.output)
	return l.updateExchange(ctx)
}

// record adds a finished step to the history, and hands it and the state after it to the caller.
func (l *loop) record(step Step) error {
	l.history = append(l.history, step)
	if l.options.OnStep != nil {
		l.options.OnStep(step)
	}
	return l.save()
}

func (l *loop) save() error {
	if l.options.OnCheckpoint == nil {
		return nil
	}
	matrix := denseMatrices(l.output)[0]
	l.checkpoint.History, l.checkpoint.Density = l.history, slices.Clone(l.density)
	l.checkpoint.Orbitals, l.checkpoint.Occupations = matrix.Orbitals, matrix.Occupations
	return l.options.OnCheckpoint(&l.checkpoint)
}

// finish fills in the result from the last step, and gives the levels the zero mode's part.
func (l *loop) finish(ctx context.Context) error {
	r, c, uniform := l.result, l.channels[0], l.system.ZeroModePotential()
	l.exchange.release()
	r.Start, r.SCF = &l.history[0], l.history[1:]
	r.Energy, r.Density, r.Occupations = l.energy, l.output.Density, c.occupations
	r.Forces = l.system.ForcesAt(l.output)
	if !r.Converged {
		r.Advice = l.advice()
	}
	n, levels := c.States, c.modelLevels(l.system)
	r.Eigenvalues = slices.Clone(levels[:n])
	floats.AddConst(uniform, r.Eigenvalues)
	switch {
	case l.Model.Temperature > 0:
		r.FermiLevel = new(l.fermiLevel + uniform)
		if c.kept > n {
			r.Gap = new(levels[n] - levels[n-1])
		}
	case n < c.h.Grid.Size:
		empty, err := l.lowestEmptyLevel(ctx)
		if err != nil {
			return err
		}
		r.Gap = new(empty - levels[n-1])
	}
	l.assessState()
	return nil
}
