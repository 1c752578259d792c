package projector

import (
	"fmt"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
)

// NewSpectrum returns states of h on its grid, as a caller's own [Solver] must. The values ascend,
// and row i of orbitals, of unit Euclidean norm, is the state of values[i]. The first wanted states
// answer the request; any others are guards, which only give [LowestEmpty] its start.
//
// The spectrum shares values and orbitals with the caller. NewSpectrum panics if the sizes do not
// match or the values do not ascend.
func NewSpectrum(h *hamiltonian.Operator, values []float64, orbitals hamiltonian.Block, wanted int) *Spectrum {
	switch {
	case orbitals.Rows != len(values):
		panic(fmt.Sprintf("projector: %d orbitals for %d values", orbitals.Rows, len(values)))
	case orbitals.Rows > 0 && orbitals.Cols != h.Grid.Size:
		panic(fmt.Sprintf("projector: orbitals of %d points on a grid of %d", orbitals.Cols, h.Grid.Size))
	case wanted < 0 || wanted > len(values):
		panic(fmt.Sprintf("projector: %d states wanted of %d", wanted, len(values)))
	case !slices.IsSorted(values):
		panic("projector: the values do not ascend")
	}
	return &Spectrum{Values: values, Wanted: wanted, h: h, vectors: orbitals, expanded: orbitals, foreign: true}
}
