package dense

import (
	"cmp"
	"math"

	"github.com/gcalb/gcalb/internal/vec"
)

// RowSVD factors the k × p matrix a = left·diag(values)·Q, with r = min(k, p) descending values and
// the left singular vectors as the columns of the k × r matrix left. It overwrites the first r rows
// of a with Q, whose rows are orthonormal whatever the rank of a.
//
// It uses orthogonal transformations only, so errors are of the order of roundoff times ‖a‖. If a
// is not finite, or the iteration fails, the values are NaN.
func RowSVD(a Matrix) (values []float64, left Matrix) {
	k := a.Rows
	if k == 0 || a.Cols == 0 {
		return nil, New(k, 0)
	}
	if k > a.Cols {
		transposed := Transpose(a)
		values, right := RowSVD(transposed)
		transposeInto(a.Data, a.Stride, right)
		return values, Transpose(transposed)
	}
	exponent, finite := normalize(a)
	if !finite {
		return failedSVD(k)
	}
	lower := Borrow(k, k)
	defer Release(lower)
	q := factorLQ(a, lower)
	values, left = squareSVD(lower)
	q.expand(lower)
	scaleByPowerOfTwo(values, exponent)
	return values, left
}

func failedSVD(k int) (values []float64, left Matrix) {
	values = make([]float64, k)
	for i := range values {
		values[i] = math.NaN()
	}
	return values, Identity(k)
}

// squareSVD is RowSVD for a square matrix, by the method of Golub and Kahan.
func squareSVD(a Matrix) (values []float64, left Matrix) {
	n := a.Rows
	diagonal, offDiagonal := make([]float64, n), make([]float64, n)
	leftReflectors := borrowZeros(n, n)
	defer Release(leftReflectors)
	bidiagonalize(a, leftReflectors, diagonal, offDiagonal)
	leftRows, rightRows := newRotatedRows(n), newRotatedRows(n)
	defer leftRows.release()
	defer rightRows.release()
	if !diagonalizeBidiagonal(diagonal, offDiagonal, leftRows, rightRows) {
		return failedSVD(n)
	}
	values, order := sortedBy(diagonal, func(x, y float64) int { return cmp.Compare(math.Abs(y), math.Abs(x)) })
	rotated, sorted := Borrow(n, n), Borrow(n, n)
	defer Release(rotated)
	defer Release(sorted)
	singularVectors := func(rows *rotatedRows, reflectors Matrix) Matrix {
		rows.gather(rotated)
		for i, source := range order {
			copy(sorted.Row(i), rotated.Row(source))
		}
		applyReflectors(sorted, reflectors)
		return sorted
	}
	left = Transpose(singularVectors(leftRows, leftReflectors))
	a.CopyFrom(singularVectors(rightRows, a))
	for i, value := range values {
		if values[i] = math.Abs(value); value < 0 {
			vec.Scale(-1, a.Row(i))
		}
	}
	return values, left
}

// bidiagonalize finds the upper bidiagonal B = (G₀·G₁⋯)·a·(H₀·H₁⋯)ᵀ, from the last row up. Row i of a
// becomes the reflector Hᵢ, and row i of the zero matrix left becomes Gᵢ.
func bidiagonalize(a, left Matrix, diagonal, offDiagonal []float64) {
	scratch := BorrowSlice(a.Rows)
	defer ReleaseSlice(scratch)
	for i := a.Rows - 1; i >= 0; i-- {
		clear(a.Row(i)[i+1:])
		diagonal[i] = makeReflector(a.Row(i)[:i+1], i)
		if i == 0 {
			break
		}
		h, above, column := a.View(i, i+1, 0, i+1), a.View(0, i, 0, i+1), Wrap(i, 1, scratch)
		Gemm(Plain, Transposed, 1, above, h, 0, column)
		Gemm(Plain, Plain, -1, column, h, 1, above)

		g, rest, row := left.View(i-1, i, 0, i), a.View(0, i, 0, i), Wrap(1, i, scratch)
		for j := range i {
			g.Data[j] = a.At(j, i)
		}
		offDiagonal[i-1] = makeReflector(g.Row(0), i-1)
		Gemm(Plain, Plain, 1, g, rest, 0, row)
		Gemm(Transposed, Plain, -1, g, row, 1, rest)
	}
}

// diagonalizeBidiagonal runs the implicit QR iteration on the matrix with diagonal d and
// superdiagonal e, and rotates the two bases with it.
func diagonalizeBidiagonal(d, e []float64, left, right *rotatedRows) bool {
	// Between equal values, a coupling of one roundoff is lost in the shift, and no sweep shrinks it.
	tolerance := 8 * negligible(d, e)
	return sweepUntilDiagonal(e, tolerance, func(first, last int) {
		sweep := shiftedSweep
		for i := first; i <= last; i++ {
			if math.Abs(d[i]) <= tolerance {
				d[i], sweep = 0, zeroShiftSweep
			}
		}
		sweep(d[first:last+1], e[first:last], left.record(first, last), right.record(first, last))
	})
}

// shiftedSweep is one QR step on BᵀB, with the shift taken from the last 2 × 2 block of B·Bᵀ.
func shiftedSweep(d, e, leftAngles, rightAngles []float64) {
	last := len(e)
	shift := wilkinsonShift(d[last-1]*d[last-1]+e[last-1]*e[last-1], e[last-1]*d[last], d[last]*d[last])
	lead, bulge := d[0]*d[0]-shift, d[0]*e[0]
	for i := range e {
		cosine, sine, length := givens(lead, bulge)
		rightAngles[2*i], rightAngles[2*i+1] = cosine, sine
		if i > 0 {
			e[i-1] = length
		}
		lead, bulge = cosine*d[i]+sine*e[i], sine*d[i+1]
		coupling, lower := cosine*e[i]-sine*d[i], cosine*d[i+1]

		cosine, sine, d[i] = givens(lead, bulge)
		leftAngles[2*i], leftAngles[2*i+1] = cosine, sine
		lead, d[i+1] = cosine*coupling+sine*lower, cosine*lower-sine*coupling
		if i+1 < last {
			bulge, e[i+1] = sine*e[i+1], cosine*e[i+1]
		}
	}
	e[last-1] = lead
}

// zeroShiftSweep is the step of Demmel and Kahan. A zero on the diagonal, which would stall the
// shifted step, moves to the end and splits off.
func zeroShiftSweep(d, e, leftAngles, rightAngles []float64) {
	last := len(e)
	rightCosine, leftCosine, leftSine := 1.0, 1.0, 0.0
	for i := range e {
		var rightSine, length float64
		rightCosine, rightSine, length = givens(d[i]*rightCosine, e[i])
		if i > 0 {
			e[i-1] = leftSine * length
		}
		leftCosine, leftSine, d[i] = givens(leftCosine*length, d[i+1]*rightSine)
		rightAngles[2*i], rightAngles[2*i+1] = rightCosine, rightSine
		leftAngles[2*i], leftAngles[2*i+1] = leftCosine, leftSine
	}
	end := d[last] * rightCosine
	d[last], e[last-1] = end*leftCosine, end*leftSine
}
