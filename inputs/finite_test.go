package inputs

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

const radical = `model.kind = "hartree-fock"
atoms = [{element = "O", positions = [0, 0, -1]}, {element = "H", positions = [0, 0, 0.8]}]
`

const dot = `cell = {lengths = [8.0, 8.0], grid = [16,16], boundary = "isolated"}
model = {kind = "hartree-fock", electrons = 3, spin = "unrestricted", magnetization = 1}
kernel.form = "coulomb"
potential.formula = "(x - 4)^2 + y / 2"
`

// wantWarnings checks that the deck has one warning for each piece, in order.
func wantWarnings(t *testing.T, deck *Deck, pieces ...string) {
	t.Helper()
	matches := len(deck.Warnings) == len(pieces)
	for i := 0; matches && i < len(pieces); i++ {
		matches = strings.Contains(deck.Warnings[i], pieces[i])
	}
	if !matches {
		t.Errorf("got the warnings %q, want %q", deck.Warnings, pieces)
	}
}

// filling shows a model's states × occupation, and its spin.
func filling(model hamiltonian.Model) string {
	text := fmt.Sprintf("%d×%d", model.States, model.Occupation)
	if model.Unrestricted {
		text += " unrestricted"
	}
	if model.Magnetization != nil {
		text += fmt.Sprint(" ", *model.Magnetization)
	}
	return text
}

func TestElectronsAndSpin(t *testing.T) {
	for _, c := range []struct{ deck, overrides, want string }{
		{radical, "", "7×1 unrestricted"},
		{radical, "model.charge=-1", "4×2"},
		{radical, "model.electrons=6 model.magnetization=-2", "6×1 unrestricted -2"},
		{radical, "model.occupation=1", "7×1"},
		{radical, "model.states=4", "4×2"},
		{radical, "model.states=4 model.spin=unrestricted", "4×1 unrestricted"},
		{radical, "cell.lengths=[9,9,9] cell.repeat=[1,1,2]", "7×2"},
		{chain, "model.states= model.charge=1", "3×1"},
		{chain, "model.states= model.charge=0.5 model.magnetization=1.5 cell.repeat=2", "7×1 unrestricted 3"},
		{wellsInPlane, "model.states= model.electrons=4 model.occupation=2", "2×2"},
	} {
		readertest.WantEqual(t, c.overrides, filling(mustParse(t, c.deck, strings.Fields(c.overrides)...).Problem.Model), c.want)
	}
}

func loadWater(t *testing.T, comment string, overrides ...string) *Deck {
	t.Helper()
	path := filepath.Join(t.TempDir(), "water.XYZ")
	if err := os.WriteFile(path, []byte("3\n"+comment+"\nO 0 0 0\nH 0.75 0.6 0\nH -0.75 0.6 0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	deck, err := Load(path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return deck
}

func TestStructureFileNeedsNoDeck(t *testing.T) {
	const box = `Lattice="6 0 0 0 6 0 0 0 6" `
	for _, c := range []struct {
		comment, overrides, filling string
		isolated                    bool
		warnings                    []string
	}{
		{"water", "", "4×2", true, nil},
		{"charge=1", "", "7×1 unrestricted", true, nil},
		{"multiplicity=3", "", "8×1 unrestricted 2", true, nil},
		{"charge=1", "model.charge=0", "4×2", true, []string{"charge of 0 replaces the 1 of"}},
		{"multiplicity=3", "model.magnetization=0", "8×1 unrestricted 0", true, []string{"replaces the 2 of"}},
		{"multiplicity=3", "model.states=4", "4×2", true, []string{"spin is ignored"}},
		{"", "kernel.zero_mode=madelung kernel.neutralize=true", "4×2", true, []string{"zero_mode: ignored", "neutralize: ignored"}},
		{"", "cell.lengths=[9,9,9]", "4×2", false, []string{"madelung"}},
		{box + `pbc="F F F"`, "", "4×2", true, nil},
		{box + `pbc="F F F"`, "kernel.zero_mode=drop", "4×2", false, []string{"pbc is ignored"}},
		{box + "charge=-2", "kernel.zero_mode=drop cell.repeat=[2,1,1]", "10×2", false, nil},
	} {
		deck := loadWater(t, c.comment, strings.Fields(c.overrides)...)
		model := deck.Problem.Model
		readertest.WantEqual(t, c.comment+c.overrides, []any{filling(model), model.Isolated, model.Kernel.ZeroMode, model.Kernel.Neutralize, deck.ChemicalFormula},
			[]any{c.filling, c.isolated, 0.0, false, "H2O"})
		wantWarnings(t, deck, c.warnings...)
	}
}

func TestIsolatedCellsKeepMoleculesWhole(t *testing.T) {
	ions := loadWater(t, "", "cell.boundary=isolated", "cell.lengths=[10,10,10]").Problem.Model.Ions
	if x := ions[2].Position[0]; math.Abs(x-(5-0.75*source.BohrPerAngstrom)) > 1e-12 {
		t.Errorf("the second hydrogen is at x = %v", x)
	}
	_, err := parse(bareDeck, "structure.file="+sideFile(t, "2\n\nH 0 0 0\nH 0 0 3\n"), "cell.boundary=isolated", "cell.lengths=[5,5,5]")
	wantError(t, err, 3, "lies outside the isolated cell")
	onFaces := readertest.Edit(molecule, "6.4, 6.1", "0.0, 6.1", "3.6, 6.1", "10.0, 6.1")
	wantWarnings(t, mustParse(t, onFaces, "cell.boundary=isolated"))
	_, err = parse(readertest.Edit(radical, "0.8", "-0.99"))
	wantError(t, err, 2, "coincides")
}

func TestHillOrder(t *testing.T) {
	for elements, want := range map[string]string{"O H C H H H": "CH4O", "H Cl": "ClH", "Cl C Br Cl Cl": "CBrCl3"} {
		var atoms []site
		for element := range strings.FieldsSeq(elements) {
			atoms = append(atoms, site{element: element})
		}
		readertest.WantEqual(t, elements, hillFormula(atoms), want)
	}
}

func TestKernelForms(t *testing.T) {
	readertest.WantEqual(t, "2D", mustParse(t, dot, "kernel.epsilon0=3").Problem.Model.Kernel,
		hamiltonian.Kernel{Epsilon0: 3, Form: hamiltonian.SoftCoulomb{Dimensions: 2, Epsilon0: 3}})
	readertest.WantEqual(t, "soft", mustParse(t, chain, "kernel.mu=", "kernel.form=soft-coulomb").Problem.Model.Kernel,
		hamiltonian.Kernel{Epsilon0: 1, Form: hamiltonian.SoftCoulomb{Dimensions: 1, Softening: 1, Epsilon0: 1}})
	readertest.WantEqual(t, "3D", mustParse(t, molecule, "kernel.form=coulomb").Problem, mustParse(t, molecule).Problem)
}

func TestFormulaFollowsUnitsAndRepeat(t *testing.T) {
	const angstrom = source.BohrPerAngstrom
	field := mustParse(t, wellsInPlane, "potential.formula=x + 10*y", "cell.units=angstrom", "cell.repeat=3").Problem.Model.Field
	for want, position := range map[float64][]float64{21: {5 * angstrom, 14 * angstrom}, 0: {math.Nextafter(4*angstrom, 0), 0}} {
		if got := field.At(position); math.Abs(got-want) > 1e-12 {
			t.Errorf("V%v = %v, want %v", position, got, want)
		}
	}
	if other := mustParse(t, wellsInPlane, "potential.formula=x + 10*y").Problem.Model.Field; other.Name() == field.Name() {
		t.Errorf("two fields are both %s", field.Name())
	}
}

func TestRepeatedEndOfATableIsReported(t *testing.T) {
	const line = "cell.lengths = 4\nmodel = {kind = 'linear', states = 1}"
	wantWarnings(t, mustParse(t, line, "potential.file="+sideFile(t, "1\n0\n-1\n0\n1\n")), "last values along x equal the first")
	wantWarnings(t, mustParse(t, wellsInPlane, "cell.grid=[2,3]", "potential.file="+sideFile(t, "1 2 1\n3 4 3\n")), "along y")
	for _, sound := range []string{"1\n0\n-1\n0\n", "0\n0\n-1\n0\n0\n", "0 1\n1 0\n2 0\n3 1\n"} {
		wantWarnings(t, mustParse(t, line, "potential.file="+sideFile(t, sound)))
	}
}

func TestSpinOrbitEntryIsNamed(t *testing.T) {
	_, err := parse(magnesium, "atoms.pseudopotential="+sideFile(t, "Mg A\n2\n0.6 1 -2.8\n2 SOC\n0.5 1 2.0\n0.7 1 1.0\n0.1\n"))
	wantError(t, err, 4, "spin-orbit terms are not supported")
}
