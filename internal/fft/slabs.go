package fft

// multiplySlab transforms a slab, multiplies it and transforms it back.
func (j *job) multiplySlab(slab int) {
	depth, width := j.depth.length(), j.width.length()
	if depth == 1 {
		j.multiplyRow(j.work, slab, &j.multiplier)
		return
	}
	j.forwardRows(slab)
	for position := range width {
		column, first := j.work.from(slab*j.slabStride+position*vectorSize), (slab*width+position)*depth
		j.depth.forward(column, column, j.symbolAhead(j.multiplier.symbol, first+depth), lookahead{})
		j.multiplier.apply(column, j.rowStride, first, depth)
		j.depth.backward(column, column, lookahead{}, lookahead{})
	}
	for plane := range depth {
		row := j.work.from(slab*j.slabStride + plane*j.rowStride)
		j.width.backward(row, row, lookahead{}, lookahead{})
	}
}

// forwardRows transforms a slab along the width.
func (j *job) forwardRows(slab int) {
	for plane := range j.depth.length() {
		row := j.work.from(slab*j.slabStride + plane*j.rowStride)
		j.twistRow(row, slab)
		j.width.forward(row, row, j.rowAhead(j.work, slab, plane+1), lookahead{})
	}
}

// multiplyRow is multiplySlab on a grid without depth, where a slab is one row.
func (p *Plan) multiplyRow(work split, slab int, m *multiplier) {
	row, first := work.from(slab*p.slabStride), slab*p.width.length()
	p.twistRow(row, slab)
	p.width.forward(row, row, p.symbolAhead(m.symbol, first), lookahead{})
	m.apply(row, vectorSize, first, p.width.length())
	p.width.backward(row, row, p.rowAhead(work, slab+1, 0), lookahead{})
	p.twistRow(row.swapped(), slab)
}

// twistRow applies the twiddles of a folded line.
func (p *Plan) twistRow(row split, slab int) {
	if size := p.width.length() * vectorSize; p.twists != nil {
		twist(row, p.twists[slab*size:][:size])
	}
}
