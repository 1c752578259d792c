package inputs

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

func TestCleanDeck(t *testing.T) {
	deck := mustParse(t, chain)
	readertest.WantClose(t, "zero mode", []float64{deck.Problem.Model.Kernel.ZeroMode}, []float64{4e4 * math.Pi}, 1e-9)
	deck.Problem.Model.Kernel.ZeroMode = 0
	readertest.WantEqual(t, "problem", deck.Problem, scf.Problem{
		Model: hamiltonian.Model{
			Lengths: []float64{80}, Grid: []int{160}, Interacting: true, States: 4, Occupation: 1, Kinetic: 0.5,
			ExchangeFraction: 0.05, Kernel: hamiltonian.Kernel{Mu: 0.01, Epsilon0: 1},
			Ions: []hamiltonian.Ion{{Charge: 2, Sigma: 3, Position: []float64{5}}, {Charge: 2, Sigma: 3, Position: []float64{45}}},
		},
		Projector: projector.Settings{Method: projector.GCALB, Elements: []int{8}, BasisPerElement: 12},
		SCF:       scf.Settings{Tolerance: 1e-9},
	})
	readertest.WantEqual(t, "title and warnings", []any{deck.Title, len(deck.Warnings), deck.MethodWarning}, []any{"A chain", 0, ""})
}

func TestExamplesLoadWithoutWarnings(t *testing.T) {
	if len(Examples()) < 12 {
		t.Fatalf("only %v", Examples())
	}
	for _, name := range Examples() {
		text, err := Example(name)
		if err != nil {
			t.Fatal(err)
		}
		deck := mustParse(t, string(text))
		if text[0] != '#' || deck.Title == "" || len(deck.Warnings) > 0 || deck.MethodWarning != "" {
			t.Errorf("%s needs a leading comment, a title and no warning: %v %s", name, deck.Warnings, deck.MethodWarning)
		}
	}
	_, err := Example("hf1")
	wantError(t, err, 0, "the nearest is hf1d,")
}

func TestModelDefaults(t *testing.T) {
	water := mustParse(t, molecule).Problem.Model
	readertest.WantEqual(t, "water", []any{water.States, water.Occupation, water.ExchangeFraction, water.Kernel.ZeroMode}, []any{4, 2, 1.0, 0.0})
	readertest.WantEqual(t, "neutral chain", mustParse(t, chain, "model.states=").Problem.Model.States, 4)
	readertest.WantEqual(t, "closed-shell chain", mustParse(t, chain, "model.states=", "model.occupation=2").Problem.Model.States, 2)
	// One electron in each unit cell pairs up in two.
	odd := mustParse(t, chain, "model.states=", "model.occupation=2", "nuclei.charge=0.5", "cell.repeat=2")
	readertest.WantEqual(t, "doubled odd cell", odd.Problem.Model.States, 1)
}

func TestZeroModes(t *testing.T) {
	zeroMode := func(deck string, overrides ...string) []float64 {
		return []float64{mustParse(t, deck, overrides...).Problem.Model.Kernel.ZeroMode}
	}
	readertest.WantEqual(t, "drop", zeroMode(chain, "kernel.zero_mode=drop"), []float64{0})
	readertest.WantEqual(t, "number", zeroMode(chain, "kernel.zero_mode=1.25"), []float64{1.25})
	readertest.WantClose(t, "exact", zeroMode(chain, "kernel.mu=2", "kernel.epsilon0=4"), []float64{math.Pi / 4}, 1e-15)
	// The repeated cell is a cube of side 20, for which the zero mode is 2.837297 L².
	cube := zeroMode(molecule, "cell.lengths=[10, 20, 20]", "cell.repeat=[2,1,1]", "kernel.zero_mode=madelung")
	readertest.WantClose(t, "madelung", cube, []float64{2.8372975 * 400}, 1e-4)
}

func TestAngstrom(t *testing.T) {
	const bohr = 1.8897261246
	model := mustParse(t, wellsInPlane, "cell.units=Ångström").Problem.Model
	well := model.Wells[1]
	readertest.WantClose(t, "lengths", model.Lengths, []float64{4 * bohr, 6 * bohr}, 1e-9)
	readertest.WantClose(t, "well", append(well.Position, well.Sigma, well.Depth), []float64{3 * bohr, 5 * bohr, 0.5 * bohr, -1}, 1e-9)
}

func TestRepeat(t *testing.T) {
	table := sideFile(t, "1\n2\n3\n4\n5\n6\n")
	problem := mustParse(t, wellsInPlane, "cell.repeat=[2,2]", "cell.grid=[2,3]", "potential.file="+table,
		"projector.elements=[1,2]", "projector.lgl_points=9", "projector.basis_per_element=5").Problem
	model := problem.Model
	readertest.WantEqual(t, "sizes", []any{model.Lengths, model.Grid, model.States}, []any{[]float64{8, 12}, []int{4, 6}, 12})
	readertest.WantEqual(t, "projector", problem.Projector, projector.Settings{Elements: []int{2, 4}, LGLPoints: []int{9, 9}, BasisPerElement: 5})
	var positions []float64
	for _, well := range model.Wells {
		positions = append(positions, well.Position...)
	}
	readertest.WantEqual(t, "positions", positions, []float64{1, 2, 1, 8, 5, 2, 5, 8, 3, 5, 3, 11, 7, 5, 7, 11})
	readertest.WantEqual(t, "potential", model.Potential, []float64{1, 2, 3, 1, 2, 3, 4, 5, 6, 4, 5, 6, 1, 2, 3, 1, 2, 3, 4, 5, 6, 4, 5, 6})
}

func TestIonsKeepDeckOrder(t *testing.T) {
	nucleus := "[[nuclei]]\ncharge = 2\nsigma = 1\npositions = [1, 1, 1]\n[[atoms]]\nelement = \"H\""
	var charges []float64
	for _, ion := range mustParse(t, readertest.Edit(molecule, "[[atoms]]\nelement = \"H\"", nucleus)).Problem.Model.Ions {
		charges = append(charges, ion.Charge)
	}
	readertest.WantEqual(t, "charges", charges, []float64{6, 2, 1, 1})
}

func TestLoadFindsFilesBesideTheDeck(t *testing.T) {
	dir := filepath.Dir(sideFile(t, "1 2 3 4 5 6 7 8\n8 7 6 5 4 3 2 1\n"))
	path := filepath.Join(dir, "deck.toml")
	if err := os.WriteFile(path, []byte(wellsInPlane+"[potential]\nfile = 'side'\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	deck, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	readertest.WantEqual(t, "grid", deck.Problem.Model.Grid, []int{2, 8})
	_, err = Load(path, "potential.file=absent")
	wantError(t, err, 0, "potential.file", "no such file", "relative to the deck")
	_, err = Load(path, "potential.file=.")
	wantError(t, err, 0, "not a regular file")
	_, err = Load(filepath.Join(dir, "absent.toml"))
	wantError(t, err, 0, "absent.toml", "cannot read the deck")
	_, err = Load(dir)
	wantError(t, err, 0, "cannot read the deck")
}

func TestOverrides(t *testing.T) {
	for override, deck := range map[string]string{
		"scf.outer=fixed-point":     chain + `outer = "fixed-point"`,
		`SCF.Outer = "Fixed-Point"`: chain + `outer = "fixed-point"`,
		"scf.tolerance=.5e-3":       readertest.Edit(chain, "1e-9", "5e-4"),
		"scf.tolerance=":            readertest.Edit(chain, "tolerance = 1e-9", ""),
		"cell.grid=80":              readertest.Edit(chain, "160", "80"),
		"nuclei.sigma=2":            readertest.Edit(chain, "3.0", "2.0"),
		"nuclei.1.positions=[1, 2]": readertest.Edit(chain, "[[5.0], [45.0]]", "[[1.0], [2.0]]"),
	} {
		readertest.WantEqual(t, override, mustParse(t, chain, override).Problem, mustParse(t, deck).Problem)
	}
	for _, grid := range []string{"[6,8]", "6,8", "6x8", "[6.0, 8]"} {
		readertest.WantEqual(t, grid, mustParse(t, wellsInPlane, "cell.grid="+grid).Problem.Model.Grid, []int{6, 8})
	}
	for _, title := range []string{"2024", "[draft] a=b # c", `"a" and "b"`} {
		readertest.WantEqual(t, "title", mustParse(t, chain, "title="+title).Title, title)
	}
	added := mustParse(t, wellsInPlane, "wells.2.depth=-7", "wells.2.sigma=1", "wells.2.positions=[0, 1]").Problem.Model.Wells
	readertest.WantEqual(t, "new group", added[2], hamiltonian.Well{Depth: -7, Sigma: 1, Position: []float64{0, 1}})
}

func TestWithLeavesTheDeckAlone(t *testing.T) {
	first := mustParse(t, chain, "nuclei.sigma=1")
	second, err := first.With("nuclei.charge=5", "model.states=6")
	if err != nil {
		t.Fatal(err)
	}
	readertest.WantEqual(t, "both overrides", second.Problem, mustParse(t, chain, "nuclei.sigma=1", "nuclei.charge=5", "model.states=6").Problem)
	again, err := first.With()
	if err != nil {
		t.Fatal(err)
	}
	readertest.WantEqual(t, "the first deck", again.Problem, mustParse(t, chain, "nuclei.sigma=1").Problem)
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		deck, want string
		overrides  []string
	}{
		{wellsInPlane + "[kernel]\nmu = 1", "deck.toml, line 14: kernel.mu: ignored, as a linear model", nil},
		{wellsInPlane, "model.temperature: ignored", []string{"model.temperature=0.1"}},
		{chain, "scf.outer: ignored, as there is no exchange", []string{"model.exchange_fraction=0", "scf.outer=diis"}},
		{molecule, "10 electrons on ions of charge 8 leave the cell charged", []string{"model.states=5", "kernel.zero_mode=drop"}},
		{chain, "leave the cell charged", []string{"model.states=3"}},
		// Eight electrons in a cube of 10 bohr: -4 × 2.837297/10.
		{molecule, `"madelung" would change the total by -1.13 hartree`, []string{"cell.units=bohr", "cell.lengths=[10, 10, 10]"}},
		{readertest.Edit(chain, "45.0", "85.0"), "line 14: nuclei.positions: positions 1 and 2 coincide", nil},
		{readertest.Edit(chain, "[[5.0], [45.0]]", "[5,45]"), "read as 2 positions, but 5,45 may have a decimal comma", nil},
		{readertest.Edit(chain, "A chain", "\xd6\xe5\xef\xfc"), "line 1: title: read as Windows-1252", nil},
	} {
		if got := mustParse(t, c.deck, c.overrides...).Warnings; len(got) != 1 || !strings.Contains(got[0], c.want) {
			t.Errorf("got %q, want one warning with %q", got, c.want)
		}
	}
	deck := mustParse(t, chain, "projector.method=planewave", "projector.gap=1")
	readertest.WantEqual(t, "method warning", []any{len(deck.Warnings), deck.MethodWarning},
		[]any{0, "the planewave method does not use projector.elements, projector.basis_per_element or projector.gap"})
}

func TestTitleIsPlainText(t *testing.T) {
	deck := mustParse(t, readertest.Edit(chain, "A chain", `\u001b[31mred\nnext\u202e <é>\u0000`))
	readertest.WantEqual(t, "title", deck.Title, "[31mred next  <é>")
}
