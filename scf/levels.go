package scf

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

// setLevels gives the result its occupied levels, raised by a constant.
func (r *Result) setLevels(all []float64, lowest, highest, raise float64) {
	r.Eigenvalues, r.BandEdges = append([]float64{}, all...), []float64{lowest + raise, highest + raise}
	floats.AddConst(raise, r.Eigenvalues)
}

// findLevels fills in the levels, with the zero mode's part, and the gap.
func (l *loop) findLevels(ctx context.Context) error {
	r, c, uniform := l.result, l.channels[0], l.system.ZeroModePotential()
	if l.startsLocal() {
		levels, err := l.localLevels(ctx, l.output, 0)
		if err != nil {
			return err
		}
		r.setLevels(levels.all, levels.lowest, levels.highest, uniform-l.system.ZeroModeShift())
		r.orbitals = levels.eigenstates
		empty, err := l.lowestAboveLocal(ctx, 0, levels)
		r.Gap = new(empty - levels.highest + l.system.ZeroModeShift())
		return err
	}
	n, levels := c.States, c.modelLevels(l.system)
	r.setLevels(levels[:n], slices.Min(levels[:n]), slices.Max(levels[:n]), uniform)
	r.orbitals = c.orbitals()
	switch {
	case l.Model.Temperature > 0:
		r.FermiLevel = new(l.fermiLevel + uniform)
		if c.kept > n {
			r.Gap = new(levels[n] - levels[n-1])
		}
	case n < c.h.Grid.Size:
		empty, err := l.lowestEmptyLevel(ctx)
		r.Gap = new(empty - levels[n-1])
		return err
	}
	return nil
}

// lowestEmptyLevel returns the level above the occupied ones under the full exchange operator.
// Compressed exchange is too weak on empty states and would overstate it.
func (l *loop) lowestEmptyLevel(ctx context.Context) (float64, error) {
	l.report("gap", 0)
	h := l.system.OperatorAt(&hamiltonian.State{Grid: l.output.Grid, Density: l.density, Channels: l.output.Channels}, 0)
	empty, err := projector.EmptyLevels(ctx, h, orbitalsOf(l.output)[0], l.channels[0].spectrum, 1)
	if err != nil {
		return 0, err
	}
	if empty.Unfinished != "" {
		l.warnOfUnfinishedGap(empty.Unfinished)
	}
	return empty.Values[0], nil
}

func (l *loop) warnOfUnfinishedGap(iteration string) {
	l.warn("for the lowest empty level, %s stopped at its step limit, so the gap is only an upper bound", iteration)
}
