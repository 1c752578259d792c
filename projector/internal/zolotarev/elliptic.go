package zolotarev

import "math"

// elliptic evaluates Jacobi's functions for the modulus ℓ' = √(1-ℓ²). A narrow filter edge puts ℓ'
// within round-off of 1, so everything is computed from ℓ.
type elliptic struct {
	ell float64
	// periodRatio is K(ℓ')/K(ℓ); the nome of ℓ is exp(-π·periodRatio).
	periodRatio float64
}

func newElliptic(ell float64) elliptic {
	// K(k) = π / (2 agm(1, k')).
	return elliptic{ell, agm(1, math.Sqrt((1-ell)*(1+ell))) / agm(1, ell)}
}

func agm(a, b float64) float64 {
	for math.Abs(a-b) > 1e-15*a {
		a, b = (a+b)/2, math.Sqrt(a*b)
	}
	return (a + b) / 2
}

// sc returns sn/cn at the given fraction of the quarter period K(ℓ'). Jacobi's imaginary
// transformation sc(u, ℓ') = -i sn(iu, ℓ) turns it into the product formula of sn in the nome of ℓ.
func (e elliptic) sc(fraction float64) float64 {
	logNome := -math.Pi * e.periodRatio
	w := -fraction * logNome / 2
	value := 2 * math.Exp(logNome/4) / math.Sqrt(e.ell) * math.Sinh(w)
	factor := func(power float64) float64 { return math.Expm1(power*logNome+2*w) * math.Expm1(power*logNome-2*w) }
	for power := 1.0; power*logNome+2*w > -40; power += 2 {
		value *= factor(power+1) / factor(power)
	}
	return value
}

// dn returns dn at the given fraction of the quarter period.
func (e elliptic) dn(fraction float64) float64 {
	sc := e.sc(fraction)
	return math.Hypot(1, e.ell*sc) / math.Hypot(1, sc)
}
