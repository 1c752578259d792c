package inputs

import (
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/pseudo"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Pseudopotential returns the GTH-PADE (LDA) pseudopotential of an element from H to Kr, with the
// valence that CP2K's table takes by default. The parameters are those of Goedecker, Teter and Hutter,
// Phys. Rev. B 54, 1703 (1996); Hartwigsen, Goedecker and Hutter, Phys. Rev. B 58, 3641 (1998); and
// Krack, Theor. Chem. Acc. 114, 145 (2005).
func Pseudopotential(element string) (*hamiltonian.Pseudopotential, error) {
	pseudopotential, err := builtInPseudopotential(element)
	return pseudopotential, publicError(err)
}

func builtInPseudopotential(element string) (*hamiltonian.Pseudopotential, error) {
	number := source.AtomicNumber(element)
	if number == 0 {
		return nil, source.Place{}.Errorf("%s is not a chemical symbol", phrase.Quote(element))
	}
	found, err := pseudo.BuiltIn().Find(source.Symbol(number), "", source.Place{})
	if err != nil {
		return nil, err
	}
	return found.Parse()
}
