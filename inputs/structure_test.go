package inputs

import (
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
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
	forms := readertest.SavedForms(t, readertest.Edit(waterXYZ, "pbc", `note="Å lattice=1" pbc`))
	for name, content := range map[string]string{
		"letter case": strings.ToLower(waterXYZ),
		"labels":      readertest.Edit(waterXYZ, "O ", "8 ", "H 3", "H1 3", "H 1", "H_b 1"),
		"blank rows":  "\n" + readertest.Edit(waterXYZ, "H 1", "\nH 1") + "\n\n",
		"commas":      readertest.Edit(waterXYZ, "O 2.5 2.5 2.5", "O,2.5,2.5,2.5", "H 3.25 3.0 2.5", "H; 3.25; 3.0; 2.5"),
		"brackets":    readertest.Edit(waterXYZ, `"5.0 0.0 0.0 0.0 6.0 0.0 0.0 0.0 7.0"`, "[[5, 0, 0], [3e-16, 6, 0], [0, 0, 7]]"),
		"more columns": readertest.Edit(waterXYZ, "species:S:1:", "id:I:1:species:S:1:forces:R:3:",
			"O ", "1 O 9 9 9 ", "H 3", "2 H 9 9 9 3", "H 1", "3 H 9 9 9 1"),
	} {
		forms[name] = content
	}
	want := mustParse(t, waterDeck).Problem
	for name, content := range forms {
		deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, content), "kernel.zero_mode=drop")
		readertest.WantEqual(t, name, []any{deck.Problem, len(deck.Warnings)}, []any{want, 0})
	}
	plain := "3\n\n" + waterXYZ[strings.Index(waterXYZ, "O 2.5"):]
	deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, plain), "cell.units=angstrom", "cell.lengths=[5, 6, 7]")
	readertest.WantEqual(t, "plain XYZ", deck.Problem, want)
}

func TestGroupChoosesPseudopotentialForStructure(t *testing.T) {
	file := "structure.file=" + sideFile(t, readertest.Edit(waterXYZ, "O ", "Mg "))
	deck := mustParse(t, bareDeck, file, "atoms.element=Mg", "atoms.pseudopotential_name=gth-pade-q2")
	readertest.WantEqual(t, "ions and states", []int{len(deck.Problem.Model.Ions), deck.Problem.Model.States}, []int{3, 2})
	_, err := parse(bareDeck, file, "atoms.element=O")
	wantError(t, err, 0, "structure.file has no O")
}

func TestOpenBoundariesAreReported(t *testing.T) {
	deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, readertest.Edit(waterXYZ, "T T T", "T T F")), "kernel.zero_mode=drop")
	if len(deck.Warnings) != 1 || !strings.Contains(deck.Warnings[0], "line 2: structure.file: pbc is ignored") {
		t.Errorf("got %q", deck.Warnings)
	}
}

func TestStructureFilesThatDoNotFitTheDeck(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		want     string
	}{
		{"O ", "Au ", 3, "no pseudopotential for Au"},
		{"1.75 3.0 -0.5", "7.5 2.5 2.5", 5, "coincides with atom 1 (O, line 3)"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := parse(bareDeck, "structure.file="+sideFile(t, readertest.Edit(waterXYZ, c.old, c.new)))
			wantError(t, err, c.line, "side", c.want)
		})
	}
	_, err := parse(bareDeck, "cell.boundary=periodic", "structure.file="+sideFile(t, readertest.Edit(waterXYZ, "Lattice", "Box")))
	wantError(t, err, 2, "side", "no cell.lengths")
	_, err = parse(bareDeck+"cell.lengths = [5, 6, 7]", "structure.file="+sideFile(t, waterXYZ))
	wantError(t, err, 2, "differs from the Lattice", "9.448630623 × ")
}
