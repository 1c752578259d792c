package inputs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// wrap moves a position into [0, L) along each axis, in place.
func wrap(position, lengths []float64) {
	for axis, length := range lengths {
		x := math.Mod(position[axis], length)
		if x < 0 {
			x += length
		}
		// The sum can round up to L. Setting zero also clears the sign of -0.
		if x == length || x == 0 {
			x = 0
		}
		position[axis] = x
	}
}

// periods returns the cell over which distances repeat. That of an isolated cell is so large that
// no image comes near.
func (cell *unitCell) periods(axes int) hamiltonian.Cell {
	if cell.Isolated {
		return hamiltonian.Model{Lengths: slices.Repeat([]float64{8 * source.MaxLength}, axes)}.Cell()
	}
	return cell.Cell()
}

// countingImages qualifies a distance in a message.
func (cell *unitCell) countingImages() string {
	if cell.Isolated {
		return ""
	}
	return ", counting periodic images"
}

// closePair finds two sites that are within reach of each other in the periodic cell. It sorts them
// into boxes at least that wide, so that only neighbouring boxes need comparing.
func closePair(sites []site, cell hamiltonian.Cell, reach float64) (first, second int, found bool) {
	boxes := make(map[[3]int64][]int, len(sites))
	boxOf := func(position []float64, neighbour []int) (box [3]int64) {
		fractions := cell.Fractions(position)
		for axis := range position {
			count := max(int64(cell.Height(axis)/reach), 1)
			index := int64(math.Floor(fractions[axis]*float64(count))) + int64(neighbour[axis]) - 1
			box[axis] = (index%count + count) % count
		}
		return box
	}
	around, own := slices.Repeat([]int{3}, cell.Dimensions()), ones(cell.Dimensions())
	for i, s := range sites {
		for neighbour := range array.Indices(around) {
			for _, j := range boxes[boxOf(s.position, neighbour)] {
				if periodicDistance(s.position, sites[j].position, cell) < reach {
					return j, i, true
				}
			}
		}
		box := boxOf(s.position, own)
		boxes[box] = append(boxes[box], i)
	}
	return 0, 0, false
}

// periodicDistance is the distance to the nearest image, if that is below half of the cell's least height.
func periodicDistance(a, b []float64, cell hamiltonian.Cell) float64 {
	offset := floats.SubTo(make([]float64, len(a)), a, b)
	multiples := cell.Fractions(offset)
	for axis, fraction := range multiples {
		multiples[axis] = -math.Round(fraction)
	}
	translate(offset, cell, multiples[:len(offset)])
	return floats.Norm(offset, 2)
}
