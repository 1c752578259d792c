package inputs

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/syntax"
)

// foreignNames maps what other codes, or the paper, call a setting to its key here. Edit distance
// would not find these.
var foreignNames = map[string]string{
	"alpha": "model.exchange_fraction",
	"nbnd":  "model.empty_states", "bands": "model.empty_states", "nbands": "model.empty_states", "nband": "model.empty_states",
	"n_bands": "model.empty_states", "added_mos": "model.empty_states", "extra_states": "model.empty_states", "virtuals": "model.empty_states",
	"nelec": "model.electrons", "nelect": "model.electrons", "tot_charge": "model.charge", "nspin": "model.spin", "ispin": "model.spin",
	"multiplicity": "model.magnetization", "tot_magnetization": "model.magnetization", "nupdown": "model.magnetization",
	"pbc": "cell.boundary", "assume_isolated": "cell.boundary",
	"smearing": "model.temperature", "degauss": "model.temperature",
	"ecut": "cell.cutoff", "ecutwfc": "cell.cutoff", "supercell": "cell.repeat",
	"nb": "projector.basis_per_element", "n_b": "projector.basis_per_element",
	"conv_thr": "scf.tolerance", "maxiter": "scf.max_outer", "max_iterations": "scf.max_outer",
	"kpts": "cell.kpoints", "k_points": "cell.kpoints", "kgrid": "cell.kpoints", "xc": "model.functional", "input_dft": "model.functional",
	"xyz": "structure.file",
}

// nearest returns the candidate that takes the fewest edits to reach, the earliest on a tie.
func nearest(word string, candidates []string) string {
	word = phrase.Shorten(word)
	return slices.MinFunc(candidates, func(a, b string) int { return distance(word, a) - distance(word, b) })
}

// distance is the edit distance, but for an abbreviation, which counts as one edit.
func distance(word, candidate string) int {
	edits := levenshtein.ComputeDistance(word, candidate)
	if len(word) >= 3 && strings.HasPrefix(candidate, word) {
		return min(edits, 1)
	}
	return edits
}

// nearestKey prefers the keys of the table that the word stands in by one edit.
func nearestKey(table, word string) string {
	if name, known := foreignNames[word]; known {
		return name
	}
	word = phrase.Shorten(word)
	score := func(k key) int {
		edits := min(distance(word, k.leaf()), distance(syntax.JoinKey(table, word), k.name))
		if k.table() != table {
			return 2*edits + 3
		}
		return 2 * edits
	}
	return slices.MinFunc(keys, func(a, b key) int { return score(a) - score(b) }).name
}

// keysEndingIn returns the keys that have this name in full, or within their table.
func keysEndingIn(word string) []key {
	return slices.DeleteFunc(slices.Clone(keys), func(k key) bool { return k.leaf() != word && k.name != word })
}

func unknownKey(table, written string, at source.Place) error {
	word := foldKey(written)
	at.Key = phrase.Shorten(syntax.JoinKey(table, word))
	if table == "cell" && slices.Contains([]string{"angles", "vectors"}, word) {
		return at.Errorf("unknown key; give the cell's vectors as the rows of cell.lattice")
	}
	var homes []string
	for _, k := range keysEndingIn(word) {
		if k.table() == "" {
			return at.Errorf("under the wrong table: %s belongs at the top, above the first table", k.name)
		}
		homes = append(homes, header(k.table()))
	}
	if len(homes) > 0 {
		leaf := word[strings.LastIndex(word, ".")+1:]
		return at.Errorf("under the wrong table: write %s under %s", leaf, phrase.Enumerate(homes, "or"))
	}
	return at.Errorf("unknown key; the nearest is %s", nearestKey(table, word))
}

func unknownOverride(name string, at source.Place) error {
	table, word, dotted := strings.Cut(name, ".")
	if !dotted {
		table, word = "", name
	}
	var meant []string
	for _, k := range keysEndingIn(word) {
		meant = append(meant, k.name)
	}
	if len(meant) == 0 {
		meant = []string{nearestKey(table, word)}
	}
	return at.WithKey(phrase.Shorten(name)).Errorf("unknown key; the nearest is %s", phrase.Enumerate(meant, "or"))
}

func unknownTable(table string, at source.Place) error {
	return at.Errorf("unknown table [%s]; the nearest is %s", phrase.Shorten(table), header(nearest(table, tables())))
}
