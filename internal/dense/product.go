package dense

import (
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	taskWork   = 1 << 19 // multiplications that are worth a task: some 20 µs
	maxTasks   = 64
	cachedSize = 1 << 17 // numbers that are likely to be in the L2 cache already
	partsSize  = 1 << 21 // numbers set aside for the partial sums of one product
)

// product is c = alpha·a·b + beta·c, where a is rows × inner and b is inner × cols, with the
// transpositions folded into the strides.
type product struct {
	a, b, c                  []float64
	rows, cols, inner        int
	aRowStride, aInnerStride int
	bInnerStride, bColStride int
	cStride                  int
	alpha, beta              float64
	diagonal                 int  // only the elements with j ≤ i + diagonal are needed
	streamed                 bool // the operands come from beyond the L2 cache
}

func (p *product) init(opA, opB Op, alpha float64, a, b *Matrix, beta float64, c *Matrix) {
	var bRows int
	p.rows, p.inner, p.aRowStride, p.aInnerStride = opA.layout(a)
	bRows, p.cols, p.bInnerStride, p.bColStride = opB.layout(b)
	if bRows != p.inner || c.Rows != p.rows || c.Cols != p.cols {
		panic("dense: shapes differ")
	}
	a.mustFit()
	b.mustFit()
	c.mustFit()
	p.a, p.b, p.c, p.cStride = a.Data, b.Data, c.Data, c.Stride
	p.alpha, p.beta, p.diagonal = alpha, beta, p.cols
	p.streamed = (p.rows+p.cols)*p.inner+p.rows*p.cols > cachedSize
}

// part returns the product that gives the rows × cols block of c at (i, j).
func (p *product) part(i, rows, j, cols int) product {
	q := *p
	q.a, q.b, q.c = p.a[i*p.aRowStride:], p.b[j*p.bColStride:], p.c[i*p.cStride+j:]
	q.rows, q.cols, q.diagonal = rows, cols, p.diagonal+i-j
	return q
}

// restrictInner keeps count terms of each sum, from term k on.
func (p *product) restrictInner(k, count int) {
	p.a, p.b, p.inner = p.a[k*p.aInnerStride:], p.b[k*p.bInnerStride:], count
}

// neededCols returns the number of columns needed in the rows above bottom.
func (p *product) neededCols(bottom int) int { return min(p.cols, bottom+p.diagonal) }

// compute cuts a large product into tasks.
func (p *product) compute() {
	if p.rows == 0 || p.cols == 0 {
		return
	}
	if p.inner == 0 {
		for i := range p.rows {
			for j := range p.cols {
				blend(&p.c[i*p.cStride+j], 0, p.beta)
			}
		}
		return
	}
	// A side shorter than 8 saves little time, because memory then sets the pace.
	tasks := min(max(p.rows, 8)*max(p.cols, 8)*max(p.inner, 8)/taskWork, maxTasks)
	switch {
	case tasks < 2:
		p.serial()
	case p.inner >= 8*max(p.rows, p.cols) && p.rows*p.cols <= partsSize/8:
		splitInner(*p, min(tasks, partsSize/(p.rows*p.cols)))
	default:
		splitResult(*p, tasks)
	}
}

// splitInner shares out the terms of the sums, and adds the partial sums in order.
func splitInner(p product, tasks int) {
	depth := max(ceilDiv(p.inner, tasks*lineSize)*lineSize, 2*dotDepth)
	size := ceilDiv(p.rows*p.cols, lineSize) * lineSize
	partials := BorrowSlice((ceilDiv(p.inner, depth) - 1) * size)
	defer ReleaseSlice(partials)
	parallel.Chunks(p.inner, depth, func(from, to int) {
		q := p
		q.restrictInner(from, to-from)
		if from > 0 {
			q.c, q.cStride, q.beta = partials[(from/depth-1)*size:], p.cols, 0
		}
		q.serial()
	})
	parallel.Chunks(p.rows, cachedSize/(tasks*p.cols)+1, func(from, to int) {
		for start := 0; start < len(partials); start += size {
			for i := from; i < to; i++ {
				cols := min(p.cols, i+1+p.diagonal)
				vec.Axpy(1, partials[start+i*p.cols:][:cols], p.c[i*p.cStride:][:cols])
			}
		}
	})
}

// splitResult shares out blocks of c. Each block packs its own b, so blocks are kept tall.
func splitResult(p product, tasks int) {
	width := evenSize(p.cols, max(p.cols/tasks, packedCols), 32)
	across := ceilDiv(p.cols, width)
	minHeight := min(128*across, 1024)
	height := evenSize(p.rows, max(p.rows*across/tasks, minHeight), 4*tileRows)
	parallel.For(across*ceilDiv(p.rows, height), func(task int) {
		i, j := task/across*height, task%across*width
		q := p
		q = q.part(i, min(height, p.rows-i), j, min(width, p.cols-j))
		if q.neededCols(q.rows) > 0 {
			q.serial()
		}
	})
}

// serial picks the method for one thread.
func (p *product) serial() {
	switch {
	case p.suitsDots():
		p.byDots()
	case p.bColStride != 1 || p.repaysPacking():
		p.packed()
	default:
		p.direct()
	}
}

// suitsDots reports whether both factors run along the inner dimension, and adding up the lanes of
// each dot product costs less than transposing b.
func (p *product) suitsDots() bool {
	if p.aInnerStride != 1 || p.bInnerStride != 1 || p.inner <= lineSize {
		return false
	}
	manyShortSums := p.inner <= packedDepth && p.rows >= p.inner && p.cols >= 2*lineSize
	return min(p.rows, p.cols) < min(p.inner, 128) && !manyShortSums
}

// repaysPacking reports whether many rows of a share a b that would not stay in the L1 cache. With
// few columns and long sums, reading a is the larger cost, and direct does that better.
func (p *product) repaysPacking() bool {
	if p.inner > directDepth {
		return p.rows >= 128 && p.cols > 64
	}
	return p.rows >= 128 && p.streamed
}
