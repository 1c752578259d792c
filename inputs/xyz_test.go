package inputs

import (
	"strings"
	"testing"
)

const (
	waterXYZ = `3
Lattice="5.0 0.0 0.0 0.0 6.0 0.0 0.0 0.0 7.0" Properties=species:S:1:pos:R:3 pbc="T T T"
O 2.5 2.5 2.5
H 3.25 3.0 2.5
H 1.75 3.0 -0.5
`
	waterDeck = `cell = {units = "angstrom", lengths = [5, 6, 7]}
model.kind = "hartree-fock"
atoms = [{element = "O", positions = [2.5, 2.5, 2.5]}, {element = "H", positions = [[3.25, 3, 2.5], [1.75, 3, -0.5]]}]
`
	bareDeck = "model.kind = 'hartree-fock'\n"
)

func TestStructureFileEqualsTheDeck(t *testing.T) {
	forms := savedForms(t, edit(waterXYZ, "pbc", `note="Å lattice=1" pbc`))
	for name, content := range map[string]string{
		"letter case": strings.ToLower(waterXYZ),
		"labels":      edit(waterXYZ, "O ", "8 ", "H 3", "H1 3", "H 1", "H_b 1"),
		"blank rows":  "\n" + edit(waterXYZ, "H 1", "\nH 1") + "\n\n",
		"commas":      edit(waterXYZ, "O 2.5 2.5 2.5", "O,2.5,2.5,2.5", "H 3.25 3.0 2.5", "H; 3.25; 3.0; 2.5"),
		"brackets":    edit(waterXYZ, `"5.0 0.0 0.0 0.0 6.0 0.0 0.0 0.0 7.0"`, "[[5, 0, 0], [3e-16, 6, 0], [0, 0, 7]]"),
		"more columns": edit(waterXYZ, "species:S:1:", "id:I:1:species:S:1:forces:R:3:",
			"O ", "1 O 9 9 9 ", "H 3", "2 H 9 9 9 3", "H 1", "3 H 9 9 9 1"),
	} {
		forms[name] = content
	}
	want := mustParse(t, waterDeck).Problem
	for name, content := range forms {
		deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, content))
		wantEqual(t, name, []any{deck.Problem, len(deck.Warnings)}, []any{want, 0})
	}
	plain := "3\n\n" + waterXYZ[strings.Index(waterXYZ, "O 2.5"):]
	deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, plain), "cell.units=angstrom", "cell.lengths=[5, 6, 7]")
	wantEqual(t, "plain XYZ", deck.Problem, want)
}

func TestGroupChoosesPseudopotentialForStructure(t *testing.T) {
	file := "structure.file=" + sideFile(t, edit(waterXYZ, "O ", "Mg "))
	deck := mustParse(t, bareDeck, file, "atoms.element=Mg", "atoms.pseudopotential_name=gth-pade-q2")
	wantEqual(t, "ions and states", []int{len(deck.Problem.Model.Ions), deck.Problem.Model.States}, []int{3, 2})
	_, err := parse(bareDeck, file, "atoms.element=O")
	wantFault(t, err, 0, "structure.file has no O")
}

func TestOpenBoundariesAreReported(t *testing.T) {
	deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, edit(waterXYZ, "T T T", "T T F")))
	if len(deck.Warnings) != 1 || !strings.Contains(deck.Warnings[0], "line 2: structure.file: pbc is ignored") {
		t.Errorf("got %q", deck.Warnings)
	}
}

func TestFaultyStructureFiles(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		want     string
	}{
		{waterXYZ, "", 0, "empty"},
		{"3\n", "water\n", 1, "starts with its number of atoms"},
		{"3\n", "4\n", 1, "announces 4 atoms, but the file has 3"},
		{"3\n", "2\n", 5, "goes on after the 2 atoms"},
		{"-0.5\n", "-0.5\n" + waterXYZ, 6, "a second frame"},
		{"0.0 6.0", "3.0 6.0", 2, "only rectangular cells"},
		{" 7.0", "", 2, "Lattice has 8 numbers"},
		{"7.0", "-7.0", 2, "a side of -13.2"},
		{"6.0", "6,5", 2, "decimal comma"},
		{`"5.0`, "“5.0", 2, "curly quotes"},
		{"pbc", `Lattice="1 0 0 0 1 0 0 0 1" pbc`, 2, "Lattice is given twice"},
		{"pbc", "units=bohr pbc", 2, "read in ångström"},
		{"Lattice", "Box", 2, "no cell.lengths"},
		{"pos:R:3", "pos:R:2", 2, "pos:R:3"},
		{"O ", "Q ", 3, "not a chemical symbol"},
		{"O ", "Au ", 3, "no pseudopotential for Au"},
		{"3.25", "3,25", 4, "decimal comma"},
		{"H 3.25 3.0 2.5", "H,3,25,3,0,2,5", 4, "7 columns, but line 3 has 4"},
		{"3.25", "NaN", 4, "not a finite number"},
		{"3.25 ", "", 4, "3 coordinates"},
		{"1.75 3.0 -0.5", "7.5 2.5 2.5", 5, "coincides with atom 1 (O, line 3)"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := parse(bareDeck, "structure.file="+sideFile(t, edit(waterXYZ, c.old, c.new)))
			wantFault(t, err, c.line, "side", c.want)
		})
	}
	_, err := parse(bareDeck+"cell.lengths = [5, 6, 7]", "structure.file="+sideFile(t, waterXYZ))
	wantFault(t, err, 2, "differs from the Lattice", "9.448630623 × ")
}
