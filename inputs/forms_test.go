package inputs

import (
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
)

func TestEncodings(t *testing.T) {
	const title = "Chaîne à 5 Å – “µ”"
	for name, text := range readertest.SavedForms(t, readertest.Edit(chain, "A chain", title, "[cell]", "[cell] # größe")) {
		deck := mustParse(t, text)
		readertest.WantEqual(t, name, []any{deck.Title, deck.Problem, len(deck.Warnings)}, []any{title, mustParse(t, chain).Problem, 0})
		_, err := parse(text, "model.states=1000")
		wantError(t, err, 0, "model.states")
	}
	for name, text := range readertest.SavedForms(t, readertest.Edit(chain, "mu =", "nu =")) {
		t.Run(name, func(t *testing.T) {
			_, err := parse(text)
			wantError(t, err, 10, "kernel.nu")
		})
	}
}

func TestSpellingsGiveTheCleanResult(t *testing.T) {
	for name, pairs := range map[string][]string{
		"letter case":     {"[cell]", "[CELL]", "lengths", "Lengths", "hartree-fock", "Hartree-Fock", "gcalb", "GC-ALB", "[[nuclei]]", "[[Nuclei]]"},
		"word joiners":    {"exchange_fraction", "exchange-fraction", "hartree-fock", "hartree fock"},
		"whole numbers":   {"80.0", "80", "states = 4", "states = 4.0", "[160]", "[1.6e2]"},
		"bare numbers":    {"[80.0]", "80", "[160]", "160", "[8]", "8"},
		"flat positions":  {"[[5.0], [45.0]]", "[5, 45]"},
		"outside":         {"[[5.0], [45.0]]", "[[165.0], [-35.0]]"},
		"quoted numbers":  {"0.01", `"0.01"`, "12", "'12'"},
		"typeset":         {"mu = ", "mu\u00a0=\u2009", "1e-9", "1e−9", "160", "１６０"},
		"single brackets": {"[[nuclei]]", "[ nuclei ]"},
		"comments":        {"[[5.0], ", "[ # it's [first\n[5.0], # \"\n", "[scf]", "[scf] # ]"},
		"dotted keys":     {"[scf]\ntolerance = 1e-9", "", "[cell]\nlengths", "scf.tolerance = 1e-9\ncell.lengths", "grid", "cell.grid"},
		"inline tables": {"[[nuclei]]\ncharge = 2.0\nsigma = 3.0\npositions = [[5.0], [45.0]]", "",
			"[cell]", "nuclei = [{charge = 2, sigma = 3, positions = 5},\n{charge = 2, sigma = 3, positions = 45}]\n[cell]"},
		"long title": {`"A chain"`, "\"\"\"a [\n# \\\"\"\" \"b\"\"\"\""},
	} {
		t.Run(name, func(t *testing.T) {
			deck := mustParse(t, readertest.Edit(chain, pairs...))
			readertest.WantEqual(t, "problem and warnings", []any{deck.Problem, len(deck.Warnings)}, []any{mustParse(t, chain).Problem, 0})
		})
	}
	readertest.WantEqual(t, "element", mustParse(t, readertest.Edit(molecule, `"O"`, `"o"`)).Problem, mustParse(t, molecule).Problem)
}
