// Package curvature decides whether a Hessian has a negative eigenvalue, by the Lanczos method on
// its product with a preconditioner.
package curvature

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// Problem is a Hessian A with a preconditioner K. KA has as many negative eigenvalues as A has on
// the range of K.
type Problem struct {
	Apply        func(dst, src []float64) error
	Precondition func(dst, src []float64)
	// Start is white noise.
	Start []float64
	// Flat is the curvature below which, in size, a mode counts as neither rising nor falling.
	Flat     float64
	MaxSteps int
}

// Result is what the iteration found.
type Result struct {
	// Lowest is an upper bound on the lowest eigenvalue of KA, and near it unless Decided is false.
	Lowest float64
	// Mode is its eigenvector if it lies below -Flat, and nil otherwise.
	Mode []float64
	// Decided is false if the steps ran out before there was a mode or proof of none.
	Decided bool
}

const (
	// missChance is the probability that noise has so little of a falling mode that it stays hidden.
	missChance = 1e-3
	// modeAccuracy is the residual, relative to the eigenvalue, at which a falling mode is known well enough.
	modeAccuracy = 0.05
)

// Lowest runs until it has a falling mode, or has shown that there is none.
//
// With pⱼ the Lanczos polynomials, the start has a weight of at most 1/Σ pⱼ(-Flat)² on the
// eigenvalues below -Flat, so long as no Ritz value lies there (the Chebyshev-Markov-Stieltjes
// bound). Noise of n numbers has about 1/n on each smooth mode, and under missChance²/n only with
// that chance. So the verdict assumes no gap in the spectrum.
func Lowest(p Problem) (Result, error) {
	var diagonal, coupling []float64
	var result Result
	var nextLook int
	var mixture []float64
	falling, proof := false, float64(len(p.Start))/(missChance*missChance)
	value, lower, sum := 1.0, 0.0, 1.0 // pⱼ and pⱼ₋₁ at -Flat, and Σ pⱼ²
	err := p.lanczos(func(_ []float64, alpha, before, beta float64) bool {
		diagonal, coupling = append(diagonal, alpha), append(coupling, beta)
		next := ((-p.Flat-alpha)*value - before*lower) / beta
		// The signs alternate for as long as -Flat lies below every Ritz value (Sturm).
		falling = falling || next*value > 0
		value, lower, sum = next, value, sum+next*next
		result.Decided = !falling && !(sum < proof)
		last := result.Decided || len(diagonal) == p.MaxSteps || beta == 0
		if !last && (!falling || len(diagonal) < nextLook) {
			return true
		}
		nextLook = len(diagonal) + 1 + len(diagonal)/4 // a Ritz pair costs the cube of the steps
		result.Lowest, mixture = lowestRitzPair(diagonal, coupling)
		return !last && math.Abs(beta*mixture[len(mixture)-1]) > -modeAccuracy*result.Lowest
	})
	if err != nil || !falling {
		return result, err
	}
	// A second pass gathers the mode, where keeping every vector would take too much memory.
	result.Mode, result.Decided = make([]float64, len(p.Start)), true
	err = p.lanczos(func(v []float64, _, _, _ float64) bool {
		vec.Axpy(mixture[0], v, result.Mode)
		mixture = mixture[1:]
		return len(mixture) > 0
	})
	return result, err
}

// lanczos visits each vector vⱼ with its row of the tridiagonal matrix, until visit returns false.
// The vⱼ = K rⱼ are orthonormal in the metric K⁻¹.
func (p Problem) lanczos(visit func(v []float64, alpha, before, beta float64) bool) error {
	n := len(p.Start)
	r, v := slices.Clone(p.Start), make([]float64, n)
	previous, next, smoothed := make([]float64, n), make([]float64, n), make([]float64, n)
	p.Precondition(v, r)
	for norm, before := math.Sqrt(vec.Dot(r, v)), 0.0; norm > 0; before = norm {
		vec.Scale(1/norm, r)
		vec.Scale(1/norm, v)
		if err := p.Apply(next, v); err != nil {
			return err
		}
		vec.Axpy(-before, previous, next)
		alpha := vec.Dot(next, v)
		vec.Axpy(-alpha, r, next)
		p.Precondition(smoothed, next)
		norm = math.Sqrt(max(vec.Dot(next, smoothed), 0))
		if !visit(v, alpha, before, norm) {
			break
		}
		previous, r, next, v, smoothed = r, next, previous, smoothed, v
	}
	return nil
}

func lowestRitzPair(diagonal, coupling []float64) (value float64, vector []float64) {
	t := dense.New(len(diagonal), len(diagonal))
	for j, alpha := range diagonal {
		t.Set(j, j, alpha)
		if j > 0 {
			t.Set(j-1, j, coupling[j-1])
		}
	}
	values, vectors, err := dense.SymmetricEigen(t)
	if err != nil {
		return math.NaN(), make([]float64, len(diagonal))
	}
	return values[0], vectors.Row(0)
}
