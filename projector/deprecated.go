package projector

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
)

// LowestEmpty returns the lowest level of h outside the span of the occupied orbitals.
//
// Deprecated: Use [EmptyLevels], which also says whether the eigensolver finished.
func LowestEmpty(ctx context.Context, h *hamiltonian.Operator, occupied hamiltonian.Block, s *Spectrum) (float64, error) {
	empty, err := EmptyLevels(ctx, h, occupied, s, EmptyRequest{Count: 1})
	if err != nil {
		return 0, err
	}
	return empty.Values[0], nil
}
