package fft

// The panels are strided, so the processor does not see them coming, and a stage that waits for
// memory runs at half speed. The butterflies therefore prefetch the next line as they go. That
// costs some 5% when the line is in the second-level cache already, so small grids do without.
const (
	prefetchGridSize = 1 << 13 // the size from which a block of functions overflows that cache
	prefetchWorkSize = 3 << 13 // the size from which a single transform does
)

// lookahead names vectors that will be needed soon, one for each vector of a line. The zero value
// names none. The Go kernels ignore it.
type lookahead struct {
	base    split
	offsets *int32
}

// aheadOffsets are the offsets of the vectors of a line.
type aheadOffsets struct {
	grid   []int32 // of a panel in the grid
	tiles  []int32 // of a panel in the work array
	row    []int32 // of a row of the work array
	symbol []int32 // of a row or a column of the symbol
}

func (p *Plan) newAheadOffsets() (ahead aheadOffsets) {
	height, width := p.height.length(), p.width.length()
	if p.size >= prefetchGridSize {
		ahead.grid = multiples(height, width)
	}
	if p.size >= prefetchWorkSize {
		ahead.row = multiples(width, vectorSize)
		ahead.symbol = multiples(max(width, p.depth.length()), lanes)
		for i := range height {
			ahead.tiles = append(ahead.tiles, int32(i/lanes*p.slabStride+i%lanes*vectorSize))
		}
	}
	return ahead
}

func multiples(count, step int) []int32 {
	offsets := make([]int32, count)
	for i := range offsets {
		offsets[i] = int32(i * step)
	}
	return offsets
}

// panelAhead looks to the same panel of the next plane, or else further along this plane. It skips
// a panel of the grid, because an unaligned one shares cache lines with its neighbour.
func (p *Plan) panelAhead(function, work split, plane, column int) (nextGrid, nextWork lookahead) {
	if p.ahead.grid == nil {
		return nextGrid, nextWork
	}
	gridColumn, workColumn := column, column
	if plane+1 < p.depth.length() {
		plane++
	} else {
		gridColumn, workColumn = min(column+2*lanes, p.width.length()-1), min(column+lanes, p.pitch-lanes)
	}
	nextGrid = lookahead{function.from(plane*p.planeSize() + gridColumn), &p.ahead.grid[0]}
	if p.ahead.tiles != nil {
		nextWork = lookahead{work.from(plane*p.rowStride + workColumn*vectorSize), &p.ahead.tiles[0]}
	}
	return nextGrid, nextWork
}

// rowAhead looks to a row of the work array, if there is such a row.
func (p *Plan) rowAhead(work split, slab, plane int) lookahead {
	if p.ahead.row == nil || slab == p.slabs || plane == p.depth.length() {
		return lookahead{}
	}
	return lookahead{work.from(slab*p.slabStride + plane*p.rowStride), &p.ahead.row[0]}
}

// symbolAhead looks to the line of the symbol that starts at the given vector, if there is one.
func (p *Plan) symbolAhead(symbol []float64, first int) lookahead {
	if p.ahead.symbol == nil || first*lanes >= len(symbol) {
		return lookahead{}
	}
	return lookahead{split{&symbol[first*lanes], &symbol[first*lanes]}, &p.ahead.symbol[0]}
}
