package scf

import (
	"context"
	"errors"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
)

// hartreeFock sets up the two-level loop, runs it and fills in the result.
func (c *calculation) hartreeFock(ctx context.Context) error {
	l := &loop{calculation: c, density: c.system.StartDensity(), states: c.Model.States}
	l.densityMixer = mixing.Anderson{Beta: c.Mixing.Beta, History: c.Mixing.History}
	l.exchange.mixer = mixing.Anderson{Beta: 1, History: outerHistory(c.Model)}
	l.checkpoint = Checkpoint{Model: Fingerprint(c.Model)}
	if c.Model.Temperature > 0 {
		l.states = min(max(int(expectedStates(c.Model)), l.states+2), int(product(c.Model.Grid)))
	}
	err := l.resume(ctx)
	if err == nil {
		err = l.iterate(ctx)
	}
	if err == nil {
		err = l.finish(ctx)
	}
	if ctx.Err() != nil && c.options.OnCheckpoint != nil {
		if len(l.checkpoint.History) == 0 {
			l.checkpoint.Density = l.density
		}
		return errors.Join(ctx.Err(), c.options.OnCheckpoint(&l.checkpoint))
	}
	return err
}

// resume takes up the options' checkpoint, if there is one.
func (l *loop) resume(ctx context.Context) error {
	saved := l.options.Resume
	if saved == nil {
		return nil
	}
	if err := saved.Check(l.Model); err != nil {
		return err
	}
	l.checkpoint, l.density = *saved, slices.Clone(saved.Density)
	if len(saved.History) == 0 || l.Model.ExchangeFraction == 0 {
		return nil
	}
	l.history, l.states = slices.Clone(saved.History), len(saved.Occupations)
	l.output = hamiltonian.DensityMatrix{Orbitals: saved.Orbitals.Clone(), Occupations: saved.Occupations}
	l.exchange.compare(l.output)
	return l.updateExchange(ctx)
}

// announce hands a finished step, and the state after it, to the caller.
func (l *loop) announce(step Step) error {
	if l.options.OnStep != nil {
		l.options.OnStep(step)
	}
	if l.options.OnCheckpoint == nil {
		return nil
	}
	l.checkpoint.History, l.checkpoint.Density = l.history, slices.Clone(l.density)
	l.checkpoint.Orbitals, l.checkpoint.Occupations = l.output.Orbitals, l.output.Occupations
	return l.options.OnCheckpoint(&l.checkpoint)
}

// finish fills in the result from the last step.
func (l *loop) finish(ctx context.Context) error {
	r, n := l.result, l.Model.States
	r.Start, r.SCF = &l.history[0], l.history[1:]
	r.Energy, r.Density, r.Occupations = l.energy, l.system.Density(l.output), l.output.Occupations
	r.Forces = l.system.Forces(l.output)
	levels := slices.Clone(l.spectrum.Values[:l.states])
	for i, f := range r.Occupations {
		levels[i] -= l.occupationShift() * f
	}
	r.Eigenvalues = levels[:n]
	if l.Model.Temperature > 0 {
		if r.FermiLevel = &l.fermiLevel; len(levels) > n {
			r.Gap = new(levels[n] - levels[n-1])
		}
		return nil
	}
	if n == l.h.Grid.Size {
		return nil
	}
	l.exchange = exchangeTerm{} // its history is the largest thing held
	empty, err := l.lowestEmptyLevel(ctx)
	r.Gap = new(empty - levels[n-1])
	l.checkFermiLevel(*r.Gap)
	return err
}
