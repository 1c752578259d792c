package hamiltonian

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// Functional names an exchange-correlation functional for three dimensions and Coulomb's kernel.
// The zero value is Hartree-Fock.
type Functional string

// The functionals.
const (
	// LDA is Slater's exchange with the correlation of Perdew and Wang (1992).
	LDA Functional = "lda"
	// PBE is that of Perdew, Burke and Ernzerhof (1996), and PBE0 its hybrid (Adamo and Barone, 1999).
	PBE  Functional = "pbe"
	PBE0 Functional = "pbe0"
	// HSE06 has exact exchange at short range only (Krukau, Vydrov, Izmaylov and Scuseria, 2006).
	HSE06 Functional = "hse06"
)

// hybridShare is the exact exchange of both hybrids, and screening is HSE06's ω in 1/bohr.
const hybridShare, screening = 0.25, 0.11

// ExactShare returns the functional's α.
func (f Functional) ExactShare() float64 {
	switch f {
	case LDA, PBE:
		return 0
	case PBE0, HSE06:
		return hybridShare
	}
	return 1
}

// screenedCoulomb is the kernel erfc(ωr)/r in three dimensions.
type screenedCoulomb struct{}

func (screenedCoulomb) Name() string { return "erfc(0.11 r)/r" }

func (screenedCoulomb) At(g2 float64) float64 {
	return -4 * math.Pi * math.Expm1(-g2/(4*screening*screening)) / g2
}

// removed returns -erf(ωr)/r = -2/√π ∫ exp(-t²r²) dt over [0, ω], by Gauss's rule. It is exact to
// round-off up to ωr = 25.
func (screenedCoulomb) removed() (sum gaussianSum) {
	nodes, weights := make([]float64, 64), make([]float64, 64)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, screening)
	for i, t := range nodes {
		sum = append(sum, gaussianSum{{-2 / math.Sqrt(math.Pi) * weights[i], t * t}}...)
	}
	return sum
}

// exchangeKernel returns the kernel of exact exchange. HSE06's is finite at G = 0, and keeps that value.
func (m Model) exchangeKernel() Kernel {
	switch {
	case m.Functional != HSE06:
		return m.Kernel
	case m.Isolated:
		return Kernel{Form: screenedCoulomb{}}
	}
	return Kernel{Form: screenedCoulomb{}, ZeroMode: math.Pi / (screening * screening)}
}
