package potential

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/array"
)

// Planes are equal within round-off of the table's range, and differ if they are well beyond it.
const equalPlanes, differentPlanes = 1e-12, 1e-9

// RepeatedEnd finds an axis of a table without coordinates whose last plane equals its first, as that
// of linspace(0, L, n) does. A table that is flat near the faces shows nothing.
func (t Table) RepeatedEnd() (axis int, found bool) {
	if t.located {
		return 0, false
	}
	span := slices.Max(t.Values) - slices.Min(t.Values)
	for axis, points := range t.Grid {
		if points > 2 && t.fromFirstPlane(axis, points-1) <= equalPlanes*span && t.fromFirstPlane(axis, 1) > differentPlanes*span {
			return axis, true
		}
	}
	return 0, false
}

// fromFirstPlane returns the largest difference between a plane and the first along an axis.
func (t Table) fromFirstPlane(axis, plane int) float64 {
	stride, largest := int(array.Size(t.Grid[axis+1:])), 0.0
	for block := range slices.Chunk(t.Values, stride*t.Grid[axis]) {
		for i := range stride {
			largest = max(largest, math.Abs(block[plane*stride+i]-block[i]))
		}
	}
	return largest
}
