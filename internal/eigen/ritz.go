// Package eigen finds the low end of the spectrum of a symmetric operator that is known by its
// action on a block of vectors. Vectors are rows.
package eigen

import (
	"errors"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// Map writes the image of each row of src into dst.
type Map func(dst, src dense.Matrix)

// Problem is an operator with a preconditioner.
type Problem struct {
	Apply Map
	// Precondition is positive definite and resembles the inverse of the operator, shifted to be
	// positive. It must accept dst = src.
	Precondition Map
}

// Settings say when an iteration may stop.
type Settings struct {
	// Wanted is the number of leading vectors that must converge. The rest guard them.
	Wanted int
	// Tolerance returns, from the wanted Ritz values, the bound on Result.Error.
	Tolerance func(values []float64) float64
	// AssumedGap, if set, is the ratio of Error² to the Ritz values' mean error that Tolerance counts
	// on. The iteration measures the gap above the wanted levels, and tightens the bound if it is less.
	AssumedGap float64
	// Reduction, if set, tightens that bound to this fraction of the start's error.
	Reduction float64
	MaxSteps  int
	// Progress, if set, is told the fraction of the digits gained.
	Progress func(fraction float64)
}

// Result describes the vectors that an iteration left.
type Result struct {
	// Values holds the Ritz values, ascending.
	Values []float64
	// Error is the root mean square of √(r·Kr) over the wanted vectors, with r a residual and K
	// the preconditioner. Its square is about the mean error of their Ritz values.
	Error     float64
	Steps     int
	Converged bool
	// Crowded says that the iteration gave up because its block ends inside a narrow band. Only
	// settings with an AssumedGap do so; the caller should go on with more guards.
	Crowded bool
}

var errDependent = errors.New("the eigensolver's vectors became linearly dependent")

// Orthonormalize replaces the rows of x with an orthonormal basis of their span, each row a
// combination of those before it unless they are nearly dependent.
func Orthonormalize(x dense.Matrix) { dense.Combine(x, Field(false).condition(x)) }

// condition returns L⁻¹ of the Gram matrix of x, after replacing the rows of x with a better basis
// of their span if L⁻¹·x would not be orthonormal to round-off.
func (f Field) condition(x dense.Matrix) dense.Matrix {
	gram := dense.New(x.Rows, x.Rows)
	for range 3 {
		f.hermitianProducts(gram, x, x)
		inverse, loss := whiten(gram, gram)
		if loss < 1e3 {
			return inverse
		}
		if !(loss < 1e15) {
			break
		}
		dense.Combine(x, inverse)
	}
	f.replaceDependent(x)
	return dense.Identity(x.Rows)
}

// whiten returns L⁻¹ of gram = L·Lᵀ, and the factor by which using it magnifies round-off in
// entries of the size of the reference's diagonal. The factor is +∞ if gram is not positive.
func whiten(gram, reference dense.Matrix) (inverse dense.Matrix, loss float64) {
	inverse, ok := dense.InverseCholesky(gram)
	if !ok {
		return inverse, math.Inf(1)
	}
	for i := range inverse.Rows {
		sum := 0.0
		for j, entry := range inverse.Row(i) {
			sum += entry * entry * reference.At(j, j)
		}
		loss = max(loss, sum)
	}
	return inverse, loss
}

// RayleighRitz rotates x into the Ritz vectors of its span, writes their images and returns their values.
func RayleighRitz(apply Map, x, image dense.Matrix) ([]float64, error) {
	return Field(false).rayleighRitz(apply, x, image)
}

func (f Field) rayleighRitz(apply Map, x, image dense.Matrix) ([]float64, error) {
	values, rotation, err := f.ritzRotation(apply, x, image)
	if err == nil {
		dense.Combine(x, rotation)
		dense.Combine(image, rotation)
	}
	return values, err
}

// ritzRotation makes x well conditioned if it is not, writes its image, and returns the Ritz values
// with the combinations of x that are their vectors.
func (f Field) ritzRotation(apply Map, x, image dense.Matrix) (values []float64, rotation dense.Matrix, err error) {
	inverse, gram := f.condition(x), dense.New(x.Rows, x.Rows)
	apply(image, x)
	f.hermitianProducts(gram, x, image)
	values, vectors, err := f.eigen(congruence(inverse, gram))
	if err != nil {
		return nil, rotation, err
	}
	return values, dense.Product(dense.Plain, dense.Plain, vectors, inverse), nil
}

// congruence returns t·a·tᵀ for a symmetric a.
func congruence(t, a dense.Matrix) dense.Matrix {
	result := dense.New(t.Rows, t.Rows)
	dense.SymmetricProduct(result, dense.Product(dense.Plain, dense.Plain, t, a), t)
	return result
}

// Largest returns the largest eigenvalue of a against b, or +∞ if b is not positive definite.
func Largest(a, b dense.Matrix) float64 {
	if inverse, ok := dense.InverseCholesky(b); ok {
		if values, _, err := dense.SymmetricEigen(congruence(inverse, a)); err == nil {
			return values[len(values)-1]
		}
	}
	return math.Inf(1)
}

// corrections writes each Ritz vector's preconditioned residual Kr and returns the errors √(r·Kr).
func corrections(precondition Map, dst, x, image dense.Matrix, values []float64) []float64 {
	dst.EachRow(func(i int) { vec.Combine(dst.Row(i), 1, image.Row(i), -values[i], x.Row(i)) })
	precondition(dst, dst)
	errs := make([]float64, dst.Rows)
	dst.EachRow(func(i int) {
		errs[i] = math.Sqrt(math.Abs(vec.Dot(dst.Row(i), image.Row(i)) - values[i]*vec.Dot(dst.Row(i), x.Row(i))))
	})
	return errs
}

func rootMeanSquare(errs []float64) float64 { return vec.Norm(errs) / math.Sqrt(float64(len(errs))) }

// report tells the caller how far the error has come from first towards the tolerance.
func (s Settings) report(first, now, tolerance float64) {
	if s.Progress != nil && first > tolerance {
		s.Progress(min(max(math.Log(first/now)/math.Log(first/tolerance), 0), 1))
	}
}
