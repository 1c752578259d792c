package inputs

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// savedForms returns text in each encoding and line end that editors use.
func savedForms(t testing.TB, text string) map[string]string {
	forms := map[string]string{
		"CRLF":   strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":     strings.ReplaceAll(text, "\n", "\r"),
		"Ctrl-Z": text + "\x1a",
		"no end": strings.TrimSuffix(text, "\n"),
	}
	for name, code := range map[string]encoding.Encoding{
		"BOM":                   unicode.UTF8BOM,
		"UTF-16LE":              unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":              unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE without mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE without mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":              utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":          charmap.Windows1252,
	} {
		var err error
		if forms[name], err = code.NewEncoder().String(forms["CRLF"]); err != nil {
			t.Fatal(name, err)
		}
	}
	return forms
}

func TestEncodings(t *testing.T) {
	const title = "Chaîne à 5 Å – “µ”"
	for name, text := range savedForms(t, edit(chain, "A chain", title, "[cell]", "[cell] # größe")) {
		deck := mustParse(t, text)
		wantEqual(t, name, []any{deck.Title, deck.Problem, len(deck.Warnings)}, []any{title, mustParse(t, chain).Problem, 0})
		_, err := parse(text, "model.states=1000")
		wantFault(t, err, 0, "model.states")
	}
	for name, text := range savedForms(t, edit(chain, "mu =", "nu =")) {
		t.Run(name, func(t *testing.T) {
			_, err := parse(text)
			wantFault(t, err, 10, "kernel.nu")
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
			deck := mustParse(t, edit(chain, pairs...))
			wantEqual(t, "problem and warnings", []any{deck.Problem, len(deck.Warnings)}, []any{mustParse(t, chain).Problem, 0})
		})
	}
	wantEqual(t, "element", mustParse(t, edit(molecule, `"O"`, `"o"`)).Problem, mustParse(t, molecule).Problem)
}
