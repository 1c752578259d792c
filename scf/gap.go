package scf

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
)

// lowestEmptyLevel returns the level above the occupied ones under the full exchange operator.
// Compressed exchange is too weak on empty states and would overstate it.
func (l *loop) lowestEmptyLevel(ctx context.Context) (float64, error) {
	l.report("gap", 0)
	h := l.system.OperatorAt(&hamiltonian.State{Grid: l.output.Grid, Density: l.density, Channels: l.output.Channels}, 0)
	empty, err := projector.EmptyLevels(ctx, h, denseMatrices(l.output)[0].Orbitals, l.channels[0].spectrum, 1)
	if err != nil {
		return 0, err
	}
	if empty.Unfinished != "" {
		l.warn("for the lowest empty level, %s stopped at its step limit, so the gap is only an upper bound", empty.Unfinished)
	}
	return empty.Values[0], nil
}
