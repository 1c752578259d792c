package hamiltonian

import (
	"fmt"
	"math"
)

// SoftCoulomb is the kernel 1/(ε0 √(r² + a²)). Without softening it is Coulomb's 1/(ε0 r), which has
// a meaning in two and three dimensions. Its K̂(0) is infinite, so a periodic cell drops that mode.
type SoftCoulomb struct {
	Dimensions          int
	Softening, Epsilon0 float64
}

// Name gives the form with its parameters.
func (k SoftCoulomb) Name() string {
	return fmt.Sprintf("1/(%v √(r² + %v²))", k.Epsilon0, k.Softening)
}

// At returns K̂: 2 K₀(aG), 2π exp(-aG)/G or 4πa K₁(aG)/G, over ε0.
func (k SoftCoulomb) At(g2 float64) float64 {
	g := math.Sqrt(g2)
	switch x := k.Softening * g; {
	case k.Dimensions == 1:
		return 2 * besselK(0, x) / k.Epsilon0
	case k.Dimensions == 2:
		return 2 * math.Pi * math.Exp(-x) / g / k.Epsilon0
	case x == 0:
		return 4 * math.Pi / g2 / k.Epsilon0
	default:
		return 4 * math.Pi * x * besselK(1, x) / g2 / k.Epsilon0
	}
}

// besselK returns Kₙ(x) = ∫ exp(-x cosh t) cosh nt dt for x > 0, by the trapezoidal rule, which is
// exact to round-off for an integrand so smooth.
func besselK(order, x float64) float64 {
	const negligibleExponent = 45
	step, sum := 0.2/math.Sqrt(1+x/4), 0.5
	for t := step; x > 0 && x*(math.Cosh(t)-1) < negligibleExponent; t += step {
		sum += math.Exp(-x*(math.Cosh(t)-1)) * math.Cosh(order*t)
	}
	return sum * step * math.Exp(-x)
}
