package xc

import "math"

// fit is G = -2a(1 + α rs) ln(1 + 1/(2a Σ βₙ rs^(n/2))), of Perdew and Wang, Phys. Rev. B 45, 13244 (1992).
type fit struct{ a, alpha, beta1, beta2, beta3, beta4 float64 }

// at returns G and rs ∂G/∂rs, given √rs.
func (p *fit) at(root float64) (value, slope float64) {
	sum := 2 * p.a * root * (p.beta1 + root*(p.beta2+root*(p.beta3+root*p.beta4)))
	sumSlope := p.a * root * (p.beta1 + root*(2*p.beta2+root*(3*p.beta3+root*4*p.beta4)))
	log, linear := math.Log1p(1/sum), p.alpha*root*root
	return -2 * p.a * (1 + linear) * log, -2 * p.a * (linear*log - (1+linear)*sumSlope/(sum*(1+sum)))
}

// uniformFits holds the unpolarised and the polarised gas, minus the spin stiffness, and f″(0).
type uniformFits struct {
	unpolarised, polarised, stiffness fit
	curvature                         float64
}

func newUniformFits(unpolarised, polarised, stiffness, curvature float64) *uniformFits {
	return &uniformFits{
		fit{unpolarised, 0.21370, 7.5957, 3.5876, 1.6382, 0.49294},
		fit{polarised, 0.20548, 14.1189, 6.1977, 3.3662, 0.62517},
		fit{stiffness, 0.11125, 10.357, 3.6231, 0.88026, 0.49671},
		curvature,
	}
}

// spinRange is 2^(4/3) - 2, the denominator of f(ζ).
const spinRange = 0.5198420997897464

// LDA has the digits of the paper, and PBE those of its authors' program.
var (
	ldaFits = newUniformFits(0.031091, 0.015545, 0.016887, 1.709921)
	pbeFits = newUniformFits(0.0310907, 0.01554535, 0.0168869, 8/(9*spinRange))
)

// correlation returns e = ρ(ε + H) with its derivatives by ρ and σ, and that by the polarisation ζ.
func (f Functional) correlation(g gas, zeta, sigma float64) (e dual, byZeta float64) {
	const fermiRadius = 1.9191582926775128 // kF·rs = ∛(9π/4)
	fits, root := ldaFits, math.Sqrt(fermiRadius/g.fermi)
	if f.Gradient {
		fits = pbeFits
	}
	// The derivatives of ε and φ are rs ∂/∂rs and ∂/∂ζ.
	epsilon, phi := dual{}, dual{value: 1}
	epsilon.value, epsilon.dx = fits.unpolarised.at(root)
	if zeta != 0 {
		var polarised, stiffness, mix dual
		polarised.value, polarised.dx = fits.polarised.at(root)
		stiffness.value, stiffness.dx = fits.stiffness.at(root)
		mix, phi = spinScaling(zeta)
		fourth := dual{zeta, 0, 4}.scale(zeta * zeta * zeta)
		change := polarised.sub(epsilon).mul(fourth).add(stiffness.mul(fourth.shift(-1)).scale(1 / fits.curvature))
		epsilon = epsilon.add(mix.mul(change))
	}
	if !f.Gradient {
		return dual{g.density * epsilon.value, epsilon.value - epsilon.dx/3, 0}, g.density * epsilon.dy
	}
	// With b = γφ³, w = exp(-ε/b) - 1 and y = βt²/(γw), PBE's sum is ε + H = b ln(1 - r), where
	// r = w/((1 + w)(1 + y + y²)). This form does not cancel at large gradients.
	b := gamma * phi.value * phi.value * phi.value
	w := math.Expm1(-epsilon.value / b)
	yPerSigma := beta / gamma * math.Pi / 16 * g.volume * g.volume / (phi.value * phi.value * g.fermi * w)
	y := yPerSigma * sigma
	damping := 1 / (1 + y + y*y)
	r := w / (1 + w) * damping
	sum, byLogR := b*math.Log1p(-r), -b*r/(1-r)
	byY := -byLogR * (1 + 2*y) * damping
	byEpsilon := -(byLogR - (1+w)*y*byY) / (w * b)
	byPhi := (3*(sum-epsilon.value*byEpsilon) - 2*y*byY) / phi.value
	e = dual{g.density * sum, sum - (byEpsilon*epsilon.dx+7*y*byY)/3, g.density * byY * yPerSigma}
	return e, g.density * (byEpsilon*epsilon.dy + byPhi*phi.dy)
}

// spinMargin is the distance from |ζ| = 1 within which the formulas are rounded off: PBE's potential for
// an empty spin is infinite. This value keeps it to a few hartree, and changes no energy at |ζ| = 1.
const spinMargin = 1e-6

// boundPolarisation returns ζ and its slope, levelled off beyond ±1, where one density is negative.
func boundPolarisation(zeta float64) (bounded, slope float64) {
	if math.Abs(zeta) <= 1 {
		return zeta, 1
	}
	excess := math.Tanh((math.Abs(zeta) - 1) / spinMargin)
	return math.Copysign(1+spinMargin*excess, zeta), 1 - excess*excess
}

// spinScaling returns f = (Σ(1 ± ζ)^(4/3) - 2)/(2^(4/3) - 2) and φ = Σ(1 ± ζ)^(2/3)/2, with ∂/∂ζ in dy.
func spinScaling(zeta float64) (f, phi dual) {
	up, down := twoThirdsPower(dual{1 + zeta, 0, 1}), twoThirdsPower(dual{1 - zeta, 0, -1})
	return up.mul(up).add(down.mul(down)).shift(-2).scale(1 / spinRange), up.add(down).scale(0.5)
}

// twoThirdsPower returns x^(2/3), and below spinMargin the cubic through zero that meets it with two derivatives.
func twoThirdsPower(x dual) dual {
	if x.value < spinMargin {
		return x.scale(1/spinMargin).polynomial(0, 14.0/9, -7.0/9, 2.0/9).scale(math.Cbrt(spinMargin * spinMargin))
	}
	root := math.Cbrt(x.value)
	return x.chain(root*root, 2/(3*root))
}
