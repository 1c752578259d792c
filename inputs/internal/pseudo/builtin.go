package pseudo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Family names the pseudopotentials that were fitted with one functional.
type Family string

// The built-in families.
const (
	Pade Family = "GTH-PADE"
	PBE  Family = "GTH-PBE"
)

// padeAlias is the other name of Pade, which is a Padé form of the local density approximation.
const padeAlias = "GTH-LDA"

// FamilyFor returns the family that a functional takes by default.
func FamilyFor(functional hamiltonian.Functional) Family {
	switch functional {
	case hamiltonian.PBE, hamiltonian.PBE0, hamiltonian.HSE06:
		return PBE
	}
	return Pade
}

// parameters is a row of a built-in table. An element's first row has its default valence.
type parameters struct {
	element  string
	valence  int
	local    local
	channels channels
}

type (
	// local holds r_loc, then C1, C2, ….
	local []float64
	// channels holds for l = 0, 1, … the radius r_l, then the upper triangle of h by rows.
	channels [][]float64
)

var tables = map[Family][]parameters{Pade: padeTable, PBE: pbeTable}

// BuiltIn returns a pseudopotential for an element from H to Kr, and its full name. A name is a family,
// in any letter case, with "-q" and a valence or without. No name stands for the usual family.
// A fault names at.
func BuiltIn(element, name string, usual Family, at source.Place) (*hamiltonian.Pseudopotential, string, error) {
	const table = "the built-in table (H to Kr)"
	wanted := cmp.Or(strings.ToUpper(strings.TrimSpace(name)), string(usual))
	wanted = strings.Replace(wanted, padeAlias, string(Pade), 1)
	var names []string
	for _, family := range []Family{Pade, PBE} {
		for _, row := range tables[family] {
			if row.element != element {
				continue
			}
			fullName := fmt.Sprintf("%s-q%d", family, row.valence)
			if wanted == string(family) || strings.EqualFold(wanted, fullName) {
				return row.pseudopotential(), fullName, nil
			}
			names = append(names, phrase.Quote(fullName))
		}
	}
	if names == nil {
		return nil, "", noElement(table, element, at)
	}
	return nil, "", noEntry(table, "no entry "+phrase.Quote(name), element, names, at)
}

func (p parameters) pseudopotential() *hamiltonian.Pseudopotential {
	result := &hamiltonian.Pseudopotential{
		Element: p.element, AtomicNumber: source.AtomicNumber(p.element), Valence: p.valence, Radius: p.local[0],
	}
	result.Local = append(result.Local, p.local[1:]...)
	for _, channel := range p.channels {
		result.Channels = append(result.Channels, hamiltonian.Channel{Radius: channel[0], Coupling: symmetric(channel[1:])})
	}
	return result
}

// symmetric returns the matrix, of order 0 to 3, that has the given upper triangle.
func symmetric(triangle []float64) (matrix [][]float64) {
	order := slices.Index([]int{0, 1, 3, 6}, len(triangle))
	for range order {
		matrix = append(matrix, make([]float64, order))
	}
	for i := range order {
		for j := i; j < order; j++ {
			matrix[i][j], matrix[j][i] = triangle[0], triangle[0]
			triangle = triangle[1:]
		}
	}
	return matrix
}
