package scf

import (
	"context"
	"errors"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/projector"
)

// solveEach finds the kept states of the given channels. At the Γ point all threads and ranks work on
// one after another. K-points are dealt out instead, and each is solved by one rank.
func (c *calculation) solveEach(ctx context.Context, channels []*channel, request projector.Request) error {
	errs := make([]error, len(channels))
	solve := func(ctx context.Context, i int) {
		own := request
		own.States, own.Start, channels[i].start = channels[i].kept, channels[i].start, hamiltonian.Block{}
		channels[i].spectrum, errs[i] = channels[i].solver.Solve(ctx, channels[i].h, own)
	}
	if !c.dealsChannels() {
		for i := range channels {
			if solve(ctx, i); errs[i] != nil {
				return errs[i]
			}
		}
		return nil
	}
	world := comm.From(ctx)
	owns := func(own *channel) bool { return own.h.Channel%world.Size() == world.Rank() }
	parallel.For(len(channels), func(i int) {
		if owns(channels[i]) {
			solve(comm.With(ctx, comm.Single{}), i)
		}
	})
	if err := errors.Join(errs...); err != nil || world.Size() == 1 {
		return err
	}
	for _, own := range channels {
		own.shareSpectrum(world, owns(own))
	}
	return nil
}

func (c *calculation) dealsChannels() bool {
	return c.Model.KPoints != nil && c.options.NewProjector == nil
}

// shareSpectrum gives every rank, its owner too, the same states on the grid.
func (c *channel) shareSpectrum(world comm.Communicator, owned bool) {
	// The numbers are the levels, a bound on the next, the error, and whether the solver stopped short.
	orbitals, numbers := dense.New(c.kept, c.h.Grid.Size), make([]float64, c.kept+3)
	if s := c.spectrum; owned {
		orbitals.CopyFrom(s.Orbitals(0, c.kept))
		copy(numbers, s.Values[:c.kept])
		numbers[c.kept], numbers[c.kept+1] = s.Values[min(c.kept, len(s.Values)-1)], s.Error
		if s.Unfinished != "" {
			numbers[c.kept+2] = 1
		}
	}
	world.Sum(orbitals.Data)
	world.Sum(numbers)
	c.spectrum = projector.NewSpectrum(c.h, numbers[:c.kept], orbitals, c.kept)
	c.spectrum.Error, c.nextLevel = numbers[c.kept+1], &numbers[c.kept]
	if numbers[c.kept+2] > 0 {
		c.spectrum.Unfinished = "the solver of a k-point"
	}
}
