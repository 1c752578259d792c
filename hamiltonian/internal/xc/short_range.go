package xc

import "math"

// PBE's exchange hole at y = kF·r, after Ernzerhof and Perdew, J. Chem. Phys. 109, 3313 (1998), is
//
//	J = [-A/(y²(1 + 4Ay²/9)) + (A/y² + B + C(1 + s²F)y² + E(1 + s²G)y⁴) exp(-Dy²)] exp(-s²Hy²).
const (
	holeA, holeB, holeC, holeD, holeE = 1.0161144, -0.37170836, -0.077215461, 0.57786348, -0.051955731
	holePole                          = 4 * holeA / 9
)

// erfcFit is erfc(x) ≈ exp(-decay·x²)(1 + Σ powers[n-1]·xⁿ).
type erfcFit struct {
	decay  float64
	powers []float64
}

// The fits of Heyd and Scuseria, J. Chem. Phys. 120, 7274 (2004). They change to the second at ν = 14, a
// density of 2e-8, where the first loses its digits. Here the change is gradual, from diluteFrom on.
var (
	denseErfc = erfcFit{1.455915450052607, []float64{
		-1.128223946706117, 1.452736265762971, -1.243162299390327, 0.971824836115601,
		-0.568861079687373, 0.246880514820192, -0.065032363850763, 0.008401793031216,
	}}
	diluteErfc = erfcFit{decay: 2}
)

const diluteFrom, diluteTo = 12, 14

// shortRange returns the enhancement -8/9 ∫ y J erfc(νy) dy of ωPBE exchange, where ν = ω/kF.
func shortRange(s, nu dual) dual {
	// H and F are Ernzerhof and Perdew's fits. q is the exponent D + s²H.
	s2 := s.mul(s)
	hOverS2 := s2.polynomial(0.00979681, 0.0410834).mul(s.polynomial(1, 0, 0, 0, 0.187440, 0.00120824, 0.0347188).inverse())
	h := hOverS2.mul(s2)
	s2h := h.mul(s2)
	q := s2h.shift(holeD)
	quadratic := s2.mul(h.scale(6.4753871).shift(0.47965830)).shift(1).scale(holeC)

	// The hole holds one electron, which fixes quartic = E(1 + s²G)/q³.
	overQ := q.inverse()
	pole := scaledErfc(s2.mul(hOverS2.scale(1 / holePole).sqrt())).scale(math.Sqrt(holeA)).shift(-1)
	quartic := pole.mul(q.sqrt()).scale(12 * math.SqrtPi).sub(overQ.polynomial(8*holeA, 4*holeB))
	quadratic = quadratic.mul(overQ).mul(overQ)
	quartic = quartic.sub(quadratic.scale(6)).scale(1.0 / 15)

	// The terms in B, C and E have closed forms in u = ν/√(q + ν²).
	u := nu.mul(q.add(nu.mul(nu)).sqrt().inverse())
	sum := overQ.mul(u.polynomial(holeB/2, -holeB/2))
	sum = sum.add(quadratic.mul(u.polynomial(0.5, -0.75, 0, 0.25)))
	sum = sum.add(quartic.mul(u.polynomial(1, -15.0/8, 0, 10.0/8, 0, -3.0/8)))

	dilute := nu.chain(smoothStep(nu.value, diluteFrom, diluteTo))
	if nu.value < diluteTo {
		sum = sum.sub(denseErfc.integral(s2h, nu).mul(dilute.shift(-1)))
	}
	if nu.value > diluteFrom {
		sum = sum.add(diluteErfc.integral(s2h, nu).mul(dilute))
	}
	return sum.scale(-8.0 / 9)
}

// integral returns the terms in A of ∫ y J erfc(νy) dy. With p = s²H + decay·ν² and c = 4A/9, the fit's
// power n gives Gₙ₋₁(p + D) - Rₙ₋₁, where Gₘ(p) = ∫ yᵐ exp(-py²) dy and Rₘ has 1/(1 + cy²) in it too.
// They obey Gₘ₊₂ = (m + 1)Gₘ/2p and Rₘ₊₂ = (Gₘ - Rₘ)/c.
func (f *erfcFit) integral(s2h, nu dual) dual {
	p := s2h.add(nu.mul(nu).scale(f.decay))
	x, overP, overShifted := p.scale(1/holePole), p.inverse(), p.shift(holeD).inverse()
	rational := [2]dual{scaledErfc(x.sqrt()).scale(math.Pi / 2 / math.Sqrt(holePole)), scaledE1(x).scale(0.5 / holePole)}
	plain := [2]dual{overP.sqrt().scale(math.SqrtPi / 2), overP.scale(0.5)}
	shifted := [2]dual{overShifted.sqrt().scale(math.SqrtPi / 2), overShifted.scale(0.5)}
	sum, power := p.mul(overShifted).log().scale(0.5).add(rational[1].scale(holePole)), nu
	for m, coefficient := range f.powers {
		parity, rise := m&1, float64(m+1)/2
		sum = sum.add(shifted[parity].sub(rational[parity]).mul(power).scale(coefficient))
		rational[parity] = plain[parity].sub(rational[parity]).scale(1 / holePole)
		plain[parity] = plain[parity].mul(overP).scale(rise)
		shifted[parity] = shifted[parity].mul(overShifted).scale(rise)
		power = power.mul(nu)
	}
	return sum.scale(holeA)
}

// boundGradient returns s, levelled off so that exchange keeps the Lieb-Oxford bound: s - ln(1 + exp(s - limit))
// of Henderson et al., J. Chem. Phys. 131, 044108 (2009). Libxc switches to it at s = 1, with a jump of 5e-4.
// Here it fades in from there.
func boundGradient(s2 dual) dual {
	const limit, from, to = 8.572844, 1, 1.5
	const least = 1e-40 // keeps the root's slope finite at s = 0
	s := s2.shift(least).sqrt()
	if s.value <= from {
		return s
	}
	tail := math.Exp(limit - s.value)
	bounded := s.chain(limit-math.Log1p(tail), tail/(1+tail))
	if s.value >= to {
		return bounded
	}
	return s.add(bounded.sub(s).mul(s.chain(smoothStep(s.value, from, to))))
}
