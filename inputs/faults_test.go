package inputs

import (
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
)

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct {
		deck, old, new string
		line           int
		want           string
	}{
		// Syntax.
		{chain, "3.0", "3,5", 13, "nuclei.sigma: 3,5 has a decimal comma: write 3.5"},
		{chain, "3.0", `"3,5"`, 13, "decimal comma"},
		{chain, "[80.0]", "[80,0]", 3, "80,0 may have a decimal comma"},
		{chain, "[80.0]", "[80,05]", 3, "80,05 has a decimal comma"},
		{chain, "[80.0]", "[80,5]", 14, "80,5 may have a decimal comma"},
		{chain, "[[5.0], [45.0]]", "[5,5, 45,5]", 14, "5,5 may have a decimal comma"},
		{chain, "[45.0]", "[45,5]", 14, "45,5 may have a decimal comma"},
		{chain, "1e-9", "1.0d-8", 20, "scf.tolerance: Fortran's exponent d is not read: write 1.0e-8"},
		{wellsInPlane, "5.0]", "5.0D0]", 11, "write 5.0e0"},
		{chain, `"gcalb"`, "“gcalb”", 16, "curly quotes"},
		{chain, `"A chain"`, `"A chain”`, 1, "curly quotes"},
		{chain, `"gcalb"`, "gcalb", 16, `text needs quotes: write "gcalb"`},
		{chain, "0.01", "nan", 10, "NaN is not a finite number"},
		{chain, "0.01", "NaN", 10, "NaN is not a finite number"},
		{chain, "45.0", "-inf", 14, "position 2, -Inf is not a finite number"},
		{chain, "0.01", ".01", 10, "write 0.01"},
		{chain, "3.0", "3.", 13, "write 3.0"},
		{chain, "3.0", "3.0 bohr", 13, "no unit"},
		{chain, "3.0", "", 13, "the value is missing"},
		{wellsInPlane, "-1.0", "–1.0", 7, "minus sign"},
		{chain, "mu = ", "mu: ", 10, "write mu = value"},
		{chain, "[scf]", "// scf", 19, "a comment starts with #"},
		{chain, "[scf]", "```", 19, "Markdown"},
		{chain, "[scf]", "[scf", 19, "one header"},
		{chain, "[45.0]]", "[45.0]", 14, "never closed"},
		{wellsInPlane, "[4.0, 6.0]", "4.0 6.0", 2, "square brackets"},
		{wellsInPlane, "2.0],", "2.0]", 11, "commas between"},
		{chain, `"A chain"`, `"C:\data"`, 1, "single quotes"},
		{chain, "A chain", "\x95\\\x8e", 1, "save it as UTF-8"},
		{chain, "[scf]", "[scf]\x00", 0, "binary"},
		{chain, chain, "# nothing\n", 0, "the deck is empty"},

		// Keys.
		{chain, "basis_per_element", "basis_per_elment", 18, "unknown key; the nearest is projector.basis_per_element"},
		{chain, "tolerance", "tol", 20, "the nearest is scf.tolerance"},
		{chain, "exchange_fraction", "alpha", 8, "the nearest is model.exchange_fraction"},
		{chain, "[kernel]", "[kernal]", 9, "the nearest is [kernel]"},
		{chain, "[kernel]\n", "", 9, "model.mu: under the wrong table: write mu under [kernel]"},
		{chain, "mu = 0.01", "title = 'x'", 10, "at the top"},
		{chain, "mu = 0.01", "scf.outer = 'diis'", 10, "write outer under [scf]"},
		{chain, "mu = 0.01", "mu = 0.01\nmu = 0.01", 11, "kernel.mu: given twice, first on line 10"},
		{chain, "mu = 0.01", "mu = 0.01\nMU = 0.02", 11, "given twice"},
		{chain, "[scf]", "[Kernel]", 19, "[kernel] is given twice, first on line 9"},
		{chain, "[scf]", "[nuclei]", 19, "write [[nuclei]]"},
		{chain, `title = "A chain"`, "mixing = 3", 1, "this is a table"},

		{wellsInPlane, "[cell]", "wells = []\nwells = []\n[cell]", 2, "wells: given twice, first as a list on line 1"},
		{wellsInPlane, "[cell]", "wells = [{depth = 1}]\n[cell]", 7, "first as a list on line 1"},
		{wellsInPlane, "[cell]", "nuclei = [\n{sigma = 1}, # a, b\n\n{charge = 1, sigma = -1},\n]\n[cell]", 4, "nuclei.sigma: -1 is out of range"},
		{magnesium, "[0, 0, 0]", "[\n[0, 0, 0],\n[1, 1],\n]", 5, "position 2 has 2 coordinates"},
		{magnesium, "[0, 0, 0]", "[0,5, 0, 0]", 3, "0,5 may have a decimal comma"},
		{chain, "states", "bands", 7, "the nearest is model.empty_states"},
		{chain, "states", "nbnd", 7, "the nearest is model.empty_states"},

		// Values.
		{chain, "lengths = [80.0]", "", 0, "cell.lengths: missing; it must be a list of 1 to 3 lengths"},
		{chain, `kind = "hartree-fock"`, "", 0, `model.kind: missing; it must be "hartree-fock", "kohn-sham" or "linear"`},
		{chain, "sigma = 3.0", "", 11, "nuclei.sigma: missing"},
		{chain, "gcalb", "dft", 16, `"gcalb", "planewave", "lcalb" or "optimal"`},
		{chain, "3.0", "-3.0", 13, "-3 is out of range; it must be a number from 1e-6 to 1000000"},
		{chain, "3.0", "true", 13, "true is not a number"},
		{chain, "states = 4", "states = 4.5", 7, "it must be a whole number"},
		{chain, "= 12", "= 12.5", 18, "12.5 is not whole"},
		{chain, "[160]", "[160, 160]", 4, "the list has 2 numbers, but the cell has 1 axis"},
		{wellsInPlane, "[3.0, 5.0]", "[3.0]", 11, "position 2 has 1 coordinate, but the cell has 2 axes"},
		{wellsInPlane, "[4.0, 6.0]", "[[4.0, 1.0], [0.0, 6.0]]", 2, "cell.lattice"},
		{wellsInPlane, "[model]", "angles = [60]\n[model]", 3, "cell.lattice"},
		{wellsInPlane, "states = 3", "window = [2, 1]", 5, "2 is not below 1"},

		// Combinations.
		{chain, "states = 4", "states = 161", 7, "more than the 160 points"},
		{chain, "states = 4", "states = 97", 18, "96 basis functions, fewer than the 97 states; it must be at least 13"},
		{chain, "states = 4", "window = [0, 1]", 7, `a window needs model.kind = "linear"`},
		{wellsInPlane, "states = 3", "states = 3\nwindow = [0, 1]", 6, "model.states is given too (line 5)"},
		{wellsInPlane, "states = 3", "", 0, "or model.window"},
		{wellsInPlane, "\"linear\"\nstates = 3", `"hartree-fock"`, 0, "no neutral count"},
		{readertest.Edit(chain, "states = 4", ""), "2.0", "1.3", 0, "charge of 2.6"},
		{chain, "hartree-fock", "linear", 11, "no interaction for nuclei"},
		{chain, "mu = 0.01", "zero_mode = 'exact'", 10, "diverges"},
		{chain, "mu = 0.01", "zero_mode = 'madelung'", 10, "needs a 3D cell"},
		{chain, "gcalb", "lcalb", 16, "cannot treat exchange: it is nonlocal"},
		{molecule, "[cell]", "projector.method = 'LC-ALB'\n[cell]", 1, "cannot treat atoms"},
		{wellsInPlane, "states = 3", "window = [0, 1]\n[projector]\nmethod = 'lcalb'", 7, "serves no model.window"},

		// Electrons, boundaries and kernels.
		{chain, "states = 4", "states = 4\ncharge = 0", 8, "model.states is given too (line 7)"},
		{chain, "states = 4", "charge = 4", 7, "leaves 0 electrons"},
		{chain, "states = 4", "charge = 0.5", 7, "leaves 3.5 electrons"},
		{chain, "states = 4", "magnetization = 1", 7, "count of 4 cannot have N↑ - N↓ = 1"},
		{chain, "states = 4", "magnetization = -6", 7, "cannot have N↑ - N↓ = -6"},
		{chain, "states = 4", "magnetization = 2\nspin = 'restricted'", 7, `needs model.spin = "unrestricted"`},
		{chain, "states = 4", "occupation = 2\nspin = 'unrestricted'", 7, "holds one electron"},
		{wellsInPlane, "states = 3", "charge = 1", 5, "needs nuclei or atoms"},
		{wellsInPlane, "states = 3", "window = [0, 1]\nempty_states = 1", 6, "it needs model.states"},
		{chain, "grid = [160]", "repeat = 2\nboundary = 'isolated'", 4, "has no copies"},
		{chain, "[80.0]", "[40.0]\nboundary = 'isolated'", 15, "x = 45 bohr lies outside"},
		{molecule, "[cell]\nlengths = [10.0, 11.0, 12.0]", "potential.formula = 'x'", 0, "only for atoms alone"},
		{chain, "mu = 0.01", "form = 'coulomb'", 10, "in 1D"},
		{chain, "mu = 0.01", "mu = 0.01\nform = 'soft-coulomb'", 10, "no screening"},
		{chain, "mu = 0.01", "zero_mode = 'exact'\nform = 'soft-coulomb'", 10, `use "drop" or a number`},
		{molecule, "[cell]", "kernel.form = 'soft-coulomb'\n[cell]", 1, "plain Coulomb kernel"},
		{chain, "[scf]", "[potential]\nformula = '2 * y'\n[scf]", 20, "potential.formula: at character 5"},
		{chain, "[scf]", "[potential]\nformula = '1 / (x - 2)'\n[scf]", 20, "potential.formula: "},

		// Atoms.
		{readertest.Edit(molecule, "[[atoms]]", "occupation = 2\n[[atoms]]"), `"O"`, `"N"`, 5, "an odd electron count, 7"},
		{molecule, `"O"`, `"Xx"`, 6, "a chemical symbol"},
		{molecule, `"O"`, `"Au"`, 6, "(H to Kr) has no pseudopotential for Au"},
		{molecule, "[3.6, 6.1, 5.0]", "[15.0, -6.0, 5.01]", 12, "atom 3 (H) coincides with atom 1 (O, line 7)"},
		{molecule, "positions = [[5.0, 5.0, 5.0]]", "", 5, "atoms.positions: missing"},
		{molecule, ", 12.0]", "]", 5, "atoms need a 3D cell"},
		{molecule, "hartree-fock", "linear", 5, "atoms need model.kind"},
		{molecule, "[cell]", "kernel.mu = 0.1\n[cell]", 1, "plain Coulomb kernel"},
		{molecule, "[cell]", "kernel.epsilon0 = 2\n[cell]", 1, "plain Coulomb kernel"},

		// Limits.
		{chain, "[scf]", "#" + strings.Repeat(" ", MaxDeckBytes), 0, "limit of 4 MiB"},
		{chain, "[80.0]", strings.Repeat("[", 1e6), 3, "limit of 8 levels"},
		{chain, "mu", strings.Repeat("1.", 1e5) + "mu", 10, "limit of 8 levels"},
		{chain, "[scf]", strings.Repeat("[[wells]]\n", maxGroups), 18 + maxGroups, "limit of 10000"},
		{chain, "grid = [160]", "repeat = 10001", 4, "from 1 to 10000"},
		{chain, "states = 4", "states = 1e18", 7, "from 1 to 1000000"},
		{molecule, "[model]", "grid = 1e9\n[model]", 3, "limit of 1073741824"},
		{molecule, "[model]", "repeat = 10000\n[model]", 3, "limit of 1000000"},
		{wellsInPlane, "[model]", "repeat = 600\n[model]", 6, "1080000 states (after cell.repeat)"},
		{wellsInPlane, "[cell]", "projector.elements = 1e6\n[cell]", 1, "limit of 1000000"},
	} {
		t.Run(phrase.Shorten(c.want), func(t *testing.T) {
			_, err := parse(readertest.Edit(c.deck, c.old, c.new))
			wantError(t, err, c.line, "deck.toml", c.want)
		})
	}
}

func TestFaultyOverrides(t *testing.T) {
	for override, want := range map[string]string{
		"scf.outer":              "not KEY=VALUE",
		"scf.outter=diis":        "the nearest is scf.outer",
		"tolerance=1":            "projector.tolerance or scf.tolerance",
		"scf.outer=newton":       `"diis" or "fixed-point"`,
		"scf.tolerance=1.0d-8":   "write 1.0e-8",
		"scf.tolerance=0,5":      "decimal comma",
		"scf.tolerance=nan":      "not a finite number",
		"cell.grid=[60,60":       "cell.grid: a bracket",
		"cell.grid=[60] scf = 1": "cell.grid: ",
		"cell.grid=[60,60]":      "the cell has 3 axes",
		"atoms.element=C":        "say which, as in atoms.2.element",
		"atoms.4.element=C":      "there is no group 4",
		"wells.depth=1":          "wells.sigma: missing",
	} {
		_, err := parse(molecule, override)
		wantError(t, err, 0, "--set: ", want)
	}
}
