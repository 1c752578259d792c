package inputs

import (
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/scf"
)

// changes holds, for every key, a value that none of the test decks has.
var changes = map[string]string{
	"title": "other", "cell.lengths": "[13, 14, 15]", "cell.grid": "20", "cell.cutoff": "7", "cell.repeat": "2", "cell.units": "angstrom",
	"model.kind": "linear", "model.states": "2", "model.window": "[0, 1]", "model.occupation": "2", "model.kinetic": "2",
	"model.exchange_fraction": "0.3", "model.temperature": "0.1",
	"kernel.mu": "0.2", "kernel.epsilon0": "3", "kernel.zero_mode": "7", "kernel.neutralize": "true",
	"cell.boundary": "isolated", "model.electrons": "4", "model.charge": "2", "model.spin": "unrestricted", "model.magnetization": "2",
	"model.empty_states": "2", "kernel.form": "soft-coulomb", "kernel.softening": "0.7", "potential.formula": "sin(x)",
	"scf.stability": "off", "projector.solver": "local", "scf.starts": "2",
	"cell.lattice": "[[4, 0], [2, 6]]", "cell.kpoints": "2", "model.functional": "pbe0",
	"wells.fractions": "[0.5, 0.5]", "nuclei.fractions": "[0.1, 0.2]", "atoms.fractions": "[0.1, 0.1, 0.1]",
	"wells.depth": "-2", "wells.sigma": "0.3", "wells.positions": "[0.5, 0.5]",
	"nuclei.charge": "3", "nuclei.sigma": "0.3", "nuclei.positions": "[1, 2]", "nuclei.fixed": "true", "atoms.fixed": "true",
	"atoms.element": "S", "atoms.positions": "[1, 1, 1]",
	"atoms.pseudopotential": "custom.gth", "atoms.pseudopotential_name": "GTH-PADE-q2",
	"structure.file": "dimer.xyz", "potential.file": "plane.npy",
	"projector.method": "optimal", "projector.accuracy": "1e-3", "projector.elements": "3", "projector.basis_per_element": "9",
	"projector.lgl_points": "11", "projector.poles": "3", "projector.gap": "0.7", "projector.tolerance": "1e-3",
	"projector.oversampling": "0", "projector.seed": "0",
	"scf.exchange": "full", "scf.outer": "fixed-point", "scf.tolerance": "1e-3", "scf.inner_tolerance": "1e-3",
	"scf.max_outer": "3", "scf.max_inner": "3", "mixing.beta": "0.1", "mixing.history": "3", "mixing.preconditioner": "kerker",
}

const magnesium = `cell.lengths = [9, 9, 9]
model.kind = "hartree-fock"
atoms = {element = "Mg", positions = [0, 0, 0]}
`

func TestEveryKeyChangesTheProblemOrIsReported(t *testing.T) {
	bases := []*Deck{
		mustParse(t, chain), mustParse(t, chain, "projector.method=planewave", "model.exchange_fraction=0"),
		mustParse(t, wellsInPlane), mustParse(t, wellsInPlane, "model.states=", "model.window=[1, 2]"), mustParse(t, magnesium),
		mustParse(t, wellsInPlane, "model.kind=hartree-fock"), mustParse(t, chain, "kernel.mu=", "kernel.form=soft-coulomb"),
		mustParse(t, hexagonal), mustParse(t, primitiveSilicon), mustParse(t, chain, "nuclei.positions=", "nuclei.fractions=[0, 0.5]"),
	}
	for _, k := range Keys() {
		value, listed := changes[k.Name]
		if !listed {
			t.Fatalf("no change for %s", k.Name)
		}
		acted := false
		for i, base := range bases {
			isAlready := func(s Setting) bool { return s.Key == k.Name && strings.Trim(asTOML(t, s.Value), `"`) == value }
			changed, err := base.With(k.Name + "=" + value)
			if err != nil || slices.ContainsFunc(base.Settings(base.Problem), isAlready) {
				continue
			}
			differs := changed.Title != base.Title || !reflect.DeepEqual(changed.Problem, base.Problem) || !reflect.DeepEqual(changed.Sites, base.Sites)
			acted = acted || differs
			if !differs && !strings.Contains(changed.MethodWarning+strings.Join(changed.Warnings, ""), k.Name) {
				t.Errorf("deck %d ignores %s in silence", i, k.Name)
			}
		}
		if !acted {
			t.Errorf("%s changes no deck", k.Name)
		}
	}
}

// asTOML counts on JSON's numbers, lists and strings being TOML too.
func asTOML(t testing.TB, value any) string {
	encoded, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

// fromSettings builds a deck from nothing but the printed settings of another.
func fromSettings(t testing.TB, deck *Deck, resolved scf.Problem) *Deck {
	var overrides []string
	for _, setting := range deck.Settings(resolved) {
		if setting.Value != nil {
			overrides = append(overrides, setting.Key+"="+asTOML(t, setting.Value))
		}
	}
	return mustParse(t, "", overrides...)
}

func mustResolve(t *testing.T, deck *Deck) scf.Problem {
	resolved, err := scf.Resolve(deck.Problem)
	if err != nil {
		t.Fatal(err)
	}
	return resolved
}

// withinRoundOffOf gives a model the sides and positions of another that differ by round-off only, as
// those of a chosen box do after their way to the deck's units and back.
func withinRoundOffOf(want, got hamiltonian.Model) hamiltonian.Model {
	const roundOff = 1e-14
	if floats.EqualApprox(got.Lengths, want.Lengths, roundOff) {
		got.Lengths = want.Lengths
	}
	for i := range min(len(got.Ions), len(want.Ions)) {
		if floats.EqualApprox(got.Ions[i].Position, want.Ions[i].Position, roundOff) {
			got.Ions[i].Position = want.Ions[i].Position
		}
	}
	return got
}

func TestSettingsRepeatTheRun(t *testing.T) {
	decks := []*Deck{
		mustParse(t, molecule, "cell.units=angstrom", "cell.repeat=[1,2,3]", "projector.seed=0", "projector.lgl_points=7"),
		mustParse(t, "model.kind = 'hartree-fock'\nstructure.file = 'dimer.xyz'"),
		mustParse(t, wellsInPlane, "potential.file=plane.npy", "cell.repeat=2"),
		mustParse(t, hexagonal, "cell.units=angstrom", "cell.repeat=[1,2]"),
		mustParse(t, radical), mustParse(t, dot),
		mustParse(t, bareDeck, "structure.file="+sideFile(t, "3\ncharge=1 mult=2\nO 0 0 0\nH 0.75 0.6 0\nH -0.75 0.6 0\n")),
	}
	for _, name := range Examples() {
		text, _ := Example(name)
		decks = append(decks, mustParse(t, string(text)))
	}
	for _, deck := range decks {
		resolved := mustResolve(t, deck)
		again := fromSettings(t, deck, resolved)
		repeated := mustResolve(t, again)
		if deck.choosesBox() {
			repeated.Model = withinRoundOffOf(resolved.Model, repeated.Model)
		}
		readertest.WantEqual(t, deck.Title, []any{again.Title, repeated, again.MethodWarning}, []any{deck.Title, resolved, ""})
	}
}

func TestSettingsShowTheEnginesChoices(t *testing.T) {
	deck := mustParse(t, wellsInPlane, "cell.repeat=[3,2]")
	resolved := deck.Problem
	resolved.Model.Grid, resolved.Projector.Elements, resolved.Projector.Poles = []int{100, 64}, []int{6, 8}, 4
	byKey := map[string]Setting{}
	for _, setting := range deck.Settings(resolved) {
		byKey[setting.Key] = setting
	}
	for _, want := range []Setting{
		{"cell.lengths", []float64{4, 6}, false}, {"model.states", 3, false}, {"wells.depth", -1.0, false},
		{"cell.grid", []float64{100.0 / 3, 32}, true}, {"projector.elements", []int{2, 4}, true},
		{"projector.poles", 4, true}, {"projector.basis_per_element", nil, true}, {"model.kinetic", 0.5, true},
	} {
		readertest.WantEqual(t, "setting", byKey[want.Key], want)
	}
	for _, useless := range []string{"kernel.mu", "scf.tolerance", "model.window", "potential.file", "title"} {
		readertest.WantEqual(t, useless, byKey[useless], Setting{})
	}
	readertest.WantEqual(t, "repeated run", fromSettings(t, deck, resolved).Problem, resolved)
}

func TestManualListsEveryKey(t *testing.T) {
	manual, err := os.ReadFile("../docs/deck.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range Keys() {
		if !strings.Contains(string(manual), "| `"+k.Name+"` |") {
			t.Errorf("docs/deck.md has no row for %s", k.Name)
		}
	}
}
