package dense

import "github.com/gcalb/gcalb/internal/parallel"

// lqBlock is the number of elements that are factored together, within the L2 cache.
const lqBlock = 3 << 15

// wideLQ is the orthogonal factor of a = L·Q, where a has no more rows than columns.
//
// Blocks of columns are factored apart as Lᵢ·Qᵢ, and then [L₀ L₁ …] is: the TSQR scheme of Demmel,
// Grigori, Hoemmen and Langou, transposed.
type wideLQ struct {
	blocks []blockReflector // their reflectors take the place of a
	lowers Matrix           // [L₀ L₁ …], if there are several blocks
	joint  *wideLQ          // its factor
}

// factorLQ overwrites a with reflectors and writes L to lower.
func factorLQ(a, lower Matrix) *wideLQ {
	k := a.Rows
	count := max(min(ceilDiv(k*a.Cols, lqBlock), a.Cols/(8*k)), 1)
	q := &wideLQ{blocks: make([]blockReflector, count), lowers: lower}
	if count > 1 {
		q.lowers = Borrow(k, count*k)
	}
	edge := func(i int) int { return min(ceilDiv(i*a.Cols, count*lineSize)*lineSize, a.Cols) }
	parallel.For(count, func(i int) {
		q.blocks[i] = blockReflector{a.Columns(edge(i), edge(i+1)), borrowZeros(k, k)}
		q.blocks[i].factor(q.lowers.Columns(i*k, (i+1)*k), 0, k)
	})
	if count > 1 {
		q.joint = factorLQ(q.lowers, lower)
	}
	return q
}

// factor turns the rows [top, bottom) of h.v into reflectors and fills in their parts of h.t and of
// lower. It halves the rows, after Elmroth and Gustavson, so that products do nearly all the work.
func (h blockReflector) factor(lower Matrix, top, bottom int) {
	if bottom-top == 1 {
		row := h.v.Row(top)
		clear(lower.Row(top))
		copy(lower.Row(top), row[:top])
		clear(row[:top])
		lower.Set(top, top, makeReflector(row, top))
		h.t.Set(top, top, 1)
		return
	}
	middle := (top + bottom) / 2
	first := blockReflector{h.v.Slice(top, middle), h.t.View(top, middle, top, middle)}
	second := blockReflector{h.v.Slice(middle, bottom), h.t.View(middle, bottom, middle, bottom)}
	h.factor(lower, top, middle)
	first.apply(second.v)
	h.factor(lower, middle, bottom)

	// T₁₂ = −T₁·V₁·V₂ᵀ·T₂
	corner, scratch := h.t.View(top, middle, middle, bottom), Borrow(middle-top, bottom-middle)
	Gemm(Plain, Transposed, 1, first.v, second.v, 0, corner)
	Gemm(Plain, Plain, 1, first.t, corner, 0, scratch)
	Gemm(Plain, Plain, -1, scratch, second.t, 0, corner)
	Release(scratch)
}

// expand overwrites the reflectors with weights·Q and releases the factor.
func (q *wideLQ) expand(weights Matrix) {
	k := weights.Rows
	if q.joint != nil {
		q.joint.expand(weights)
		weights = q.lowers
		defer Release(q.lowers)
	}
	parallel.For(len(q.blocks), func(i int) { q.blocks[i].expand(weights.Columns(i*k, (i+1)*k)) })
}

// expand overwrites V with [weights 0]·(I − Vᵀ·Tᵀ·V) and releases T.
func (h blockReflector) expand(weights Matrix) {
	k := weights.Rows
	overlaps, coefficients := Borrow(k, k), Borrow(k, k)
	Gemm(Plain, Transposed, 1, weights, h.v.Columns(0, k), 0, overlaps)
	Gemm(Plain, Transposed, -1, overlaps, h.t, 0, coefficients)
	Combine(h.v, coefficients)
	for i := range k {
		row := h.v.Row(i)
		for j, w := range weights.Row(i) {
			row[j] += w
		}
	}
	Release(overlaps)
	Release(coefficients)
	Release(h.t)
}
