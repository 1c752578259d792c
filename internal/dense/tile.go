package dense

// tileTask is a run of count equal tiles c = alpha·a·b + beta·c, each a sum of inner outer
// products. Strides, steps and distances count numbers, not bytes.
type tileTask struct {
	a, b, c                  []float64
	aRowStride, aInnerStride int
	bStride, cStride         int
	alpha, beta              float64
	rows, cols, inner        int
	shape                    int // see geometry.tileShape
	mask                     *int64
	count                    int
	aStep, bStep, cStep      int // from one tile to the next

	// The kernel prefetches at these distances from what it reads; zero turns that off for c. The
	// distances grow from tile to tile, which spreads the memory traffic over the run.
	aAhead, bAhead, cAhead int
	aAheadStep, bAheadStep int
	aAheadDrift            int // added to aAhead with every outer product
}

func (t *tileTask) setShape(g geometry, rows, cols int) {
	t.rows, t.cols = rows, cols
	t.shape, t.mask = g.tileShape(rows, cols)
}

func (t *tileTask) portable() {
	for tile := range t.count {
		a, b, c := t.a[tile*t.aStep:], t.b[tile*t.bStep:], t.c[tile*t.cStep:]
		for i := range t.rows {
			var sums [8]float64
			addRowProduct(sums[:t.cols], a[i*t.aRowStride:], t.aInnerStride, b, t.bStride, t.inner)
			for j, sum := range sums[:t.cols] {
				blend(&c[i*t.cStride+j], t.alpha*sum, t.beta)
			}
		}
	}
}

// addRowProduct adds the product of a strided vector a and a matrix b to sums.
func addRowProduct(sums, a []float64, aStride int, b []float64, bStride, inner int) {
	if len(sums) < 8 {
		for j, sum := range sums {
			for p := range inner {
				sum += a[p*aStride] * b[p*bStride+j]
			}
			sums[j] = sum
		}
		return
	}
	s0, s1, s2, s3, s4, s5, s6, s7 := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]
	for p := range inner {
		x, row := a[p*aStride], (*[8]float64)(b[p*bStride:])
		s0, s1, s2, s3 = s0+x*row[0], s1+x*row[1], s2+x*row[2], s3+x*row[3]
		s4, s5, s6, s7 = s4+x*row[4], s5+x*row[5], s6+x*row[6], s7+x*row[7]
	}
	*(*[8]float64)(sums) = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
}

// blend sets c = value + beta·c, and ignores the old c if beta is zero.
func blend(c *float64, value, beta float64) {
	if beta != 0 {
		value += beta * *c
	}
	*c = value
}
