package dense

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
)

// InverseCholesky returns the lower triangular L⁻¹, where a = L·Lᵀ, and whether a is positive
// definite. It reads the upper triangle of a.
//
// The row operations that turn a into Lᵀ turn the identity into L⁻¹, so it eliminates in [a | I].
func InverseCholesky(a Matrix) (inverse Matrix, ok bool) {
	n := a.Rows
	if a.Cols != n {
		panic("dense: matrix is not square")
	}
	if n == 0 {
		return Matrix{}, true
	}
	work := borrowZeros(n, 2*n)
	defer Release(work)
	for i := range n {
		copy(work.Row(i)[i:], a.Row(i)[i:])
		work.Set(i, n+i, 1)
	}
	if !eliminate(work, 0, n) {
		return Matrix{}, false
	}
	inverse = New(n, n)
	for i := range n {
		copy(inverse.Row(i), work.Row(i)[n:n+i+1])
	}
	return inverse, true
}

// eliminate finishes the rows [top, bottom), from which all earlier rows have been subtracted.
// Row i matters only from column i of Lᵀ to column i of L⁻¹, which is one stretch of work.
func eliminate(work Matrix, top, bottom int) bool {
	n := work.Rows
	if bottom-top == 1 {
		pivot := work.At(top, top)
		vec.Scale(1/math.Sqrt(pivot), work.Row(top)[top:n+top+1])
		return pivot > 0 && pivot <= math.MaxFloat64
	}
	middle := (top + bottom) / 2
	if !eliminate(work, top, middle) {
		return false
	}
	multipliers := work.View(top, middle, middle, bottom)
	Gemm(Transposed, Plain, -1, multipliers, work.View(top, middle, middle, n+middle), 1, work.View(middle, bottom, middle, n+middle))
	return eliminate(work, middle, bottom)
}
