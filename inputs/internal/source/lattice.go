package source

import (
	"errors"
	"fmt"
	"math"

	"github.com/gcalb/gcalb/internal/grid"
)

// flattestCell is the least volume, as a part of that of a box with the same sides. Dependent vectors
// that were typed to six digits stay below it.
const flattestCell = 1e-5

// CheckLattice says why the rows, in bohr, are not the vectors of a cell.
func CheckLattice(lattice [][]float64) error {
	cell := grid.NewCell(lattice)
	for _, length := range cell.Lengths {
		if !Sides.Contains(length) {
			return fmt.Errorf("has a side of %.10g bohr; it must be %v", length, Sides)
		}
	}
	if cell.Volume < flattestCell*grid.Product(cell.Lengths) {
		return errors.New("has vectors that are linearly dependent, or nearly so; they must span a cell")
	}
	return nil
}

// BoxSides returns the diagonal of a lattice if that is positive, and the rest of each row is at most
// the given part of it. Otherwise it returns nil.
func BoxSides(lattice [][]float64, slack float64) []float64 {
	var sides []float64
	for axis, vector := range lattice {
		for other, component := range vector {
			if vector[axis] <= 0 || other != axis && math.Abs(component) > slack*vector[axis] {
				return nil
			}
		}
		sides = append(sides, vector[axis])
	}
	return sides
}
