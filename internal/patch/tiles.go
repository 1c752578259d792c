package patch

import (
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
)

// Tiles cuts a periodic grid into boxes, numbered in C order. Tile t of the E on an axis has the
// points within [t/E, (t+1)/E) of it.
type Tiles struct {
	*Domain
	Shape, Counts []int
	neighbours    [][]int
}

// NewTiles returns the tiling with the given counts, of which none may exceed its axis's points.
func NewTiles(shape, counts []int) *Tiles {
	t := &Tiles{Domain: &Domain{Size: grid.Product(shape)}, Shape: shape, Counts: counts}
	for tile := range grid.Product(counts) {
		place := t.Place(tile)
		first, extent := make([]int, len(shape)), make([]int, len(shape))
		var around []int
		for axis, i := range place {
			first[axis] = t.Edge(axis, i)
			extent[axis] = t.Edge(axis, i+1) - first[axis]
			stride, count := grid.Product(counts[axis+1:]), counts[axis]
			around = append(around, tile+((i+1)%count-i)*stride, tile+((i+count-1)%count-i)*stride)
		}
		t.Widths, t.starts = append(t.Widths, grid.Product(extent)), append(t.starts, runStarts(shape, first, extent))
		t.neighbours = append(t.neighbours, around)
	}
	return t
}

// runStarts returns where each line of a box begins, in an array of the given shape.
func runStarts(shape, first, extent []int) []int {
	last := len(shape) - 1
	starts := grid.Tabulate(extent[:last], 0, func(index, axis, i int) int { return index*shape[axis] + first[axis] + i })
	for i, line := range starts {
		starts[i] = line*shape[last] + first[last]
	}
	return starts
}

// Place returns a tile's index on each axis.
func (t *Tiles) Place(tile int) []int {
	place := make([]int, len(t.Counts))
	for axis, count := range slices.Backward(t.Counts) {
		place[axis], tile = tile%count, tile/count
	}
	return place
}

// Moved returns the tile that lies the given offsets further on, none of them negative.
func (t *Tiles) Moved(tile int, offsets []int) (moved int) {
	for axis, i := range t.Place(tile) {
		moved = moved*t.Counts[axis] + (i+offsets[axis])%t.Counts[axis]
	}
	return moved
}

// Edge returns the first point of tile i on an axis. It goes on beyond the cell, down to one cell before it.
func (t *Tiles) Edge(axis, i int) int {
	n, count := t.Shape[axis], t.Counts[axis]
	return ((i+count)*n+count-1)/count - n
}

// Offset returns the nearest periodic image of one tile's place less another's, on an axis.
func (t *Tiles) Offset(axis, tile, from int) int {
	stride, count := grid.Product(t.Counts[axis+1:]), t.Counts[axis]
	return grid.Frequency((tile/stride%count-from/stride%count+count)%count, count)
}

// Box is a periodic array on which a convolution from some tiles to others equals that on the whole grid.
type Box struct {
	Shape [3]int
	// centre is the tile that offsets count from, and origin the box's first point on the axes that it cuts.
	centre int
	origin [3]int
}

// BoxFor returns the least box for a convolution from the sources to the targets. On each axis it
// is the whole grid, or has room for every offset between the two, so that none wraps around.
func (t *Tiles) BoxFor(sources, targets []int32) Box {
	b := Box{centre: int(sources[0]), Shape: [3]int{1, 1, 1}}
	for axis, home := range t.Place(b.centre) {
		span := func(tiles []int32) (first, last int) {
			low, high := t.Counts[axis], -t.Counts[axis]
			for _, tile := range tiles {
				offset := t.Offset(axis, int(tile), b.centre)
				low, high = min(low, offset), max(high, offset)
			}
			return t.Edge(axis, home+low), t.Edge(axis, home+high+1) - 1
		}
		firstSource, lastSource := span(sources)
		firstTarget, lastTarget := span(targets)
		b.Shape[axis] = min(roundedLength(2*max(lastTarget-firstSource, lastSource-firstTarget)+1), t.Shape[axis])
		b.origin[axis] = min(firstSource, firstTarget)
	}
	return b
}

// roundedLength returns the next of three fast lengths an octave, so that few boxes need a plan.
func roundedLength(n int) int {
	for scale := 4; ; scale *= 2 {
		for _, length := range [...]int{4 * scale, 5 * scale, 6 * scale} {
			if length >= n {
				return length
			}
		}
	}
}

// EachRun visits the runs of a tile: where each lies in the tile, and in the box.
func (t *Tiles) EachRun(b Box, tile int, visit func(own, inBox, length int)) {
	first, extent, shape := [3]int{}, [3]int{1, 1, 1}, [3]int{1, 1, 1}
	for axis, stride, pad := len(t.Counts)-1, 1, 3-len(t.Counts); axis >= 0; axis-- {
		i := tile / stride % t.Counts[axis]
		origin := 0
		if b.Shape[axis] < t.Shape[axis] {
			i, origin = b.centre/stride%t.Counts[axis]+t.Offset(axis, tile, b.centre), b.origin[axis]
		}
		first[pad+axis], extent[pad+axis], shape[pad+axis] = t.Edge(axis, i)-origin, t.Edge(axis, i+1)-t.Edge(axis, i), b.Shape[axis]
		stride *= t.Counts[axis]
	}
	for i := range extent[0] {
		for j := range extent[1] {
			visit((i*extent[1]+j)*extent[2], ((first[0]+i)*shape[1]+first[1]+j)*shape[2]+first[2], extent[2])
		}
	}
}
