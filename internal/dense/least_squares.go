package dense

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
)

// rankCutoff drops the directions whose share of a Gram matrix is round-off, as most are in a mixer's
// deep history near convergence.
const rankCutoff = 1e-13

// LeastSquares returns the weights of some vectors that come nearest a target, given their Gram matrix,
// which it overwrites, and their products with the target. It returns none for numbers that are not finite.
func LeastSquares(gram Matrix, projections []float64) []float64 {
	n := gram.Rows
	if n == 0 {
		return nil
	}
	scales, scaled := make([]float64, n), make([]float64, n)
	for i := range scales {
		if square := gram.At(i, i); square > 0 {
			scales[i] = 1 / math.Sqrt(square)
		}
	}
	for i, scale := range scales {
		vec.Mul(gram.Row(i), gram.Row(i), scales)
		vec.Scale(scale, gram.Row(i))
	}
	values, vectors, err := SymmetricEigen(gram)
	if err != nil {
		return nil
	}
	vec.Mul(scaled, scales, projections)
	weights := make([]float64, n)
	for i, value := range values {
		if value > rankCutoff*math.Abs(values[n-1]) {
			vec.Axpy(vec.Dot(vectors.Row(i), scaled)/value, vectors.Row(i), weights)
		}
	}
	vec.Mul(weights, weights, scales)
	return weights
}
