package scf

import (
	"context"

	"github.com/gcalb/gcalb/projector"
)

// lowestEmptyLevel returns the level above the occupied ones under the full exchange operator.
// Compressed exchange is too weak on empty states and would overstate it.
func (l *loop) lowestEmptyLevel(ctx context.Context) (float64, error) {
	l.report("gap", 0)
	h := l.system.Operator(l.density)
	if l.Model.ExchangeFraction > 0 {
		h.Exchange = l.system.Exchange(l.output)
	}
	return projector.LowestEmpty(ctx, h, l.output.Orbitals, l.spectrum)
}
