package pseudo

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Hartwigsen, Goedecker and Hutter tie the off-diagonal couplings to the diagonal ones, so these
// relations hold only if every number of the table lands in its place.
func TestBuiltInCouplingsObeyThePublishedRelations(t *testing.T) {
	ratio12 := []float64{-math.Sqrt(3./5) / 2, -math.Sqrt(5./7) / 2, -math.Sqrt(7./9) / 2}
	checked := 0
	for _, row := range padeTable {
		// The parameters of these three depart from the relations.
		if slices.Contains([]string{"Cu19", "Zn20", "Ga13"}, row.element+strconv.Itoa(row.valence)) {
			continue
		}
		for l, channel := range row.pseudopotential().Channels {
			h := channel.Coupling
			if len(h) >= 2 {
				readertest.WantClose(t, row.element+" h12", []float64{h[0][1], h[1][0]}, []float64{ratio12[l] * h[1][1], ratio12[l] * h[1][1]}, 1e-6)
				checked++
			}
			if len(h) == 3 && l == 0 {
				want := []float64{math.Sqrt(5./21) / 2 * h[2][2], -math.Sqrt(100./63) / 2 * h[2][2]}
				readertest.WantClose(t, row.element+" h13, h23", []float64{h[2][0], h[1][2]}, want, 1e-6)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d channels checked", checked)
	}
}

func TestBuiltInSilicon(t *testing.T) {
	for _, name := range []string{"", "gth-lda", " Gth-Pade-Q4 "} {
		got, fullName, err := BuiltIn("Si", name, Pade, source.Place{})
		readertest.WantEqual(t, name, []any{got, fullName, err}, []any{silicon, "GTH-PADE-q4", nil})
	}
	_, _, err := BuiltIn("Si", "GTH-BLYP", Pade, source.Place{})
	readertest.WantFault(t, err, 0, `"GTH-PADE-q4" or "GTH-PBE-q4"`)
}

// bitsOf spells out the valence, and the bits of each part's parameters.
func bitsOf(p *hamiltonian.Pseudopotential) string {
	parts := [][]float64{append([]float64{p.Radius}, p.Local...)}
	for _, channel := range p.Channels {
		part := []float64{channel.Radius}
		for i, row := range channel.Coupling {
			part = append(part, row[i:]...)
		}
		parts = append(parts, part)
	}
	text := strconv.Itoa(p.Valence)
	for _, part := range parts {
		text += " |"
		for _, x := range part {
			text += fmt.Sprintf("%016x", math.Float64bits(x))
		}
	}
	return text
}

// The digests come from a separate reading of each name and alias, from H to Kr, in tables of CP2K's format:
// for GTH-PADE the one with which stored results were made, and for GTH-PBE that of CP2K 2023.1.
func TestEveryNameGivesItsParametersToTheBit(t *testing.T) {
	const krypton = 36
	for _, c := range []struct {
		families []string
		names    int
		digest   string
	}{
		{[]string{"GTH-PADE", "GTH-LDA"}, 182, "9ffbd91f7afefd8b979407cde4baf8e60d3f685122ec79b55053e31f21475fae"},
		{[]string{"GTH-PBE"}, 76, "98c633d34feea42336ecc1ce0c16092ff53db3b2a2aa07d38f3c042b268548ef"},
	} {
		names := slices.Clone(c.families)
		for _, family := range c.families {
			for valence := range krypton {
				names = append(names, fmt.Sprintf("%s-q%d", family, valence+1))
			}
		}
		var lines []string
		for number := range krypton {
			for _, name := range names {
				if found, _, err := BuiltIn(source.Symbol(number+1), name, Pade, source.Place{}); err == nil {
					lines = append(lines, found.Element+" "+name+" "+bitsOf(found))
				}
			}
		}
		slices.Sort(lines)
		digest := fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
		readertest.WantEqual(t, c.families[0], []any{len(lines), digest}, []any{c.names, c.digest})
	}
}
