package scf

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/projector"
)

// linear solves H = -cΔ + V.
func (c *calculation) linear(ctx context.Context) error {
	r := c.result
	for i, h := range c.system.OperatorsAt(densityOnly(c.system, nil)) {
		c.channels[i].h = h
	}
	if err := c.solveEach(ctx, c.channels, projector.Request{Window: c.Model.Window, Admit: c.admit, Progress: c.report}); err != nil {
		return err
	}
	r.Converged = true
	for _, own := range c.channels {
		own.kept, own.occupations = own.spectrum.Wanted, slices.Repeat([]float64{1}, own.spectrum.Wanted)
		if own.spectrum.Unfinished != "" {
			r.Converged, r.Advice = false, own.spectrum.Unfinished+" stopped at its step limit; ask for a looser projector.accuracy or a wider projector.gap"
		}
	}
	if r.Converged && c.Model.Window == nil {
		r.Stability = Stable // the lowest states have the least energy of all
	}
	if c.startsLocal() {
		return c.finishLocalLinear(ctx)
	}
	return c.finishDenseLinear(ctx)
}

func (c *calculation) finishDenseLinear(ctx context.Context) error {
	r, all := c.result, noEdges()
	var channels []ChannelResult
	r.Density = make([]float64, c.system.Grid().Size)
	for _, own := range c.channels {
		found, n := c.newChannelResult(own.OrbitalChannel), own.kept
		found.Eigenvalues, found.Occupations, found.orbitals = append(found.Eigenvalues, own.levels()...), own.occupations, own.orbitals()
		above := own.above()
		if c.Model.EmptyStates > 0 {
			more, err := projector.New(c.Projector).Solve(ctx, own.h, projector.Request{States: n + own.Components()*c.Model.EmptyStates, Progress: c.report})
			if err != nil {
				return err
			}
			found.EmptyLevels, above = more.Values[n:more.Wanted], more.Values[n]
			if miss := more.Assess(more.Wanted).Basis; more.Unfinished != "" || miss > c.Projector.Accuracy {
				c.warn("the empty levels miss the accuracy, and are upper bounds")
			}
		}
		if n > 0 {
			all = all.with(edges{found.Eigenvalues[0], found.Eigenvalues[n-1], above})
		}
		channels = append(channels, found)
		grid.AddFolded(r.Density, own.Weight, own.spectrum.Density(own.occupations))
	}
	r.setChannels(channels, float64(c.channels[0].kept))
	r.Energy = c.system.LinearEnergy(r.Eigenvalues, r.Density)
	r.state = func(system *hamiltonian.System) *hamiltonian.State { return densityOnly(system, nil) }
	if c.Model.EmptyStates > 0 {
		r.Gap = new(all.empty - all.occupied)
	}
	if c.Model.Window == nil {
		c.checkFermiLevel(all.empty - all.occupied)
		c.checkBandOverlap(all.empty - all.occupied)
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
	r.setChannels([]ChannelResult{own}, float64(only.States))
	r.Density, r.BandEdges = state.Density, []float64{levels.lowest, levels.highest}
	r.Energy = c.system.LinearEnergy([]float64{levels.sum}, r.Density)
	return nil
}
