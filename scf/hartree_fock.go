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
	l := &loop{calculation: c, density: c.system.StartDensity()}
	l.densityMixer = &mixing.Anderson{Beta: c.Mixing.Beta, History: c.Mixing.History}
	if c.options.NewMixer != nil {
		l.densityMixer = c.options.NewMixer()
	}
	l.exchange.mixer = mixing.Anderson{Beta: 1, History: outerHistory(c.Model)}
	l.checkpoint = Checkpoint{Model: Fingerprint(c.Model)}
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
	l.history, l.channels[0].kept = slices.Clone(saved.History), len(saved.Occupations)
	var err error
	if l.output, err = l.system.NewState(ctx, hamiltonian.DensityMatrix{Orbitals: saved.Orbitals.Clone(), Occupations: saved.Occupations}); err != nil {
		return err
	}
	l.exchange.compare(denseMatrices(l.output))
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
	matrix := denseMatrices(l.output)[0]
	l.checkpoint.Orbitals, l.checkpoint.Occupations = matrix.Orbitals, matrix.Occupations
	return l.options.OnCheckpoint(&l.checkpoint)
}

// finish fills in the result from the last step.
func (l *loop) finish(ctx context.Context) error {
	r, n := l.result, l.Model.States
	r.Start, r.SCF = &l.history[0], l.history[1:]
	r.Energy, r.Density, r.Occupations = l.energy, l.output.Density, l.channels[0].occupations
	r.Forces = l.system.ForcesAt(l.output)
	levels := slices.Clone(l.channels[0].levels())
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
	if n == l.system.Grid().Size {
		return nil
	}
	l.exchange = exchangeTerm{} // its history is the largest thing held
	empty, err := l.lowestEmptyLevel(ctx)
	r.Gap = new(empty - levels[n-1])
	l.checkFermiLevel(*r.Gap)
	return err
}
