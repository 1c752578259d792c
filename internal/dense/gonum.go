package dense

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
)

func init() { blas64.Use(fastBLAS{}) }

// fastBLAS puts Gemm under gonum's matrix products and blocked factorisations.
type fastBLAS struct{ gonum.Implementation }

// Dgemm implements blas.Float64.
func (fastBLAS) Dgemm(transA, transB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int,
	b []float64, ldb int, beta float64, c []float64, ldc int,
) {
	opA, opB := Op(transA != blas.NoTrans), Op(transB != blas.NoTrans)
	left, right := Matrix{m, k, lda, a}, Matrix{k, n, ldb, b}
	if opA == Transposed {
		left.Rows, left.Cols = k, m
	}
	if opB == Transposed {
		right.Rows, right.Cols = n, k
	}
	Gemm(opA, opB, alpha, left, right, beta, Matrix{m, n, ldc, c})
}
