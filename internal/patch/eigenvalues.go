package patch

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/lapack/gonum"
)

// InOrthonormalBasis returns S^(-1/2) m S^(-1/2) for a symmetric m, to first order in the overlaps' S - 1.
func (m Matrix) InOrthonormalBasis(overlaps Matrix) Matrix {
	result, sums := Matrix{m.Pairs, slices.Clone(m.Values)}, make([]float64, m.Left.Count())
	for i := range sums {
		for _, j := range m.Columns[m.Starts[i]:m.Starts[i+1]] {
			sums[j] = 0
		}
		for slot := overlaps.Starts[i]; slot < overlaps.Starts[i+1]; slot++ {
			k, defect := overlaps.Columns[slot], overlaps.Values[slot]
			if int(k) == i {
				defect--
			}
			for other := m.Starts[k]; other < m.Starts[k+1]; other++ {
				sums[m.Columns[other]] += defect * m.Values[other]
			}
		}
		for slot := m.Starts[i]; slot < m.Starts[i+1]; slot++ {
			result.Values[slot] -= sums[m.Columns[slot]]
		}
	}
	return result.Mirrored(1)
}

// Dense returns the matrix in full.
func (m Matrix) Dense() dense.Matrix {
	full := dense.New(m.Left.Count(), m.Right.Count())
	for i := range full.Rows {
		for slot := m.Starts[i]; slot < m.Starts[i+1]; slot++ {
			full.Set(i, int(m.Columns[slot]), m.Values[slot])
		}
	}
	return full
}

// Eigenvalues returns all eigenvalues of a symmetric matrix, ascending. It takes entries up to
// negligible for zero, and orders the rest into a band of width b, so the cost is n²b and not n³.
func (m Matrix) Eigenvalues(negligible float64) ([]float64, error) {
	n, rank := m.Left.Count(), m.breadthFirst(negligible)
	width := 1
	m.eachAbove(negligible, func(i, j int, _ float64) { width = max(width, rank[i]-rank[j]) })
	b := band{dense.New(n, min(2*width+1, n)), width}
	m.eachAbove(negligible, func(i, j int, value float64) {
		if rank[i] >= rank[j] {
			b.Set(rank[j], rank[i]-rank[j], value)
		}
	})
	diagonal, next := make([]float64, n), make([]float64, n)
	for j := range n {
		b.reduce(j)
		diagonal[j], next[j] = b.At(j, 0), b.At(j, min(1, n-1))
	}
	if !(gonum.Implementation{}).Dsterf(n, diagonal, next) {
		return nil, errors.New("the eigenvalues of a sparse matrix did not converge")
	}
	return diagonal, nil
}

func (m Matrix) eachAbove(negligible float64, visit func(i, j int, value float64)) {
	for i := range m.Left.Count() {
		for slot := m.Starts[i]; slot < m.Starts[i+1]; slot++ {
			if value := m.Values[slot]; math.Abs(value) > negligible {
				visit(i, int(m.Columns[slot]), value)
			}
		}
	}
}

// breadthFirst returns each row's place in the order of Cuthill and McKee, with the strongest links first.
func (m Matrix) breadthFirst(negligible float64) []int {
	rank, order := slices.Repeat([]int{-1}, m.Left.Count()), []int{}
	for root := range rank {
		if rank[root] >= 0 {
			continue
		}
		rank[root], order = len(order), append(order, root)
		for head := rank[root]; head < len(order); head++ {
			var slots []int
			for slot := m.Starts[order[head]]; slot < m.Starts[order[head]+1]; slot++ {
				if rank[m.Columns[slot]] < 0 && math.Abs(m.Values[slot]) > negligible {
					slots = append(slots, slot)
				}
			}
			slices.SortFunc(slots, func(a, b int) int { return cmp.Compare(math.Abs(m.Values[b]), math.Abs(m.Values[a])) })
			for _, slot := range slots {
				rank[m.Columns[slot]], order = len(order), append(order, int(m.Columns[slot]))
			}
		}
	}
	return rank
}

// band is a symmetric matrix whose row j holds column j from the diagonal down, with room for a bulge.
type band struct {
	dense.Matrix
	width int
}

// column views the rows [from, to) of column j, which lie on or below the diagonal.
func (b band) column(j, from, to int) []float64 { return b.Row(j)[from-j : to-j] }

// reduce makes column j tridiagonal by a reflection, and chases the first column of the bulge that
// this leaves down the band (Murata and Horikoshi, 1975).
func (b band) reduce(j int) {
	scratch, image := make([]float64, b.width), make([]float64, 2*b.width)
	for top := j + 1; top < b.Rows-1; j, top = top, top+b.width {
		bottom := min(top+b.width, b.Rows)
		x, v := b.column(j, top, bottom), scratch[:bottom-top]
		length := -math.Copysign(vec.Norm(x), x[0])
		if length == 0 {
			continue
		}
		copy(v, x)
		v[0] -= length
		vec.Scale(math.Sqrt2/vec.Norm(v), v) // the reflection is 1 - vvᵀ
		clear(x)
		x[0] = length
		for k := j + 1; k < top; k++ {
			vec.Axpy(-vec.Dot(v, b.column(k, top, bottom)), v, b.column(k, top, bottom))
		}
		clear(image)
		b.reflectColumns(top, v, image[:min(bottom+b.width, b.Rows)-top])
	}
}

// reflectColumns applies 1 - vvᵀ to both sides of the diagonal block at top, and to the right of the block below it.
func (b band) reflectColumns(top int, v, w []float64) {
	n := len(v)
	for k := range n {
		column := b.column(top+k, top+k, top+len(w))
		vec.Axpy(v[k], column, w[k:])
		w[k] += vec.Dot(column[1:n-k], v[k+1:])
	}
	vec.Axpy(-vec.Dot(v, w[:n])/2, v, w[:n])
	for k := range n {
		column := b.column(top+k, top+k, top+len(w))
		vec.Axpy(-v[k], w[k:], column)
		vec.Axpy(-w[k], v[k:], column[:n-k])
	}
}
