package dense

import "github.com/gcalb/gcalb/internal/vec"

// dotTask is a row of count equal tiles c = alpha·a·bᵀ + beta·c, each a block of dot products.
// The tiles share their rows of a, and inner exceeds one vector.
type dotTask struct {
	a, b, c                   []float64
	aStride, bStride, cStride int
	alpha, beta               float64
	rows, cols, inner         int
	shape, vectors            int // vectors counts those before the masked one
	mask, colMask             *int64
	count                     int

	aAhead, bAhead         int // prefetch distances, as in tileTask
	aAheadStep, bAheadStep int
}

func (t *dotTask) setShape(rows, cols int) {
	t.rows, t.cols, t.shape, t.colMask = rows, cols, (rows-1)*dotCols+cols-1, firstLanes(cols)
}

func (t *dotTask) portable() {
	for i := range t.rows {
		for j := range t.count * t.cols {
			sum := vec.Dot(t.a[i*t.aStride:][:t.inner], t.b[j*t.bStride:][:t.inner])
			blend(&t.c[i*t.cStride+j], t.alpha*sum, t.beta)
		}
	}
}

// dotDepth bounds the length of a dot product, so that a tile's rows of a stay in the L1 cache.
const dotDepth = 384

// byDots computes a·bᵀ without copying either factor.
func (p *product) byDots() {
	g := activeGeometry()
	t := dotTask{aStride: p.aRowStride, bStride: p.bColStride, cStride: p.cStride, alpha: p.alpha, beta: p.beta}
	depth := evenSize(p.inner, dotDepth, lineSize)
	// Each tile prefetches one row of the next stretch of a, of b or of both. If there are tiles to
	// spare b waits for a, since memory cannot deliver two rows in the time of one tile.
	bDelay := min(p.rows, ceilDiv(p.rows, g.dotRows)*p.neededCols(p.rows/2)/dotCols-p.cols)
	for k := 0; k < p.inner; k += t.inner {
		if t.inner = depth; p.inner-k <= depth+lineSize {
			t.inner = p.inner - k
		}
		t.vectors, t.mask = g.ragged(t.inner)
		aFetched, bFetched := 0, 0
		for i := 0; i < p.rows; i += g.dotRows {
			rows := min(g.dotRows, p.rows-i)
			cols := p.neededCols(i + rows)
			t.a = p.a[i*p.aRowStride+k:]
			for j := 0; j < cols; j += t.count * t.cols {
				t.setShape(rows, min(dotCols, cols-j))
				t.count = max((cols-j)/dotCols, 1)
				t.b, t.c = p.b[j*p.bColStride+k:], p.c[i*p.cStride+j:]
				t.aAhead, t.aAheadStep, t.bAhead, t.bAheadStep = 0, 0, 0, 0
				if p.streamed && aFetched < p.rows {
					t.aAhead, t.aAheadStep = (aFetched-i)*t.aStride+depth, t.aStride
				}
				if p.streamed && bFetched < p.cols && aFetched >= bDelay {
					t.bAhead, t.bAheadStep = (bFetched-j)*t.bStride+depth, (1-dotCols)*t.bStride
					bFetched += t.count
				}
				t.run()
				aFetched += t.count
			}
		}
		t.beta = 1
	}
}
