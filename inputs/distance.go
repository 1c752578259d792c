package inputs

import (
	"math"
	"slices"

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

// periods returns the lengths over which distances repeat. Those of an isolated cell are so long that
// no image comes near.
func (cell *unitCell) periods(axes int) []float64 {
	if cell.Isolated {
		return slices.Repeat([]float64{8 * source.MaxLength}, axes)
	}
	return cell.Lengths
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
func closePair(sites []site, lengths []float64, reach float64) (first, second int, found bool) {
	boxes := make(map[[3]int64][]int, len(sites))
	boxOf := func(position []float64, neighbour []int) (box [3]int64) {
		for axis, length := range lengths {
			count := max(int64(length/reach), 1)
			box[axis] = (int64(math.Floor(position[axis]/length*float64(count))) + int64(neighbour[axis]) - 1 + count) % count
		}
		return box
	}
	around, own := slices.Repeat([]int{3}, len(lengths)), ones(len(lengths))
	for i, s := range sites {
		for neighbour := range array.Indices(around) {
			for _, j := range boxes[boxOf(s.position, neighbour)] {
				if periodicDistance(s.position, sites[j].position, lengths) < reach {
					return j, i, true
				}
			}
		}
		box := boxOf(s.position, own)
		boxes[box] = append(boxes[box], i)
	}
	return 0, 0, false
}

func periodicDistance(a, b, lengths []float64) float64 {
	distance := 0.0
	for axis, length := range lengths {
		distance = math.Hypot(distance, math.Remainder(a[axis]-b[axis], length))
	}
	return distance
}
