//go:build !mpi

package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs"
)

// changes holds, for each deck key, a deck that uses it and a value other than that deck's.
var changes = map[string]struct{ deck, value string }{
	"title":                       {"well", "another"},
	"cell.lengths":                {"well", "[7]"},
	"cell.grid":                   {"well", "[50]"},
	"cell.cutoff":                 {"ungridded", "30"},
	"cell.repeat":                 {"well", "[2]"},
	"cell.lattice":                {"sheet", "[[4, 0], [1, 4]]"},
	"cell.kpoints":                {"well", "[3]"},
	"model.functional":            {"molecule", "lda"},
	"wells.fractions":             {"sheet", "[[0.3, 0.3], [0.5, 0.6]]"},
	"nuclei.fractions":            {"scaled chain", "[0.1, 0.5]"},
	"atoms.fractions":             {"scaled molecule", "[[0.3, 0.3, 0.2], [0.3, 0.3, 0.55]]"},
	"cell.units":                  {"well", "angstrom"},
	"model.kind":                  {"well", "hartree-fock"},
	"model.states":                {"well", "3"},
	"model.window":                {"window", "[-5, 0]"},
	"model.occupation":            {"well", "2"},
	"model.kinetic":               {"well", "1"},
	"model.exchange_fraction":     {"chain", "0.1"},
	"model.temperature":           {"chain", "0.05"},
	"kernel.mu":                   {"chain", "0.3"},
	"kernel.epsilon0":             {"chain", "12"},
	"kernel.zero_mode":            {"chain", "drop"},
	"kernel.neutralize":           {"ion", "true"},
	"cell.boundary":               {"chain", "isolated"},
	"model.electrons":             {"uncounted", "3"},
	"model.charge":                {"uncounted", "1"},
	"model.spin":                  {"chain", "unrestricted"},
	"model.magnetization":         {"chain", "2"},
	"model.empty_states":          {"well", "2"},
	"kernel.form":                 {"unscreened", "soft-coulomb"},
	"kernel.softening":            {"soft", "2"},
	"potential.formula":           {"well", "sin(x)"},
	"scf.stability":               {"chain", "off"},
	"scf.starts":                  {"chain", "2"},
	"projector.solver":            {"chain", "local"},
	"wells.depth":                 {"well", "-2"},
	"wells.sigma":                 {"well", "0.6"},
	"wells.positions":             {"well", "[2, 3]"},
	"nuclei.charge":               {"chain", "2.1"},
	"nuclei.sigma":                {"chain", "1.4"},
	"nuclei.positions":            {"chain", "[5, 13]"},
	"nuclei.fixed":                {"relaxing chain", "true"},
	"atoms.fixed":                 {"relaxing molecule", "true"},
	"atoms.element":               {"molecule", "He"},
	"atoms.positions":             {"molecule", "[[1, 1, 1], [1, 1, 2.6]]"},
	"atoms.pseudopotential":       {"molecule", "one.gth"},
	"atoms.pseudopotential_name":  {"named", "WIDE"},
	"structure.file":              {"molecule", "helium.xyz"},
	"potential.file":              {"well", "ramp.txt"},
	"projector.method":            {"well", "planewave"},
	"projector.accuracy":          {"well", "1e-3"},
	"projector.elements":          {"chain", "[5]"},
	"projector.basis_per_element": {"chain", "7"},
	"projector.lgl_points":        {"chain", "[51]"},
	"projector.poles":             {"chain", "19"},
	"projector.gap":               {"chain", "0.123"},
	"projector.tolerance":         {"chain", "1e-13"},
	"projector.oversampling":      {"chain", "2"},
	"projector.seed":              {"chain", "7"},
	"scf.exchange":                {"chain", "full"},
	"scf.outer":                   {"chain", "fixed-point"},
	"scf.tolerance":               {"chain", "1e-3"},
	"scf.inner_tolerance":         {"chain", "1e-11"},
	"scf.max_outer":               {"chain", "1"},
	"scf.max_inner":               {"chain", "1"},
	"mixing.beta":                 {"chain", "0.123"},
	"mixing.history":              {"chain", "2"},
	"mixing.preconditioner":       {"unfiltered", "kerker"},
}

// variants holds the decks that are another with some overrides.
var variants = map[string][]string{
	"window": {"well", "model.states=", "model.window=[-5, 2]"},
	"named":  {"molecule", "atoms.pseudopotential=two.gth", "atoms.pseudopotential_name=NARROW"},
	"sheet": {
		"well", "cell.lengths=", "cell.lattice=[[4, 0], [2, 4]]", "cell.grid=16", "model.states=1",
		"wells.positions=", "wells.fractions=[0.3, 0.3]", "projector.method=planewave",
	},
	"scaled chain":      {"chain", "nuclei.positions=", "nuclei.fractions=[0.25, 0.75]"},
	"scaled molecule":   {"molecule", "atoms.positions=", "atoms.fractions=[[0.3, 0.3, 0.2], [0.3, 0.3, 0.5]]"},
	"relaxing chain":    {"chain", "nuclei.positions=[5, 13]", "projector.method=planewave"},
	"relaxing molecule": {"molecule"},
	"ion":               {"chain", "model.states=3"},
	"ungridded":         {"well", "cell.grid="},
	"uncounted":         {"chain", "model.states="},
	"unscreened":        {"chain", "kernel.mu="},
	"soft":              {"chain", "kernel.mu=", "kernel.form=soft-coulomb"},
	"unfiltered":        {"chain", "mixing.preconditioner=none"},
}

var sideFiles = map[string]string{
	"one.gth":    "H WIDE\n1\n0.4 1 -2.0\n0\n",
	"two.gth":    "H WIDE\n1\n0.4 1 -2.0\n0\nH NARROW\n1\n0.3 1 -3.0\n0\n",
	"helium.xyz": "1\n\nHe 1.6 1.8 2.0\n",
	"ramp.txt":   strings.Repeat("0\n0.1\n0.2\n0.1\n", 12),
}

// outcome is what a run gave, less its times and the echo of its settings.
type outcome struct {
	numbers, messages string
}

func outcomeOf(t *testing.T, folder, deck string, overrides ...string) outcome {
	command := []string{"run"}
	if strings.HasPrefix(deck, "relaxing") {
		command = []string{"relax", "--max-moves=1"}
	}
	if variant, found := variants[deck]; found {
		deck, overrides = variant[0], append(variant[1:len(variant):len(variant)], overrides...)
	}
	run := gcalb(t, append(command, filepath.Join(folder, deck+".toml"), "--json", "--threads=1")...)
	for _, override := range overrides {
		run.Args = append(run.Args, "--set", override)
	}
	_ = run.Run()
	switch run.ProcessState.ExitCode() {
	case statusRefused:
		return outcome{messages: run.stderr.String()}
	case statusDone, statusNotConverged:
	default:
		t.Fatalf("%v failed: %s", run.Args, &run.stderr)
	}
	var fields map[string]any
	run.decode(&fields)
	for _, echo := range []string{"timings", "settings", "chosen", "cell", "warnings", "advice"} {
		delete(fields, echo)
	}
	numbers, err := json.Marshal(fields)
	must(t, err)
	return outcome{string(numbers), run.stderr.String()}
}

func TestEveryKeyChangesTheRunOrIsReported(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	must(t, os.CopyFS(folder, os.DirFS("testdata/decks")))
	for name, text := range sideFiles {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666))
	}
	baselines := map[string]outcome{}
	for _, change := range changes {
		if _, done := baselines[change.deck]; !done {
			baselines[change.deck] = outcomeOf(t, folder, change.deck)
			if first := baselines[change.deck]; first.numbers == "" || first != outcomeOf(t, folder, change.deck) {
				t.Fatalf("%s does not repeat itself, so a change would prove nothing: %s", change.deck, first.messages)
			}
		}
	}
	// The model and the method that have least use for keys.
	const planewave = "projector.method=planewave"
	simplest := outcomeOf(t, folder, "well", planewave)

	for _, key := range inputs.Keys() {
		t.Run(key.Name, func(t *testing.T) {
			t.Parallel()
			change, found := changes[key.Name]
			if !found {
				t.Fatal("the key has no entry in changes")
			}
			override := key.Name + "=" + change.value
			if got := outcomeOf(t, folder, change.deck, override); got.numbers == "" || got.numbers == baselines[change.deck].numbers {
				t.Errorf("%s did not change the run of %s: %s", override, change.deck, got.messages)
			}
			if override == planewave {
				return
			}
			got := outcomeOf(t, folder, "well", planewave, override)
			if got.numbers == simplest.numbers && !strings.Contains(got.messages, key.Name) {
				t.Errorf("%s is ignored in silence by a linear model", override)
			}
		})
	}
}
