package inputs

import (
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
)

func TestTableCoordinatesAreInTheDecksUnits(t *testing.T) {
	const table = "0 0 -2.5\n0 1 -1.5\n0 2 -0.5\n\n0.5 0 0.5\n0.5 1 1.5\n0.5 2 2.5\n"
	deck := mustParse(t, wellsInPlane, "cell.units=angstrom", "cell.lengths=[1, 3]", "potential.file="+sideFile(t, table))
	readertest.WantEqual(t, "potential", deck.Problem.Model.Potential, []float64{-2.5, -1.5, -0.5, 0.5, 1.5, 2.5})
}

func TestTableLimitComesBeforeTiling(t *testing.T) {
	_, err := parse("cell = {lengths = [1, 3], repeat = 10000}\nmodel = {kind = 'linear', window = [0, 1]}\npotential.file = 'plane.npy'")
	wantError(t, err, 3, "600000000 points (after cell.repeat)", "limit")
}
