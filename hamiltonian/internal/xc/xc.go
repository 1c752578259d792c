// Package xc gives the semilocal part of exchange-correlation functionals at one point.
//
// An energy is in hartree per bohr³, and σ is a product of the densities' gradients. Derivatives are
// those of the energy as it is computed, for any density: a negative one has no energy.
package xc

// Functional is Slater's exchange with Perdew and Wang's correlation, or PBE and its hybrids.
type Functional struct {
	// Gradient chooses PBE.
	Gradient bool
	// ExactShare is the part of exchange that is left out: of all of it, or of its short range if
	// Screening, the ω of erfc(ωr)/r, is positive.
	ExactShare, Screening float64
}

// Unpolarised returns the energy and its derivatives at a density ρ with σ = |∇ρ|².
func (f Functional) Unpolarised(density, sigma float64) (energy, byDensity, bySigma float64) {
	if density <= vacuum {
		return 0, 0, 0
	}
	gas := newGas(density)
	correlation, _ := f.correlation(gas, 0, sigma)
	e := faded(f.exchange(gas, sigma).add(correlation), density)
	return e.value, e.dx, e.dy
}

// Polarised returns the energy and its derivatives at the densities ρ↑, ρ↓ with σ↑↑, σ↑↓, σ↓↓.
func (f Functional) Polarised(density [2]float64, sigma [3]float64) (energy float64, byDensity [2]float64, bySigma [3]float64) {
	// Ex[ρ↑, ρ↓] = (Ex[2ρ↑] + Ex[2ρ↓])/2.
	for spin, rho := range density {
		if 2*rho > vacuum {
			e := faded(f.exchange(newGas(2*rho), 4*sigma[2*spin]), 2*rho)
			energy += e.value / 2
			byDensity[spin], bySigma[2*spin] = e.dx, 2*e.dy
		}
	}
	total := density[0] + density[1]
	if total <= vacuum {
		return energy, byDensity, bySigma
	}
	zeta := (density[0] - density[1]) / total
	bounded, slope := boundPolarisation(zeta)
	e, byZeta := f.correlation(newGas(total), bounded, max(0, sigma[0]+2*sigma[1]+sigma[2]))
	weight, _ := smoothStep(total, vacuum, matter)
	e, byZeta = faded(e, total), byZeta*slope*weight/total
	byDensity[0] += e.dx + byZeta*(1-zeta)
	byDensity[1] += e.dx - byZeta*(1+zeta)
	return energy + e.value, byDensity, [3]float64{bySigma[0] + e.dy, 2 * e.dy, bySigma[2] + e.dy}
}

// The energy fades in between these densities, below which a grid's density is mostly rounding error.
// What is lost is under 1e-13 hartree per bohr³.
const vacuum, matter = 1e-12, 1e-10

// faded takes an energy, with its derivatives by ρ and σ, smoothly to zero in the vacuum.
func faded(e dual, density float64) dual {
	if density >= matter {
		return e
	}
	weight, slope := smoothStep(density, vacuum, matter)
	return e.mul(dual{weight, slope, 0})
}

// smoothStep rises from 0 to 1 between from and to, with two continuous derivatives.
func smoothStep(x, from, to float64) (value, slope float64) {
	u := min(1, max(0, (x-from)/(to-from)))
	return u * u * u * (10 + u*(6*u-15)), 30 * u * u * (1 - u) * (1 - u) / (to - from)
}
