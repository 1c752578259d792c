package eigen

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// maxGrowth bounds the logarithm of how much more a filter lifts the lowest state than the highest
// one in the block, which keeps the block independent to the precision of a Gram matrix.
const maxGrowth = 14.5

// Vectors that are nearly free of lower states may grow more: a near start by nearStartGrowth times
// that logarithm, and Ritz vectors by ritzGrowth times. Both are empirical.
const nearStartGrowth, ritzGrowth = 1.5, 3.5

// Interval holds estimates of the lowest eigenvalue and of the one at the top of the block.
type Interval struct{ Lowest, Cutoff float64 }

// Chebyshev turns the random rows of x into the lowest eigenvectors by subspace iteration with
// Chebyshev polynomials in the preconditioner, which must be exactly (A - shift)⁻¹. It needs two or
// three Ritz steps where LOBPCG needs ten of thrice the order, and so wins on hundreds of states.
func Chebyshev(ctx context.Context, p Problem, shift float64, guess Interval, x dense.Matrix, s Settings) (Result, error) {
	f := inverseFilter{p.Precondition, shift, guess}
	return f.iterate(ctx, p, x, slices.Repeat([]int{f.maxDegree()}, x.Rows), true, s)
}

// ChebyshevFrom is Chebyshev for rows that are near the eigenvectors of the given values already:
// by about startError, apart from components far up the spectrum.
func ChebyshevFrom(ctx context.Context, p Problem, shift float64, values []float64, startError float64, x dense.Matrix, s Settings) (Result, error) {
	f := inverseFilter{p.Precondition, shift, Interval{values[0], cutoff(values, s.Wanted)}}
	degrees := f.degrees(values, slices.Repeat([]float64{startError}, s.Wanted), s.Tolerance(values[:s.Wanted]))
	for i := range degrees {
		degrees[i] = min(degrees[i], int(nearStartGrowth*float64(f.maxDegree())))
	}
	return f.iterate(ctx, p, x, degrees, false, s)
}

// iterate filters x and takes Ritz steps in turn, first with the given degrees.
func (f inverseFilter) iterate(ctx context.Context, p Problem, x dense.Matrix, degrees []int, fromNoise bool, s Settings) (Result, error) {
	image, scratch := dense.Borrow(x.Rows, x.Cols), dense.Borrow(s.Wanted, x.Cols)
	defer dense.Release(image)
	defer dense.Release(scratch)
	// The polynomial only stops the high end of a start from growing; the inverse shrinks it.
	p.Precondition(x, x)
	var result Result
	for first := 0.0; ; fromNoise = false {
		if err := f.apply(ctx, x, degrees); err != nil {
			return Result{}, err
		}
		values, rotation, err := Field(false).ritzRotation(p.Apply, x, image)
		if err != nil {
			return Result{}, err
		}
		dense.Combine(x, rotation)
		n, errs := s.Wanted, make([]float64, s.Wanted)
		tolerance := s.Tolerance(values[:n])
		f.Interval = Interval{values[0], cutoff(values, n)}
		result.Steps++
		if fromNoise {
			// One pass from noise is never enough, and its errors follow from the polynomial.
			for i := range errs {
				errs[i] = math.Sqrt(f.Cutoff-f.shift) * math.Exp(-float64(degrees[i])*f.rate(values[i]))
			}
		} else {
			dense.Combine(image, rotation.Slice(0, n))
			errs = corrections(p.Precondition, scratch, x.Slice(0, n), image.Slice(0, n), values)
		}
		result.Values, result.Error = values, rootMeanSquare(errs)
		first = max(first, result.Error)
		if s.AssumedGap > 0 {
			tolerance *= gap{edge: f.Cutoff, scale: values[n-1] - f.shift}.tightening(values, errs, s.AssumedGap)
		}
		s.report(first, result.Error, tolerance)
		result.Converged = result.Error <= tolerance && !fromNoise
		if result.Converged || result.Steps >= s.MaxSteps {
			return result, nil
		}
		degrees = f.degrees(values, errs, tolerance)
	}
}

// degrees returns those that bring the wanted vectors' errors within the tolerance. The guards
// follow the last of them.
func (f inverseFilter) degrees(values, errs []float64, tolerance float64) []int {
	degrees := make([]int, len(values))
	for i := range degrees {
		if i >= len(errs) {
			degrees[i] = degrees[len(errs)-1]
		} else if errs[i] > tolerance/2 {
			needed := math.Log(1.5*errs[i]/tolerance) / f.rate(values[i])
			degrees[i] = int(min(math.Ceil(needed), ritzGrowth*float64(f.maxDegree())))
		}
	}
	return degrees
}

// cutoff estimates the first eigenvalue beyond the block. The last Ritz values are still too high,
// so it carries on the mean spacing of the wanted ones, from the middle of the guards.
func cutoff(values []float64, wanted int) float64 {
	last := len(values) - 1
	middle := (wanted + last) / 2
	spacing := (values[wanted-1] - values[wanted/2]) / float64(wanted-wanted/2)
	return min(values[middle]+spacing*float64(last-middle), values[last])
}

// inverseFilter is the Chebyshev polynomial in 2(cutoff - shift)(A - shift)⁻¹ - 1, which stays
// within ±1 on the eigenvalues above the cutoff and grows on those below.
type inverseFilter struct {
	invert Map
	shift  float64
	Interval
}

// rate returns the logarithm of the growth per degree at an eigenvalue.
func (f inverseFilter) rate(value float64) float64 {
	return math.Acosh(max(2*(f.Cutoff-f.shift)/(value-f.shift)-1, 1+1e-9))
}

func (f inverseFilter) maxDegree() int { return int(min(max(maxGrowth/f.rate(f.Lowest), 1), 30)) }

// apply filters each row of x to at least its degree.
func (f inverseFilter) apply(ctx context.Context, x dense.Matrix, degrees []int) error {
	scale := 2 * (f.Cutoff - f.shift)
	parallel.Chunks(x.Rows, PanelRows(x.Rows), func(from, to int) {
		rows := x.Slice(from, to)
		other, inverted := dense.Borrow(rows.Rows, x.Cols), dense.Borrow(rows.Rows, x.Cols)
		defer dense.Release(other)
		defer dense.Release(inverted)
		current, previous := rows, other
		degree := slices.Max(degrees[from:to])
		for step := 0; step < degree && ctx.Err() == nil; step++ {
			f.invert(inverted, current)
			for i := range rows.Rows {
				if next := previous.Row(i); step == 0 {
					vec.Combine(next, scale, inverted.Row(i), -1, current.Row(i))
				} else {
					vec.Combine(next, 2*scale, inverted.Row(i), -1, next)
					vec.Axpy(-2, current.Row(i), next)
				}
			}
			current, previous = previous, current
		}
		if degree%2 == 1 {
			rows.CopyFrom(current)
		}
	})
	return ctx.Err()
}

// PanelRows returns how many of a block's rows one thread takes through a sparse operator at a
// time: enough to pay for reading the operator, few enough to leave work for the other threads.
func PanelRows(rows int) int {
	switch {
	case rows <= 32:
		return 16
	case rows <= 144:
		return 24
	case rows <= 384:
		return 48
	}
	return 96
}
