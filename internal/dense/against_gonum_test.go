package dense

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

func general(m Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
}

func gonumView(m Matrix) *mat.Dense {
	var view mat.Dense
	view.SetRawMatrix(general(m))
	return &view
}

// rivals holds the routines that gonum also has, at shapes from a 1D chain to a 3D crystal.
var rivals = []struct {
	name    string
	shapes  [][2]int
	prepare func(a Matrix) (ours, gonums func())
}{
	{"Gemm", [][2]int{{8, 160}, {30, 3600}, {64, 20000}}, func(a Matrix) (ours, gonums func()) {
		left, c := benchRandom(a.Rows, a.Rows), New(a.Rows, a.Cols)
		return func() { Gemm(Plain, Plain, 1, left, a, 0, c) },
			func() { blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, general(left), general(a), 0, general(c)) }
	}},
	{"SymmetricProduct", [][2]int{{8, 160}, {30, 3600}, {64, 20000}}, func(a Matrix) (ours, gonums func()) {
		c := New(a.Rows, a.Rows)
		upper := blas64.Symmetric{Uplo: blas.Upper, N: c.Rows, Stride: c.Stride, Data: c.Data}
		return func() { SymmetricProduct(c, a, a) }, func() { blas64.Syrk(blas.NoTrans, 1, general(a), 0, upper) }
	}},
	{"SymmetricEigen", [][2]int{{8, 8}, {24, 24}, {100, 100}, {300, 300}}, func(a Matrix) (ours, gonums func()) {
		symmetric := mat.NewSymDense(a.Rows, mat.DenseCopyOf(gonumView(a)).RawMatrix().Data)
		return func() { _, _, _ = SymmetricEigen(a) }, func() { new(mat.EigenSym).Factorize(symmetric, true) }
	}},
	{"RowSVD", [][2]int{{8, 8}, {17, 30}, {25, 1600}, {25, 27000}}, func(a Matrix) (ours, gonums func()) {
		return func() { RowSVD(a.Clone()) }, func() { new(mat.SVD).Factorize(gonumView(a), mat.SVDThin) }
	}},
	{"InverseCholesky", [][2]int{{8, 16}, {24, 48}, {100, 200}, {300, 600}}, func(a Matrix) (ours, gonums func()) {
		gram := Product(Plain, Transposed, a, a)
		return func() { InverseCholesky(gram) }, func() {
			c := gram.Clone()
			factor, _ := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: c.Rows, Stride: c.Stride, Data: c.Data})
			lapack64.Trtri(factor)
		}
	}},
	{"Transpose", [][2]int{{30, 60}, {30, 3600}}, func(a Matrix) (ours, gonums func()) {
		dst := New(a.Cols, a.Rows)
		from, to := gonumView(a), gonumView(dst)
		return func() { TransposeInto(dst, a) }, func() { to.Copy(from.T()) }
	}},
}

// BenchmarkAgainstGonum times each routine beside gonum's. One that is not faster should give way to it.
// The factorisations gain only from an order of about 20; below that either takes microseconds.
func BenchmarkAgainstGonum(b *testing.B) {
	for _, rival := range rivals {
		for _, s := range rival.shapes {
			ours, gonums := rival.prepare(benchRandom(s[0], s[1]))
			name := fmt.Sprintf("%s/%dx%d", rival.name, s[0], s[1])
			b.Run(name+"/ours", looping(ours))
			b.Run(name+"/gonum", looping(gonums))
		}
	}
}

func looping(work func()) func(*testing.B) {
	return func(b *testing.B) {
		for b.Loop() {
			work()
		}
	}
}
