package hamiltonian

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
