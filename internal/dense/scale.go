package dense

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
)

// roundoff is the largest relative error of one rounding.
const roundoff = 0x1p-53

// tinySquare is the sum of squares below which underflow may have cost accuracy. In a matrix that
// normalize has seen, such a vector is far below roundoff.
const tinySquare = 1e-280

// normalize divides a by 2^exponent if its squares would otherwise overflow or underflow, and
// reports whether all its elements are finite.
func normalize(a Matrix) (exponent int, finite bool) {
	exponent, finite = excessExponent(a)
	for i := range a.Rows {
		scaleByPowerOfTwo(a.Row(i), -exponent)
	}
	return exponent, finite
}

// excessExponent returns the exponent of the largest element, or zero if that is of moderate size.
func excessExponent(a Matrix) (exponent int, finite bool) {
	squares := 0.0
	for i := range a.Rows {
		squares += vec.Dot(a.Row(i), a.Row(i))
	}
	if squares > 1e-60 && squares < 1e60 {
		return 0, true
	}
	largest := 0.0
	for i := range a.Rows {
		for _, x := range a.Row(i) {
			largest = max(largest, math.Abs(x))
		}
	}
	if math.IsNaN(largest) || math.IsInf(largest, 0) {
		return 0, false
	}
	_, exponent = math.Frexp(largest)
	return exponent, true
}

func scaleByPowerOfTwo(x []float64, exponent int) {
	if exponent != 0 {
		for i := range x {
			x[i] = math.Ldexp(x[i], exponent)
		}
	}
}

// negligible returns the size up to which an element of a tridiagonal or bidiagonal matrix is
// roundoff.
func negligible(diagonal, offDiagonal []float64) float64 {
	largest := 0.0
	for i := range diagonal {
		largest = max(largest, math.Abs(diagonal[i]), math.Abs(offDiagonal[i]))
	}
	return roundoff * largest
}
