package dense

import "github.com/gcalb/gcalb/internal/parallel"

// Op says whether a factor enters a product as it is or transposed.
type Op bool

// The two ways a factor can enter a product.
const (
	Plain      Op = false
	Transposed Op = true
)

// layout returns the shape of op(m) and the distances between its rows and between its columns.
func (op Op) layout(m *Matrix) (rows, cols, rowStride, colStride int) {
	if op == Transposed {
		return m.Cols, m.Rows, 1, m.Stride
	}
	return m.Rows, m.Cols, m.Stride, 1
}

// mustFit stands in for the bounds checks that the assembly lacks.
func (m *Matrix) mustFit() {
	if m.Rows < 0 || m.Cols < 0 || m.Stride < 0 || m.Rows > 0 && m.Cols > 0 && (m.Rows-1)*m.Stride+m.Cols > len(m.Data) {
		panic("dense: matrix exceeds its data")
	}
}

// Gemm sets c = alpha·opA(a)·opB(b) + beta·c. If beta is zero, c is not read.
func Gemm(opA, opB Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	var p product
	p.init(opA, opB, alpha, &a, &b, beta, &c)
	p.compute()
}

// Product returns opA(a)·opB(b).
func Product(opA, opB Op, a, b Matrix) Matrix {
	rows, _, _, _ := opA.layout(&a)
	_, cols, _, _ := opB.layout(&b)
	c := New(rows, cols)
	Gemm(opA, opB, 1, a, b, 0, c)
	return c
}

// SymmetricProduct sets c = a·bᵀ, which the caller knows to be symmetric. It computes the lower
// triangle and mirrors it.
func SymmetricProduct(c, a, b Matrix) {
	if c.Rows != c.Cols {
		panic("dense: matrix is not square")
	}
	var p product
	p.init(Plain, Transposed, 1, &a, &b, 0, &c)
	p.diagonal = 0
	p.compute()
	mirrorLower(c)
}

// Combine overwrites the first coefficients.Rows rows of x with coefficients·x.
func Combine(x, coefficients Matrix) {
	if coefficients.Cols != x.Rows || coefficients.Rows > x.Rows {
		panic("dense: shapes differ")
	}
	rows := coefficients.Rows
	if rows == 0 || x.Cols == 0 {
		return
	}
	// A chunk of columns is combined in the L2 cache, where its part of x still is when it returns.
	width := evenSize(x.Cols, max(directBlock/x.Rows, packedCols), 32)
	parallel.Chunks(x.Cols, width, func(from, to int) {
		source, combined := x.Columns(from, to), Borrow(rows, to-from)
		defer Release(combined)
		var p product
		p.init(Plain, Plain, 1, &coefficients, &source, 0, &combined)
		p.streamed = x.Rows*x.Cols > cachedSize
		p.serial()
		for i := range rows {
			copy(source.Row(i), combined.Row(i))
		}
	})
}
