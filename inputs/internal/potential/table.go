// Package potential reads a potential that is tabulated on the cell's grid, as text or as a NumPy array.
package potential

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// MaxPoints bounds a table. It is below the limit of a grid, since a table is tiled before the memory
// estimate exists.
const MaxPoints = 1 << 25

// Layout is what the deck says about a table's grid.
type Layout struct {
	// Lengths is in the deck's units, as a table's coordinates are.
	Lengths []float64
	// Lattice holds the vectors, in the same units, of a cell that is no box along the axes.
	Lattice [][]float64
	// Grid is nil if the table is to give it.
	Grid []int
}

const (
	// gridSlack is the part of a grid step by which a printed coordinate may miss its point.
	gridSlack = 0.05
	// narrowestMatrix is the fewest columns that count as a 2D matrix without cell.grid to confirm
	// it. Fewer are more likely coordinates with a stray column, or split at decimal commas.
	narrowestMatrix = 8
)

// Table is a potential on a grid.
type Table struct {
	Grid []int
	// Values is in C order.
	Values []float64
	// located is set if the file gave each value's coordinates.
	located bool
}

// Read parses a tabulated potential.
func Read(data []byte, want Layout, at source.Place) (table Table, err error) {
	switch {
	case bytes.HasPrefix(data, []byte(npyMagic)):
		table.Grid, table.Values, err = parseNPY(data, at)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		err = at.Errorf("this is a zip archive, such as .npz or .xlsx; save one array as .npy, or the sheet as CSV")
	default:
		table, err = parseTextTable(data, want, at)
	}
	if err != nil {
		return Table{}, err
	}
	table.Grid, err = fitGrid(table.Grid, want, at)
	return table, err
}

// fitGrid returns the cell's grid for a table of the given shape.
func fitGrid(grid []int, want Layout, at source.Place) ([]int, error) {
	if len(grid) > len(want.Lengths) {
		grid = slices.DeleteFunc(grid, func(extent int) bool { return extent == 1 })
	}
	if len(grid) == 0 {
		return nil, at.Errorf("the file holds one number, not a table")
	}
	switch {
	case len(grid) == 1 && want.Grid != nil && array.Size(want.Grid) == array.Size(grid):
		return want.Grid, nil
	case len(grid) == 1 && want.Grid == nil && len(want.Lengths) > 1:
		return nil, at.Errorf("a flat list of %d values does not show the shape of a %dD grid; give cell.grid", grid[0], len(want.Lengths))
	case want.Grid != nil && !slices.Equal(grid, want.Grid):
		return nil, at.Errorf("the table has %s points, but cell.grid has %s; they must agree, before cell.repeat",
			phrase.Dimensions(grid), phrase.Dimensions(want.Grid))
	case len(grid) != len(want.Lengths):
		return nil, at.Errorf("the table has %s, but the cell has %d", phrase.Counted(len(grid), "axis", "axes"), len(want.Lengths))
	}
	return grid, nil
}

// parseTextTable reads coordinates and a value in each row, values alone, or a 2D matrix.
func parseTextTable(data []byte, want Layout, at source.Place) (Table, error) {
	table, err := parseColumns(data, len(want.Lengths), at)
	if err != nil {
		return Table{}, err
	}
	axes, matrix, unnamed := len(want.Lengths), []int{len(table.lines), table.width}, table.selected == nil
	switch {
	case table.width == 1, unnamed && len(table.lines) == 1 && table.width > axes+1:
		return Table{Grid: []int{len(table.values)}, Values: table.values}, nil
	case unnamed && slices.Equal(matrix, want.Grid):
		return Table{Grid: matrix, Values: table.values}, nil
	case table.width == axes+1:
		grid, values, err := placeOnGrid(table, want)
		return Table{Grid: grid, Values: values, located: true}, err
	case unnamed && axes == 2 && table.width >= narrowestMatrix:
		return Table{Grid: matrix, Values: table.values}, nil
	}
	return Table{}, table.placeOf(0).Errorf("the table has %d columns; a %dD cell takes 1 (V) or %d (%s, V), or a header with those names%s",
		table.width, axes, axes+1, strings.Join(source.AxisNames[:axes], ", "), table.commaHint())
}

// placeOnGrid puts rows of coordinates and a value, in any order, on the grid that they cover.
// A point may come again on the far face of the cell, with the same value.
func placeOnGrid(table *columns, want Layout) ([]int, []float64, error) {
	lengths := want.Lengths
	grid, offsets := make([]int, len(lengths)), make([]int, len(table.lines))
	for axis := range lengths {
		points, steps, err := gridSteps(table, want.coordinate(table, axis))
		if err != nil {
			return nil, nil, err
		}
		grid[axis] = points
		if array.Size(grid[:axis+1]) > float64(len(offsets)) {
			return nil, nil, table.at.Errorf("%d rows are too few for the %s points that their coordinates span",
				len(offsets), phrase.Dimensions(grid[:axis+1]))
		}
		for row, step := range steps {
			offsets[row] = offsets[row]*grid[axis] + step
		}
	}
	given := table.column(len(lengths))
	// The two faces of the cell may differ by the rounding of six printed digits.
	slack := 1e-5 * max(slices.Max(given), -slices.Min(given))
	values, rowOf := make([]float64, int(array.Size(grid))), slices.Repeat([]int{-1}, int(array.Size(grid)))
	for row, offset := range offsets {
		if first := rowOf[offset]; first < 0 {
			values[offset], rowOf[offset] = given[row], row
		} else if math.Abs(given[row]-given[first]) > slack {
			return nil, nil, table.placeOf(row).Errorf("this is the point of line %d again, counting periodic images, but with %v for %v%s",
				table.lines[first], given[row], given[first], table.commaHint())
		}
	}
	offset := 0
	for index := range array.Indices(grid) {
		if rowOf[offset] < 0 {
			return nil, nil, table.at.Errorf("no row gives point %v of the %s grid", index, phrase.Dimensions(grid))
		}
		offset++
	}
	return grid, values, nil
}

// gridSteps finds the number of grid points along an axis from a column's distinct values, and the
// point that each row lies on.
func gridSteps(table *columns, along coordinate) (points int, steps []int, err error) {
	positions, length := along.values, along.period
	distinct := slices.CompactFunc(slices.Sorted(slices.Values(positions)), func(a, b float64) bool {
		return math.Abs(a-b) < along.resolution
	})
	first, last := distinct[0], distinct[len(distinct)-1]
	if points = len(distinct); math.Abs(last-first-length) < gridSlack*length/float64(points) {
		points--
	}
	if points < 2 {
		return 0, nil, table.placeOf(0).Errorf("%s takes one value only, so it spans no grid%s", along.name, table.commaHint())
	}
	steps = make([]int, len(positions))
	for row, x := range positions {
		exact := x / length * float64(points)
		if math.Abs(exact-math.Round(exact)) > gridSlack || last-first > length*(1+gridSlack) {
			return 0, nil, table.placeOf(row).Errorf(
				"%s = %v is not on the cell's grid: the %d values of %s run from %v to %v, and should be i·L/%d with L = %.10g%s",
				along.name, x, len(distinct), along.name, first, last, points, length, table.commaHint())
		}
		steps[row] = (int(math.Round(exact))%points + points) % points
	}
	return points, steps, nil
}
