package inputs

import (
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/pseudo"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Pseudopotential returns the GTH-PADE (LDA) pseudopotential of an element from H to Kr, with the
// valence that a deck takes by default. The parameters are those of Goedecker, Teter and Hutter,
// Phys. Rev. B 54, 1703 (1996), and Hartwigsen, Goedecker and Hutter, Phys. Rev. B 58, 3641 (1998).
func Pseudopotential(element string) (*hamiltonian.Pseudopotential, error) {
	number := source.AtomicNumber(element)
	if number == 0 {
		return nil, publicError(source.Place{}.Errorf("%s is not a chemical symbol", phrase.Quote(element)))
	}
	found, _, err := pseudo.BuiltIn(source.Symbol(number), "", pseudo.Pade, source.Place{})
	return found, publicError(err)
}
