package eigen

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// A complex vector takes two rows, its real and its imaginary part. A complex matrix is then the real
// one with [a, -b; b, a] for each entry a + ib, under which combining rows is the same product as for
// real vectors. Only inner products and the choice of eigenvectors differ.

// Field says whether rows are real vectors, or pairs of them complex ones.
type Field bool

// width returns the rows that a vector takes.
func (complexRows Field) width() int {
	if complexRows {
		return 2
	}
	return 1
}

// fold turns the products of rows into the matrix of the vectors' inner products.
func (complexRows Field) fold(products dense.Matrix) {
	for i := 0; complexRows && i < products.Rows; i += 2 {
		re, im := products.Row(i), products.Row(i+1)
		for j := 0; j < len(re); j += 2 {
			a, b := re[j]+im[j+1], im[j]-re[j+1]
			re[j], re[j+1], im[j], im[j+1] = a, -b, b, a
		}
	}
}

// hermitianProducts writes the inner products of two sets of vectors, of which the matrix is Hermitian.
func (complexRows Field) hermitianProducts(dst, x, y dense.Matrix) {
	if !complexRows {
		dense.SymmetricProduct(dst, x, y)
		return
	}
	dense.Gemm(dense.Plain, dense.Transposed, 1, x, y, 0, dst)
	complexRows.fold(dst)
}

// writePartner writes the second row of a complex row of a matrix, given the first.
func writePartner(second, first []float64) {
	for j := 0; j < len(first); j += 2 {
		second[j], second[j+1] = -first[j+1], first[j]
	}
}

// eigen is dense.SymmetricEigen. A complex matrix has each eigenvalue twice, and the real solver
// returns any basis of a cluster, so pairs are picked from it one after another.
func (complexRows Field) eigen(a dense.Matrix) (values []float64, vectors dense.Matrix, err error) {
	values, vectors, err = dense.SymmetricEigen(a)
	if err != nil || !complexRows {
		return values, vectors, err
	}
	paired, rests := dense.New(a.Rows, a.Rows), make([]float64, a.Rows)
	for j := 0; j < a.Rows; j += 2 {
		// Of the first j + 2 vectors, the pairs so far leave a squared norm of at least 2.
		best := j
		for i := range j + 2 {
			if i >= j {
				removeSpan(vectors.Row(i), paired.Slice(0, j))
			} else if rests[i] > leastRest {
				removeSpan(vectors.Row(i), paired.Slice(j-2, j))
			}
			rests[i] = vec.Norm(vectors.Row(i))
		}
		for i := range j + 2 {
			if rests[i] > rests[best] {
				best = i
			}
		}
		vec.Axpy(1/rests[best], vectors.Row(best), paired.Row(j))
		writePartner(paired.Row(j+1), paired.Row(j))
		values[j] = (values[j] + values[j+1]) / 2
		values[j+1] = values[j]
	}
	return values, paired, nil
}

// leastRest is the norm below which a vector lies in the span of those before it.
const leastRest = 1e-8

func removeSpan(x []float64, orthonormal dense.Matrix) {
	for i := range orthonormal.Rows {
		vec.Axpy(-vec.Dot(orthonormal.Row(i), x), orthonormal.Row(i), x)
	}
}

// orthonormalRows orthonormalises the rows of a small matrix, and may drop those that are dependent.
func (complexRows Field) orthonormalRows(a dense.Matrix) dense.Matrix {
	if !complexRows {
		Orthonormalize(a)
		return a
	}
	kept := 0
	for i := 0; i < a.Rows; i += 2 {
		before := vec.Norm(a.Row(i))
		removeSpan(a.Row(i), a.Slice(0, kept))
		removeSpan(a.Row(i), a.Slice(0, kept))
		if norm := vec.Norm(a.Row(i)); norm > leastRest*before {
			vec.Combine(a.Row(kept), 1/norm, a.Row(i), 0, a.Row(i))
			writePartner(a.Row(kept+1), a.Row(kept))
			kept += 2
		}
	}
	return a.Slice(0, kept)
}

// replaceDependent gives rows that are nearly dependent an orthonormal basis of their span. With all
// their parts orthonormal, complex vectors are so too, but for a factor.
func (complexRows Field) replaceDependent(x dense.Matrix) {
	dense.RowSVD(x)
	for i := 0; complexRows && i < x.Rows; i++ {
		vec.Scale(math.Sqrt(0.5), x.Row(i))
	}
}

// borrow returns scratch for vectors. The two parts of a complex one lie side by side.
func (complexRows Field) borrow(rows, cols int) dense.Matrix {
	if complexRows {
		return dense.Wrap(rows, cols, dense.BorrowSlice(rows*cols))
	}
	return dense.Borrow(rows, cols)
}

// onParts returns a map of whole complex rows as one of their parts, which must lie side by side.
func onParts(whole Map) Map {
	joined := func(x dense.Matrix) dense.Matrix { return dense.Wrap(x.Rows/2, 2*x.Cols, x.Data) }
	return func(dst, src dense.Matrix) { whole(joined(dst), joined(src)) }
}

// ComplexLOBPCG is LOBPCG for a real operator that commutes with i, on rows that hold a real part and then
// an imaginary part. Each level comes twice, for u and iu, and so do the rows that it leaves in x. It
// starts from every second row, and costs half as much.
func ComplexLOBPCG(ctx context.Context, p Problem, x dense.Matrix, s Settings) (Result, error) {
	n := x.Cols / 2
	parts := Field(true).borrow(x.Rows, n)
	defer dense.Release(parts)
	for i := 0; i < x.Rows; i += 2 {
		copy(parts.Data[i*n:], x.Row(i))
	}
	result, err := lobpcg(ctx, Problem{onParts(p.Apply), onParts(p.Precondition)}, parts, s, true)
	for i := 0; i < x.Rows; i += 2 {
		copy(x.Row(i), parts.Data[i*n:(i+2)*n])
		vec.Combine(x.Row(i + 1)[:n], -1, parts.Row(i+1), 0, parts.Row(i+1))
		copy(x.Row(i + 1)[n:], parts.Row(i))
	}
	return result, err
}

// FieldOf returns the field of vectors with that many real components.
func FieldOf(components int) Field { return components == 2 }

// parts views whole vectors, which follow each other without padding, as the rows of their parts.
func (complexRows Field) parts(x dense.Matrix) dense.Matrix {
	return dense.Wrap(complexRows.width()*x.Rows, x.Cols/complexRows.width(), x.Data)
}

// RitzRows is RayleighRitz for such whole vectors.
func (complexRows Field) RitzRows(apply Map, x, image dense.Matrix) (values []float64, err error) {
	if complexRows {
		apply = onParts(apply)
	}
	all, err := complexRows.rayleighRitz(apply, complexRows.parts(x), complexRows.parts(image))
	for i := 0; i < len(all); i += complexRows.width() {
		values = append(values, all[i])
	}
	return values, err
}

// OrthonormalizeRows is Orthonormalize for such whole vectors.
func (complexRows Field) OrthonormalizeRows(x dense.Matrix) {
	dense.Combine(complexRows.parts(x), complexRows.condition(complexRows.parts(x)))
}
