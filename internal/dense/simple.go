package dense

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// Op says whether a factor enters a product as it is or transposed.
type Op bool

// The two ways a factor can enter a product.
const (
	Plain      Op = false
	Transposed Op = true
)

func (op Op) shape(m Matrix) (rows, cols int) {
	if op == Transposed {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

func general(m Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: max(m.Stride, 1), Data: m.Data}
}

// Gemm sets c = alpha·opA(a)·opB(b) + beta·c.
func Gemm(opA, opB Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	if _, inner := opA.shape(a); inner == 0 || c.Rows == 0 || c.Cols == 0 {
		for i := range c.Rows {
			for j := range c.Cols {
				if c.Set(i, j, beta*c.At(i, j)); beta == 0 {
					c.Set(i, j, 0)
				}
			}
		}
		return
	}
	flag := map[Op]blas.Transpose{Plain: blas.NoTrans, Transposed: blas.Trans}
	blas64.Gemm(flag[opA], flag[opB], alpha, general(a), general(b), beta, general(c))
}

// Product returns opA(a)·opB(b).
func Product(opA, opB Op, a, b Matrix) Matrix {
	rows, _ := opA.shape(a)
	_, cols := opB.shape(b)
	c := New(rows, cols)
	Gemm(opA, opB, 1, a, b, 0, c)
	return c
}

// SymmetricProduct sets c = a·bᵀ, which the caller knows to be symmetric.
func SymmetricProduct(c, a, b Matrix) {
	Gemm(Plain, Transposed, 1, a, b, 0, c)
	for i := range c.Rows {
		for j := range i {
			c.Set(j, i, c.At(i, j))
		}
	}
}

// Combine overwrites the first coefficients.Rows rows of x with coefficients·x.
func Combine(x, coefficients Matrix) {
	x.Slice(0, coefficients.Rows).CopyFrom(Product(Plain, Plain, coefficients, x))
}

// Transpose returns aᵀ.
func Transpose(a Matrix) Matrix {
	t := New(a.Cols, a.Rows)
	for i := range a.Rows {
		for j := range a.Cols {
			t.Set(j, i, a.At(i, j))
		}
	}
	return t
}

func fromGonum(m mat.Matrix) Matrix {
	raw := mat.DenseCopyOf(m).RawMatrix()
	return Matrix{raw.Rows, raw.Cols, raw.Stride, raw.Data}
}

func symmetric(a Matrix) *mat.SymDense {
	var s mat.SymDense
	s.SetRawSymmetric(blas64.Symmetric{N: a.Rows, Stride: a.Stride, Data: a.Data, Uplo: blas.Upper})
	return &s
}

// SymmetricEigen returns the ascending eigenvalues of a and its eigenvectors as rows.
func SymmetricEigen(a Matrix) (values []float64, vectors Matrix, err error) {
	if a.Rows == 0 {
		return nil, Matrix{}, nil
	}
	var eigen mat.EigenSym
	if sum := mat.Sum(symmetric(a)); math.IsNaN(sum-sum) || !eigen.Factorize(symmetric(a), true) {
		return nil, Matrix{}, errors.New("the symmetric eigensolver failed")
	}
	var columns mat.Dense
	eigen.VectorsTo(&columns)
	return eigen.Values(nil), fromGonum(columns.T()), nil
}

// InverseCholesky returns L⁻¹, where a = L·Lᵀ.
func InverseCholesky(a Matrix) (inverse Matrix, ok bool) {
	if a.Rows == 0 {
		return Matrix{}, true
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(symmetric(a)) {
		return Matrix{}, false
	}
	var upper mat.TriDense
	_ = upper.InverseTri(cholesky.RawU())
	return fromGonum(upper.T()), true
}

// RowSVD factors a = left·diag(values)·Q and overwrites the first rows of a with Q.
func RowSVD(a Matrix) (values []float64, left Matrix) {
	if a.Rows == 0 || a.Cols == 0 {
		return nil, New(a.Rows, 0)
	}
	var input, u, v mat.Dense
	input.SetRawMatrix(general(a))
	var svd mat.SVD
	svd.Factorize(&input, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	a.Slice(0, min(a.Rows, a.Cols)).CopyFrom(fromGonum(v.T()))
	return svd.Values(nil), fromGonum(&u)
}

// Borrow returns a scratch matrix with arbitrary contents.
func Borrow(rows, cols int) Matrix { return New(rows, cols) }

// Release gives back a matrix from Borrow.
func Release(Matrix) {}

// BorrowSlice returns n numbers with arbitrary contents.
func BorrowSlice(n int) []float64 { return Zeros(n) }

// ReleaseSlice gives back a slice from BorrowSlice.
func ReleaseSlice([]float64) {}

// PanelWidth is the largest number of columns that Recur takes.
const PanelWidth = 32

// BlockSparse is a square matrix of dense blocks.
type BlockSparse struct {
	offsets []int
	rows    [][]block
}

type block struct {
	col    int
	values Matrix
}

// NewBlockSparse returns a zero matrix whose block i spans [offsets[i], offsets[i+1]).
func NewBlockSparse(offsets []int) *BlockSparse {
	return &BlockSparse{offsets, make([][]block, len(offsets)-1)}
}

// Block views a block, which is created zero on first use.
func (s *BlockSparse) Block(row, col int) Matrix {
	for _, b := range s.rows[row] {
		if b.col == col {
			return b.values
		}
	}
	values := New(s.offsets[row+1]-s.offsets[row], s.offsets[col+1]-s.offsets[col])
	s.rows[row] = append(s.rows[row], block{col, values})
	return values
}

// Recur sets next = alpha·s·current + beta·current + gamma·previous.
func (s *BlockSparse) Recur(next, current, previous Matrix, alpha, beta, gamma float64) {
	for row, blocks := range s.rows {
		for i := s.offsets[row]; i < s.offsets[row+1]; i++ {
			for j := range next.Cols {
				sum := beta * current.At(i, j)
				if gamma != 0 {
					sum += gamma * previous.At(i, j)
				}
				next.Set(i, j, sum)
			}
		}
		for _, b := range blocks {
			Gemm(Plain, Plain, alpha, b.values, current.Slice(s.offsets[b.col], s.offsets[b.col+1]), 1, next.Slice(s.offsets[row], s.offsets[row+1]))
		}
	}
}
