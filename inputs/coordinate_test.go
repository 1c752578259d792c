package inputs

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

const threeNuclei = `cell.lengths = [20.0]
model.kind = "hartree-fock"
model.occupation = 2
kernel.mu = 1.0
nuclei = [{charge = 1, sigma = 1, positions = [2.0, 5.0]}, {charge = 2, sigma = 1, positions = [[9.0]]}]
`

func TestOverrideOfOneCoordinate(t *testing.T) {
	deck, err := Parse([]byte(threeNuclei), "deck", ".")
	if err != nil {
		t.Fatal(err)
	}
	for override, want := range map[string][]float64{
		"nucleus.1.x=3": {3, 5, 9}, "nucleus.2.x=6.5": {2, 6.5, 9}, "Nucleus.3.X=11": {2, 5, 11},
	} {
		moved, err := deck.With(override)
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		for _, ion := range moved.Problem.Model.Ions {
			got = append(got, ion.Position...)
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %v, want %v", override, got, want)
		}
	}
	for override, want := range map[string]string{
		"nucleus.4.x=1": "has 3 nuclei", "nucleus.0.x=1": "from 1", "atom.1.x=1": "no atom 1",
		"nucleus.1.y=1": "only 1 coordinate", "nucleus.1.x=": "one number", "nucleus.1.x=nan": "one number",
	} {
		if _, err := deck.With(override); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", override, err, want)
		}
	}
}

func TestOverrideMovesAnAtomOfAStructureFile(t *testing.T) {
	deck, err := Load("testdata/dimer.xyz", "cell.units=angstrom", "atom.2.z=0.529177210903")
	if err != nil {
		t.Fatal(err)
	}
	if z := deck.Problem.Model.Ions[1].Position[2]; math.Abs(z-1) > 1e-8 {
		t.Errorf("z is %v bohr, want 1", z)
	}
	if z := deck.Sites[1].Position[2]; math.Abs(z-1) > 1e-8 {
		t.Errorf("a relaxation would start at z = %v bohr, want 1", z)
	}
}

func TestOverrideUnpairsAClosedShell(t *testing.T) {
	deck, err := Parse([]byte(threeNuclei), "deck", ".", "model.spin=unrestricted")
	if err != nil {
		t.Fatal(err)
	}
	if m := deck.Problem.Model; !m.Unrestricted || m.States != 4 {
		t.Errorf("got %+v, want four unrestricted electrons", m)
	}
	if _, err := Parse([]byte(threeNuclei), "deck", ".", "model.states=2", "model.spin=unrestricted"); err == nil {
		t.Error("two pairs became two electrons in silence")
	}
}
