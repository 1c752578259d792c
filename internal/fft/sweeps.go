package fft

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// sharedSize is the grid size from which the threads may share the sweeps of one transform.
const sharedSize = 1 << 15

// job is the transform of one complex function.
type job struct {
	*Plan
	dst, src   split
	work       split
	multiplier multiplier
	shared     bool
}

// worthSharing reports whether a block has too few pairs to keep the threads busy, and large ones.
func (p *Plan) worthSharing(pairs int) bool {
	return p.size >= sharedSize && parallel.Threads() > 1 && pairs < 2*parallel.Threads()
}

type sweepKind int

const (
	readPanels sweepKind = iota
	sortSlabs
	multiplySlabs
	writePanels
)

// sweep does the given work on all panels or all slabs.
func (j *job) sweep(kind sweepKind) {
	count := j.slabs
	if kind == readPanels || kind == writePanels {
		count = j.depth.length() * j.planePanels()
	}
	if !j.shared {
		j.sweepRange(kind, 0, count)
		return
	}
	shared, tasks := *j, min(count, j.size/taskSize, 4*parallel.Threads())
	parallel.For(tasks, func(i int) { shared.sweepRange(kind, i*count/tasks, (i+1)*count/tasks) })
}

func (j *job) sweepRange(kind sweepKind, from, to int) {
	switch kind {
	case readPanels:
		j.readPanels(from, to)
	case writePanels:
		j.writePanels(from, to)
	case sortSlabs:
		for slab := from; slab < to; slab++ {
			j.sortSlab(slab)
		}
	case multiplySlabs:
		for slab := from; slab < to; slab++ {
			j.multiplySlab(slab)
		}
	}
}

// planePanels returns the number of whole panels in a plane.
func (p *Plan) planePanels() int { return p.pitch / lanes }

// eachPanel visits a range of the whole panels, with the offsets of each in the grid and in the
// work array, and with a later part of either that is worth prefetching. The ragged edge of a
// plane is a further panel that overlaps the last whole one, and so belongs to the same thread.
func (j *job) eachPanel(function split, from, to int, visit func(grid, work split, nextGrid, nextWork lookahead)) {
	edge, lastPlane := j.pitch-lanes, j.depth.length()-1
	plane, column := from/j.planePanels(), from%j.planePanels()*lanes
	for range to - from {
		grid, work := function.from(plane*j.planeSize()), j.work.from(plane*j.rowStride)
		aheadGrid, aheadWork := grid.from(min(column+2*lanes, j.width.length()-1)), work.from(min(column+lanes, edge)*vectorSize)
		if plane < lastPlane {
			aheadGrid, aheadWork = grid.from(j.planeSize()+column), work.from(j.rowStride+column*vectorSize)
		}
		visit(grid.from(column), work.from(column*vectorSize), j.height.sources(aheadGrid), lookahead{aheadWork, &j.tileOffsets[0]})
		if column += lanes; column > edge {
			if column < j.pitch {
				visit(grid.from(edge), work.from(edge*vectorSize), lookahead{}, lookahead{})
			}
			plane, column = plane+1, 0
		}
	}
}

// readPanels transforms panels of src along the height and transposes them into the work array.
func (j *job) readPanels(from, to int) {
	buffer := dense.BorrowSlice(j.slabs * tileSize)
	defer dense.ReleaseSlice(buffer)
	clear(buffer[j.height.length()*vectorSize:]) // stale subnormal numbers would be slow
	panel := packed(buffer)
	j.eachPanel(j.src, from, to, func(grid, work split, nextGrid, nextWork lookahead) {
		if j.width.length() < lanes {
			clear(buffer)
			j.copyNarrow(panel, vectorSize, grid, j.width.length())
			grid = panel
		}
		j.height.forward(panel, grid, nextGrid, nextWork)
		transpose(packedTiles(work, j.slabStride), packedTiles(panel, tileSize), j.slabs)
	})
}

// writePanels is the adjoint of readPanels, into dst.
func (j *job) writePanels(from, to int) {
	buffer := dense.BorrowSlice(j.slabs * tileSize)
	defer dense.ReleaseSlice(buffer)
	panel := packed(buffer)
	j.eachPanel(j.dst, from, to, func(grid, work split, nextGrid, nextWork lookahead) {
		transpose(packedTiles(panel, tileSize), packedTiles(work, j.slabStride), j.slabs)
		if j.width.length() < lanes {
			j.height.backward(panel, panel, nextGrid, nextWork)
			j.copyNarrow(grid, j.width.length(), panel, vectorSize)
		} else {
			j.height.backward(grid, panel, nextGrid, nextWork)
		}
	})
}

// copyNarrow copies a plane that is narrower than a vector to or from a panel.
func (p *Plan) copyNarrow(dst split, dstStride int, src split, srcStride int) {
	for row := range p.height.length() {
		for column := range p.width.length() {
			dst.set(row*dstStride+column, src.at(row*srcStride+column))
		}
	}
}

// multiplySlab transforms a slab, multiplies it and transforms it back.
func (j *job) multiplySlab(slab int) {
	data, depth, width := j.work.from(slab*j.slabStride), j.depth.length(), j.width.length()
	if depth == 1 {
		j.multiplyRow(j.work, slab, &j.multiplier)
		return
	}
	for plane := range depth {
		j.forwardRow(j.work, slab, plane, lookahead{})
	}
	for position := range width {
		column := data.from(position * vectorSize)
		var nextSymbol lookahead
		if next := (slab*width + position + 1) * depth * lanes; next < len(j.multiplier.symbol) {
			nextSymbol = lookahead{split{&j.multiplier.symbol[next], &j.multiplier.symbol[next]}, &j.symbolOffsets[0]}
		}
		j.depth.forward(column, column, nextSymbol, lookahead{})
		j.multiplier.apply(column, j.rowStride, (slab*width+position)*depth, depth)
		j.depth.backward(column, column, lookahead{}, lookahead{})
	}
	for plane := range depth {
		j.backwardRow(j.work, slab, plane)
	}
}

// multiplyRow is multiplySlab on a grid without depth.
func (p *Plan) multiplyRow(work split, slab int, m *multiplier) {
	symbol := &m.symbol[slab*p.width.length()*lanes]
	p.forwardRow(work, slab, 0, lookahead{split{symbol, symbol}, &p.symbolOffsets[0]})
	m.apply(work.from(slab*p.slabStride), vectorSize, slab*p.width.length(), p.width.length())
	p.backwardRow(work, slab, 0)
}

func (p *Plan) forwardRow(work split, slab, plane int, near lookahead) {
	row := work.from(slab*p.slabStride + plane*p.rowStride)
	var next lookahead
	if plane+1 < p.depth.length() {
		near = p.width.sources(row.from(p.rowStride))
	} else if slab+1 < p.slabs {
		next = p.width.sources(work.from((slab + 1) * p.slabStride))
	}
	p.twistRow(row, slab)
	p.width.forward(row, row, near, next)
}

func (p *Plan) backwardRow(work split, slab, plane int) {
	row := work.from(slab*p.slabStride + plane*p.rowStride)
	p.width.backward(row, row, lookahead{}, lookahead{})
	p.twistRow(row.swapped(), slab)
}

func (p *Plan) twistRow(row split, slab int) {
	if size := p.width.length() * vectorSize; p.twists != nil {
		twist(row, p.twists[slab*size:][:size])
	}
}
