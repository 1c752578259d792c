package scf

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/projector"
)

// linear solves H = -cΔ + V.
func (c *calculation) linear(ctx context.Context) (err error) {
	only := c.channels[0]
	only.h = c.system.OperatorAt(densityOnly(c.system, nil), 0)
	request := projector.Request{States: c.Model.States, Window: c.Model.Window, Admit: c.admit, Progress: c.report}
	if only.spectrum, err = only.solver.Solve(ctx, only.h, request); err != nil {
		return err
	}
	r, n := c.result, only.spectrum.Wanted
	only.kept, only.occupations = n, slices.Repeat([]float64{1}, n)
	r.Converged = only.spectrum.Unfinished == ""
	if !r.Converged {
		r.Advice = only.spectrum.Unfinished + " stopped at its step limit; ask for a looser projector.accuracy or a wider projector.gap"
	} else if c.Model.Window == nil {
		r.Stability = Stable // the lowest states have the least energy of all
	}
	if c.startsLocal() {
		return c.finishLocalLinear(ctx)
	}
	levels := only.levels()
	own := c.newChannelResult(only.OrbitalChannel)
	own.Eigenvalues, own.Occupations, own.orbitals = slices.Clone(levels), only.occupations, only.orbitals()
	if c.Model.EmptyStates > 0 {
		more, err := projector.New(c.Projector).Solve(ctx, only.h, projector.Request{States: n + c.Model.EmptyStates, Progress: c.report})
		if err != nil {
			return err
		}
		own.EmptyLevels, r.Gap = more.Values[n:more.Wanted], new(more.Values[n]-levels[n-1])
		if miss := more.Assess(more.Wanted).Basis; more.Unfinished != "" || miss > c.Projector.Accuracy {
			c.warn("the empty levels miss the accuracy, and are upper bounds")
		}
	}
	r.setChannels([]ChannelResult{own}, n)
	r.Density = only.spectrum.Density(slices.Repeat([]float64{only.Weight}, n))
	r.Energy = c.system.LinearEnergy(levels, r.Density)
	if len(only.spectrum.Values) > n && c.Model.Window == nil {
		c.checkFermiLevel(only.spectrum.Values[n] - levels[n-1])
	}
	return nil
}

func (c *calculation) finishLocalLinear(ctx context.Context) error {
	r, only := c.result, c.channels[0]
	state, err := c.system.NewState(ctx, only.spectrum.Matrix(only.occupations))
	if err != nil {
		return err
	}
	levels, err := c.localLevels(ctx, state, 0)
	if err != nil {
		return err
	}
	own := c.newChannelResult(only.OrbitalChannel)
	own.Eigenvalues, own.Occupations, own.orbitals = append(own.Eigenvalues, levels.all...), only.occupations, levels.eigenstates
	if c.Model.EmptyStates > 0 {
		if own.EmptyLevels, err = c.lowestAboveLocal(ctx, state, 0, levels, c.Model.EmptyStates); err != nil {
			return err
		}
		r.Gap = new(own.EmptyLevels[0] - levels.highest)
	}
	r.setChannels([]ChannelResult{own}, only.States)
	r.Density, r.BandEdges = state.Density, []float64{levels.lowest, levels.highest}
	r.Energy = c.system.LinearEnergy([]float64{levels.sum}, r.Density)
	return nil
}
