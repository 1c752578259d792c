package dense

// Block sizes of the products built from tiles of outer products.
const (
	// A strip of b, directDepth rows of one tile's width, stays in the L1 cache, and directBlock
	// numbers of a or c stay in the L2 cache.
	directDepth = 128
	directBlock = 1 << 15

	// A packed block of b stays in the L2 cache, and a tile's rows of a in the L1 cache.
	packedDepth = 256
	packedCols  = 256
	packedRows  = 96
)

func (t *tileTask) init(p *product) {
	t.aRowStride, t.aInnerStride, t.bStride, t.cStride = p.aRowStride, p.aInnerStride, p.bInnerStride, p.cStride
	t.alpha, t.beta, t.inner = p.alpha, p.beta, p.inner
}

// direct computes a product with a plain b without copying either factor.
func (p *product) direct() {
	if p.inner <= directDepth && p.rows <= directBlock/directDepth {
		p.directBlock(false)
		return
	}
	depth := evenSize(p.inner, directDepth, 1)
	if p.aInnerStride != 1 { // each term then brings a line of a into the L1 cache too
		depth = evenSize(p.inner, directDepth/2, 1)
	}
	height := evenSize(p.rows, directBlock/depth, tileRows)
	width := evenSize(p.cols, max(directBlock/height, 256), 32)
	for j := 0; j < p.cols; j += width {
		for i := 0; i < p.rows; i += height {
			for k := 0; k < p.inner; k += depth {
				block := p.part(i, min(height, p.rows-i), j, min(width, p.cols-j))
				block.restrictInner(k, min(depth, p.inner-k))
				if k > 0 {
					block.beta = 1
				}
				block.directBlock(p.inner > p.cols)
			}
		}
	}
}

// directBlock reads each strip of b once and runs down the rows of a. While it does, it prefetches
// the next block along the inner dimension if that is the long one, or else the next strip.
func (p *product) directBlock(longInner bool) {
	var t tileTask
	t.init(p)
	g, j := activeGeometry(), 0
	if p.rows <= tileRows && p.cols >= 2*g.tileCols {
		t.setShape(g, p.rows, g.tileCols)
		t.a, t.b, t.c = p.a, p.b, p.c
		t.count, t.bStep, t.cStep = p.cols/g.tileCols, g.tileCols, g.tileCols
		if p.streamed {
			t.bAhead = 64
		}
		t.run()
		j, t.bStep = t.count*g.tileCols, 0
	}
	for cols := 0; j < p.cols; j += cols {
		cols = g.nextTileCols(p.cols - j)
		switch {
		case p.streamed && longInner:
			t.bAhead, t.bAheadStep = p.inner*p.bInnerStride, lineSize
			t.aAhead = p.inner * p.aInnerStride
		case p.streamed:
			t.bAhead, t.bAheadStep, t.cAhead = 32, lineSize, 32
		}
		for i := 0; i < p.rows; i += t.count * t.rows {
			t.setShape(g, nextTileRows(p.rows-i), cols)
			t.count = max((p.rows-i-4)/tileRows, 1)
			t.a, t.b, t.c = p.a[i*p.aRowStride:], p.b[j:], p.c[i*p.cStride+j:]
			t.aStep, t.cStep = t.rows*p.aRowStride, t.rows*p.cStride
			t.run()
			t.bAhead += t.count * t.bAheadStep
		}
	}
}

// packed copies blocks of b into strips of one tile's width, and runs each tile of a across them.
func (p *product) packed() {
	g := activeGeometry()
	depth := evenSize(p.inner, packedDepth, 4)
	width := evenSize(p.cols, packedCols, g.tileCols)
	strips := BorrowSlice(depth * (width + g.tileCols))
	defer ReleaseSlice(strips)
	for j := 0; j < p.cols; j += width {
		for k := 0; k < p.inner; k += depth {
			block := p.part(0, p.rows, j, min(width, p.cols-j))
			block.restrictInner(k, min(depth, p.inner-k))
			if k > 0 {
				block.beta = 1
			}
			block.packStrips(g, strips)
			if block.aInnerStride == 1 || block.cols <= 2*g.tileCols {
				block.acrossStrips(g, strips)
			} else {
				block.acrossStripsTransposed(g, strips)
			}
		}
	}
}

func (p *product) packStrips(g geometry, strips []float64) {
	if p.bColStride != 1 {
		for j := 0; j < p.cols; j += g.tileCols {
			cols := min(g.tileCols, p.cols-j)
			transposeInto(strips[j*p.inner:], g.tileCols, Matrix{cols, p.inner, p.bColStride, p.b[j*p.bColStride:]})
		}
		return
	}
	for k := range p.inner {
		row := p.b[k*p.bInnerStride:][:p.cols]
		for j := 0; j < len(row); j += g.tileCols {
			copy(strips[j*p.inner+k*g.tileCols:][:g.tileCols], row[j:])
		}
	}
}

func (p *product) acrossStrips(g geometry, strips []float64) {
	var t tileTask
	t.init(p)
	t.bStride, t.bStep, t.cStep = g.tileCols, p.inner*g.tileCols, g.tileCols
	t.aAhead, t.aAheadStep, t.cAhead = tileRows*p.aRowStride, p.aRowStride, tileRows*p.cStride
	t.bAhead = 8 * g.tileCols
	switch {
	case p.aInnerStride != 1:
		t.aAhead, t.aAheadStep = 3*lineSize, 0
	case p.aRowStride < p.inner+2*lineSize: // one stream runs through all rows of a later tile
		t.aAhead, t.aAheadDrift, t.aAheadStep = 3*tileRows*p.aRowStride, tileRows-1, (1-tileRows)*p.inner
	}
	for i, rows := 0, 0; i < p.rows; i += rows {
		rows = nextTileRows(p.rows - i)
		cols := p.neededCols(i + rows)
		for j := 0; j < cols; j += t.count * t.cols {
			t.setShape(g, rows, min(g.tileCols, cols-j))
			t.count = max((cols-j)/g.tileCols, 1)
			t.a, t.b, t.c = p.a[i*p.aRowStride:], strips[j*p.inner:], p.c[i*p.cStride+j:]
			t.run()
		}
	}
}

// acrossStripsTransposed first turns blocks of a transposed a into rows.
func (p *product) acrossStripsTransposed(g geometry, strips []float64) {
	rows := Borrow(packedRows, p.inner)
	defer Release(rows)
	for i := 0; i < p.rows; i += packedRows {
		block := p.part(i, min(packedRows, p.rows-i), 0, p.cols)
		transposeInto(rows.Data, rows.Stride, Matrix{p.inner, block.rows, p.aInnerStride, block.a})
		block.a, block.aRowStride, block.aInnerStride = rows.Data, rows.Stride, 1
		block.acrossStrips(g, strips)
	}
}
