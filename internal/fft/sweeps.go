package fft

import "github.com/gcalb/gcalb/internal/parallel"

// sharedSize is the grid size from which the threads may share the sweeps of one transform.
const sharedSize = 1 << 15

// job is the transform of one complex function.
type job struct {
	*Plan
	dst, src   split
	work       []float64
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
	transformSlabs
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
	case transformSlabs:
		for slab := from; slab < to; slab++ {
			j.transformSlab(slab)
		}
	case multiplySlabs:
		for slab := from; slab < to; slab++ {
			j.multiplySlab(slab)
		}
	}
}

// planePanels returns the number of whole panels in a plane.
func (p *Plan) planePanels() int { return p.pitch / lanes }

// eachPanel visits a range of the whole panels, with the offset of each in the grid and in the
// work array. The ragged edge of a plane is a further panel that overlaps the last whole one, and
// so belongs to the same thread.
func (p *Plan) eachPanel(from, to int, visit func(grid, work int)) {
	for panel := from; panel < to; panel++ {
		plane, column := panel/p.planePanels(), panel%p.planePanels()*lanes
		grid, work := plane*p.planeSize(), plane*p.rowStride
		visit(grid+column, work+column*vectorSize)
		if edge := p.pitch - lanes; column < edge && edge < column+lanes {
			visit(grid+edge, work+edge*vectorSize)
		}
	}
}

// readPanels transforms panels of src along the height and transposes them into the work array.
func (j *job) readPanels(from, to int) {
	buffer := borrow(j.slabs * tileSize)
	defer buffer.release()
	clear(buffer.data[j.height.length()*vectorSize:]) // stale subnormal numbers would be slow
	panel := packed(buffer.data)
	j.eachPanel(from, to, func(grid, work int) {
		if j.width.length() < lanes {
			j.readNarrow(panel, j.src.from(grid))
		} else {
			j.height.forward(panel, j.src.from(grid))
		}
		transpose(packedTiles(j.work[work:], j.slabStride), packedTiles(buffer.data, tileSize), j.slabs)
	})
}

// writePanels is the adjoint of readPanels, into dst.
func (j *job) writePanels(from, to int) {
	buffer := borrow(j.slabs * tileSize)
	defer buffer.release()
	panel := packed(buffer.data)
	j.eachPanel(from, to, func(grid, work int) {
		transpose(packedTiles(buffer.data, tileSize), packedTiles(j.work[work:], j.slabStride), j.slabs)
		if j.width.length() < lanes {
			j.writeNarrow(j.dst.from(grid), panel)
		} else {
			j.height.backward(j.dst.from(grid), panel)
		}
	})
}

// readNarrow transforms a plane that is narrower than a vector, in place in the panel.
func (p *Plan) readNarrow(panel, plane split) {
	width := p.width.length()
	clear(panel.re[:p.height.length()*vectorSize])
	for row := range p.height.length() {
		copy(panel.re[row*vectorSize:], plane.re[row*width:][:width])
		copy(panel.im[row*vectorSize:], plane.im[row*width:][:width])
	}
	p.height.forward(panel, panel)
}

func (p *Plan) writeNarrow(plane, panel split) {
	width := p.width.length()
	p.height.backward(panel, panel)
	for row := range p.height.length() {
		copy(plane.re[row*width:][:width], panel.re[row*vectorSize:])
		copy(plane.im[row*width:][:width], panel.im[row*vectorSize:])
	}
}

// transformSlab transforms a slab along the width and the depth.
func (j *job) transformSlab(slab int) {
	data := j.work[slab*j.slabStride:]
	for plane := range j.depth.length() {
		j.forwardRow(packed(data[plane*j.rowStride:]), slab)
	}
	if j.depth.length() > 1 {
		for position := range j.width.length() {
			column := packed(data[position*vectorSize:])
			j.depth.forward(column, column)
		}
	}
}

// multiplySlab transforms a slab, multiplies it and transforms it back.
func (j *job) multiplySlab(slab int) {
	data, depth, width := j.work[slab*j.slabStride:], j.depth.length(), j.width.length()
	if depth == 1 {
		j.multiplyRow(data, slab, &j.multiplier)
		return
	}
	for plane := range depth {
		j.forwardRow(packed(data[plane*j.rowStride:]), slab)
	}
	for position := range width {
		column := packed(data[position*vectorSize:])
		j.depth.forward(column, column)
		j.multiplier.apply(column.re, j.rowStride, (slab*width+position)*depth, depth)
		j.depth.backward(column, column)
	}
	for plane := range depth {
		j.backwardRow(packed(data[plane*j.rowStride:]), slab)
	}
}

// multiplyRow is multiplySlab on a grid without depth.
func (p *Plan) multiplyRow(row []float64, slab int, m *multiplier) {
	p.forwardRow(packed(row), slab)
	m.apply(row, vectorSize, slab*p.width.length(), p.width.length())
	p.backwardRow(packed(row), slab)
}

func (p *Plan) forwardRow(row split, slab int) {
	p.twistRow(row, slab)
	p.width.forward(row, row)
}

func (p *Plan) backwardRow(row split, slab int) {
	p.width.backward(row, row)
	p.twistRow(row.swapped(), slab)
}

func (p *Plan) twistRow(row split, slab int) {
	if size := p.width.length() * vectorSize; p.twists != nil {
		twist(row, p.twists[slab*size:][:size])
	}
}
