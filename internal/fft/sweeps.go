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

// sweepKind selects the work of a sweep. A function value in its place would move the job to the
// heap.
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

// eachPanel visits a range of the whole panels, with the place of each in the function and in the
// work array. The ragged edge of a plane is a further panel that overlaps the last whole one, and
// so belongs to the same thread.
func (j *job) eachPanel(function split, from, to int, visit func(grid, work split, nextGrid, nextWork lookahead)) {
	edge := j.pitch - lanes
	plane, column := from/j.planePanels(), from%j.planePanels()*lanes
	for range to - from {
		grid, work := function.from(plane*j.planeSize()), j.work.from(plane*j.rowStride)
		nextGrid, nextWork := j.panelAhead(function, j.work, plane, column)
		visit(grid.from(column), work.from(column*vectorSize), nextGrid, nextWork)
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
