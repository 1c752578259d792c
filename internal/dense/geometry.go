package dense

import "github.com/gcalb/gcalb/internal/isa"

const (
	tileRows = 6 // most rows of a tile of outer products
	dotCols  = 4 // most columns of a tile of dot products
	lineSize = 8 // numbers in a cache line
)

// geometry gives the tile sizes that fill the registers of an instruction set.
type geometry struct {
	laneShift int // a vector has 1<<laneShift numbers
	tileCols  int // most columns of a tile of outer products
	dotRows   int // most rows of a tile of dot products
}

var geometries = [...]geometry{isa.Portable: {2, 8, 3}, isa.AVX2: {2, 8, 3}, isa.AVX512: {3, 32, 6}, isa.NEON: {1, 8, 6}}

func activeGeometry() geometry { return geometries[isa.Active] }

var laneMasks = [16]int64{-1, -1, -1, -1, -1, -1, -1, -1}

// firstLanes returns a mask that selects the first n lanes.
func firstLanes(n int) *int64 { return &laneMasks[8-n] }

// ragged splits n ≥ 1 numbers into whole vectors and a last, masked one that is never empty.
func (g geometry) ragged(n int) (whole int, last *int64) {
	whole = (n - 1) >> g.laneShift
	return whole, firstLanes(n - whole<<g.laneShift)
}

// tileShape returns the number by which the assembly knows a tile, and the mask of its last vector.
// Tiles of full width have code of their own, without masks.
func (g geometry) tileShape(rows, cols int) (shape int, mask *int64) {
	whole, mask := g.ragged(cols)
	if cols == g.tileCols {
		whole++
	}
	return whole*tileRows + rows - 1, mask
}

func ceilDiv(n, divisor int) int { return (n + divisor - 1) / divisor }

// evenSize returns the multiple of unit that cuts n into the fewest and most even pieces of about
// limit or less.
func evenSize(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	return ceilDiv(n, ceilDiv(n, limit)*unit) * unit
}

// nextTileCols returns the width of the next tile when cols are left. The last two tiles share
// their vectors evenly.
func (g geometry) nextTileCols(cols int) int {
	if cols <= g.tileCols || cols >= 2*g.tileCols {
		return min(cols, g.tileCols)
	}
	return ((cols-1)>>(g.laneShift+1) + 1) << g.laneShift
}

// nextTileRows returns the height of the next tile when rows are left. It avoids a last tile of
// fewer than four rows, which has too few sums to keep the multipliers busy.
func nextTileRows(rows int) int {
	switch {
	case rows <= tileRows:
		return rows
	case rows < tileRows+4:
		return (rows + 1) / 2
	}
	return tileRows
}
