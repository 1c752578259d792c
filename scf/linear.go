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
	only.kept, r.Occupations = n, slices.Repeat([]float64{1}, n)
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
	r.Eigenvalues, r.orbitals = []float64{}, only.orbitals()
	if n > 0 {
		r.setLevels(levels, levels[0], levels[n-1], 0)
	}
	r.Density = only.spectrum.Density(slices.Repeat([]float64{only.Weight}, n))
	r.Energy = c.system.LinearEnergy(levels, r.Density)
	if len(only.spectrum.Values) > n && c.Model.Window == nil {
		c.checkFermiLevel(only.spectrum.Values[n] - levels[n-1])
	}
	return nil
}

func (c *calculation) finishLocalLinear(ctx context.Context) error {
	r := c.result
	state, err := c.system.NewState(ctx, c.channels[0].spectrum.Matrix(r.Occupations))
	if err != nil {
		return err
	}
	levels, err := c.localLevels(ctx, state, 0)
	r.setLevels(levels.all, levels.lowest, levels.highest, 0)
	r.Density, r.orbitals = state.Density, levels.eigenstates
	r.Energy = c.system.LinearEnergy([]float64{levels.sum}, r.Density)
	return err
}
