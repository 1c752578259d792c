package scf

import (
	"context"
	"errors"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
)

// hartreeFock sets up the two-level loop, runs it to a stable state and fills in the result.
func (c *calculation) hartreeFock(ctx context.Context) (*loop, error) {
	l := &loop{calculation: c, density: c.withSpinDensity(c.system.StartDensity()), exchange: noExchange{}, safeguard: newSafeguard()}
	l.densityMixer = &mixing.Anderson{Beta: c.Mixing.Beta, History: c.Mixing.History}
	if c.options.NewMixer != nil {
		l.densityMixer = c.options.NewMixer()
	}
	switch {
	case c.Model.ExchangeFraction == 0:
	case c.startsLocal():
		l.exchange = newLocalExchange(c.SCF)
	default:
		l.exchange = newDenseExchange(c.system, c.SCF)
	}
	if up, down := c.channels[0], c.channels[len(c.channels)-1]; up.Spin != down.Spin && (up.States*down.Components() == down.States || up.Pool == down.Pool) {
		l.spinSeed = c.system.SpinSeed(*c.Projector.Seed)
	}
	l.checkpoint = Checkpoint{Model: Fingerprint(c.Model)}
	err := l.run(ctx)
	if ctx.Err() != nil && c.options.OnCheckpoint != nil {
		if len(l.checkpoint.History) == 0 {
			l.checkpoint.Density = densityOnly(l.system, l.density).Density
		}
		return nil, errors.Join(ctx.Err(), c.options.OnCheckpoint(&l.checkpoint))
	}
	return l, err
}

func (l *loop) run(ctx context.Context) error {
	err := l.resume(ctx)
	if err == nil && len(l.history) == 0 {
		err = l.warmUp(ctx)
	}
	for again := true; again && err == nil; {
		if err = l.iterate(ctx); err != nil {
			return err
		}
		l.result.Converged = l.verdict() == converged
		l.leaveWarm()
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
	l.checkpoint, l.density = *saved, l.withSpinDensity(saved.Density)
	var tiles []int
	if l.startsLocal() {
		tiles = l.Projector.Elements
	}
	matrices := saved.matrices(l.Model.Grid, tiles)
	if len(saved.History) == 0 || matrices == nil {
		return nil
	}
	l.history = slices.Clone(saved.History)
	for i, channel := range saved.savedChannels() {
		l.channels[i].kept = len(channel.occupations)
		if p, isDense := matrices[i].(hamiltonian.DensityMatrix); isDense {
			l.channels[i].start = p.Orbitals
		}
	}
	if l.output, err = l.system.NewState(ctx, matrices...); err != nil {
		return err
	}
	copy(l.density[len(saved.Density):], l.output.SpinDensity)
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
	l.checkpoint.History, l.checkpoint.Density = l.history, slices.Clone(densityOnly(l.system, l.density).Density)
	l.checkpoint.setState(l.output, l.Projector.Elements)
	return l.options.OnCheckpoint(&l.checkpoint)
}

// finish fills in the result from the last step.
func (l *loop) finish(ctx context.Context) error {
	r := l.result
	l.exchange.release()
	r.Start, r.SCF = &l.history[0], l.history[1:]
	r.Energy, r.Density, r.SpinDensity = l.energy, l.output.Density, l.output.SpinDensity
	if l.Model.Unrestricted {
		magnetization, squared := l.output.Spin()
		r.Magnetization, r.SpinSquared = &magnetization, &squared
	}
	if !l.startsLocal() {
		matrices := matricesOf(l.output)
		r.state = func(system *hamiltonian.System) *hamiltonian.State { return system.StateWithoutExchange(matrices...) }
	}
	for _, c := range l.channels {
		r.fermiLevels[c.Pool] = c.fermiLevel + l.system.ZeroModePotential()
	}
	r.Forces = l.system.ForcesAt(l.output)
	if !r.Converged {
		r.Advice = l.advice()
	}
	if err := l.findLevels(ctx); err != nil {
		return err
	}
	l.assessState()
	return nil
}
