package dg

import (
	"cmp"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// lobatto returns the n Legendre-Gauss-Lobatto nodes and weights on [0, width], and the matrix that
// differentiates a polynomial given as √weight · value at the nodes.
func lobatto(n int, width float64) (nodes, weights []float64, derivative dense.Matrix) {
	nodes, weights = make([]float64, n), make([]float64, n)
	for i := range nodes {
		// Newton's method on (1 - x²) P′ₙ₋₁ ∝ x Pₙ₋₁ - Pₙ₋₂, from the Chebyshev points.
		x := -math.Cos(math.Pi * float64(i) / float64(n-1))
		var legendre float64
		for step := 1.0; math.Abs(step) > 1e-15; x -= step {
			lower := 1.0
			legendre = x
			for k := 2.0; k < float64(n); k++ {
				legendre, lower = ((2*k-1)*x*legendre-(k-1)*lower)/k, legendre
			}
			step = (x*legendre - lower) / (float64(n) * legendre)
		}
		nodes[i], weights[i] = (x+1)*width/2, width/(float64(n*(n-1))*legendre*legendre)
	}
	// In point values Dᵢⱼ = Pₙ₋₁(xᵢ) / (Pₙ₋₁(xⱼ)(xᵢ - xⱼ)), and √wᵢ Pₙ₋₁(xᵢ) only alternates in sign.
	// The diagonal is what makes a constant's derivative vanish to round-off.
	derivative = dense.New(n, n)
	for i := range n {
		diagonal := 0.0
		for j := range n {
			if j != i {
				derivative.Set(i, j, float64(1-2*((i+j)&1))/(nodes[i]-nodes[j]))
				diagonal -= derivative.At(i, j) * math.Sqrt(weights[j]/weights[i])
			}
		}
		derivative.Set(i, i, diagonal)
	}
	return nodes, weights, derivative
}

// lagrange returns the barycentric interpolation from one number of LGL nodes to another, for
// polynomials given as √weight · value. The barycentric weights of LGL nodes are ±√weight.
func lagrange(from, to int) dense.Matrix {
	sources, sourceWeights, _ := lobatto(from, 1)
	targets, targetWeights, _ := lobatto(to, 1)
	m := dense.New(to, from)
	for i, x := range targets {
		sum := 0.0
		for j, source := range sources {
			// A target on a source gets a term that outweighs the others.
			m.Set(i, j, float64(1-2*(j&1))/cmp.Or(x-source, 1e-30))
			sum += m.At(i, j) * math.Sqrt(sourceWeights[j])
		}
		vec.Scale(math.Sqrt(targetWeights[i])/sum, m.Row(i))
	}
	return m
}
