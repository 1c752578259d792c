package dense

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// sweepsPerValue bounds the QR iterations, which need about two sweeps for each value.
const sweepsPerValue = 40

// Every patientSweeps on one value raise the tolerance by its own size, up to mostSlack times.
const patientSweeps, mostSlack = 6, 8

var (
	errNotFinite     = errors.New("symmetric eigenproblem: the matrix has an element that is NaN or infinite")
	errOverflow      = errors.New("symmetric eigenproblem: an eigenvalue overflows")
	errNoConvergence = errors.New("symmetric eigenproblem: the iteration did not converge")
)

// SymmetricEigen returns the ascending eigenvalues of the symmetric a and its eigenvectors as rows.
// It uses the upper triangle and leaves a intact. Errors are of the order of roundoff times ‖a‖.
func SymmetricEigen(a Matrix) (values []float64, vectors Matrix, err error) {
	n := a.Rows
	if a.mustFit(); a.Cols != n {
		panic("dense: matrix is not square")
	}
	if n == 0 {
		return nil, Matrix{}, nil
	}
	if _, finite := excessExponent(a); !finite {
		return nil, Matrix{}, errNotFinite
	}
	padded := ceilDiv(n, bandHeight) * bandHeight
	work := borrowZeros(padded, padded)
	defer Release(work)
	square := work.View(0, n, 0, n)
	transposeInto(work.Data, work.Stride, a)
	mirrorLower(square)
	exponent, _ := normalize(square)

	diagonal, offDiagonal := make([]float64, n), make([]float64, n)
	tridiagonalize(work, diagonal, offDiagonal)
	basis := borrowZeros(n, n)
	defer Release(basis)
	if !divideAndConquer(diagonal, offDiagonal, basis, negligible(diagonal, offDiagonal)) {
		return nil, Matrix{}, errNoConvergence
	}
	values, order := sortedBy(diagonal, cmp.Compare[float64])
	scaleByPowerOfTwo(values, exponent)
	if math.IsInf(values[0], 0) || math.IsInf(values[n-1], 0) {
		return nil, Matrix{}, errOverflow
	}
	vectors = New(n, n)
	for i, source := range order {
		copy(vectors.Row(i), basis.Row(source))
	}
	applyReflectors(vectors, square)
	return values, vectors, nil
}

// sortedBy returns the sorted values and the index that each had.
func sortedBy(values []float64, compare func(x, y float64) int) (sorted []float64, order []int) {
	sorted, order = make([]float64, len(values)), make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(compare(values[i], values[j]), i-j) })
	for i, source := range order {
		sorted[i] = values[source]
	}
	return sorted, order
}

// sweepUntilDiagonal calls sweep on the last block [first, last] whose off-diagonal elements all
// exceed the tolerance, until there is none. It reports whether that came about.
func sweepUntilDiagonal(offDiagonal []float64, tolerance float64, sweep func(first, last int)) bool {
	budget := sweepsPerValue * len(offDiagonal)
	for last, sweeps := len(offDiagonal)-1, 0; last > 0; {
		// Within a cluster a shift is lost in rounding, and an element may stay just above the tolerance.
		first, slack := last, float64(min(1+sweeps/patientSweeps, mostSlack))
		for first > 0 && math.Abs(offDiagonal[first-1]) > slack*tolerance {
			first--
		}
		if first == last {
			last, sweeps = last-1, 0
			continue
		}
		if budget--; budget < 0 {
			return false
		}
		sweep(first, last)
		sweeps++
	}
	return true
}

// wilkinsonShift returns the eigenvalue of [[upper, coupling], [coupling, lower]] nearer to lower.
func wilkinsonShift(upper, coupling, lower float64) float64 {
	half := (upper - lower) / 2
	return lower - coupling*coupling/(half+math.Copysign(math.Sqrt(half*half+coupling*coupling), half))
}

// diagonalizeTridiagonal runs the implicit QR iteration on the matrix with diagonal d and
// off-diagonal e, and rotates the basis with it.
func diagonalizeTridiagonal(d, e []float64, basis *rotatedRows, tolerance float64) bool {
	return sweepUntilDiagonal(e, tolerance, func(first, last int) {
		angles := basis.record(first, last)
		lead := d[first] - wilkinsonShift(d[last-1], e[last-1], d[last])
		cosine, sine, moved := 1.0, 1.0, 0.0 // moved is what the last rotation took from d[i]
		for i := first; i < last; i++ {
			bulge, coupling := sine*e[i], cosine*e[i]
			var length float64
			cosine, sine, length = givens(lead, bulge)
			if i > first {
				e[i-1] = length
			}
			upper := d[i] - moved
			mixed := (d[i+1]-upper)*sine + 2*coupling*cosine
			moved = sine * mixed
			d[i] = upper + moved
			lead = cosine*mixed - coupling
			angles[2*(i-first)], angles[2*(i-first)+1] = cosine, sine
		}
		d[last] -= moved
		e[last-1] = lead
	})
}
