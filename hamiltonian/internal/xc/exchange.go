package xc

import "math"

// gas is a positive density ρ with 1/ρ and the Fermi wave number ∛(3π²ρ).
type gas struct{ density, volume, fermi float64 }

func newGas(density float64) gas {
	return gas{density, 1 / density, math.Cbrt(3 * math.Pi * math.Pi * density)}
}

// The constants of Perdew, Burke and Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996).
const (
	beta  = 0.06672455060314922
	gamma = (1 - math.Ln2) / (math.Pi * math.Pi)
	kappa = 0.804
	mu    = beta * math.Pi * math.Pi / 3
)

// exchange returns e = -(3/4π) kF ρ F(s), with s = |∇ρ|/(2 kF ρ), and its derivatives by ρ and σ.
func (f Functional) exchange(g gas, sigma float64) dual {
	slater := dual{g.density, 4.0 / 3, 0}.scale(-3 / (4 * math.Pi) * g.fermi)
	if !f.Gradient {
		return slater.scale(1 - f.ExactShare)
	}
	unit := g.volume / (2 * g.fermi)
	s2 := dual{sigma, -8.0 / 3 * sigma * g.volume, 1}.scale(unit * unit)
	damping := kappa / (kappa + mu*s2.value)
	enhancement := s2.chain(1+kappa-kappa*damping, mu*damping*damping)
	if f.Screening == 0 {
		return slater.mul(enhancement).scale(1 - f.ExactShare)
	}
	// The full range is PBE itself, as in Quantum ESPRESSO. Libxc's HSE06 takes the
	// model hole at ω = 0 for it.
	nu := dual{1, -g.volume / 3, 0}.scale(f.Screening / g.fermi)
	return slater.mul(enhancement.sub(shortRange(boundGradient(s2), nu).scale(f.ExactShare)))
}
