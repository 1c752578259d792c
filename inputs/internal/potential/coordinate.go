package potential

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/internal/grid"
)

// coordinate tells where the rows of a table lie along one lattice vector.
type coordinate struct {
	name   string
	values []float64
	period float64
	// resolution is the distance below which two values are one.
	resolution float64
}

// coordinate returns a column as it is in a box, and otherwise the rows' fractions of a lattice vector.
func (want Layout) coordinate(table *columns, axis int) coordinate {
	const roundOff = 1e-9
	if want.Lattice == nil {
		length := want.Lengths[axis]
		return coordinate{name: source.AxisNames[axis], values: table.column(axis), period: length, resolution: roundOff * length}
	}
	cell := grid.NewCell(want.Lattice)
	fractions := make([]float64, len(table.lines))
	for row := range fractions {
		fractions[row] = cell.Fractions(table.values[row*table.width:][:cell.Dimensions()])[axis]
	}
	// Printed digits scatter the fractions of one grid plane. The widest gap between them is about a step.
	sorted, step := slices.Sorted(slices.Values(fractions)), 0.0
	for i := 1; i < len(sorted); i++ {
		step = math.Max(step, sorted[i]-sorted[i-1])
	}
	name := fmt.Sprintf("the fraction of lattice vector %d", axis+1)
	return coordinate{name: name, values: fractions, period: 1, resolution: max(2*gridSlack*step, roundOff)}
}
