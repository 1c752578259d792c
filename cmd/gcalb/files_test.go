//go:build !mpi

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/scf"
)

// pythonWithASE finds an interpreter that has ASE. Debian's is not always the first on the PATH.
func pythonWithASE(t *testing.T) string {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import ase").Run() == nil {
			return python
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("ASE is not installed (Debian: python3-ase)")
	}
	t.Skip("ASE is not installed (Debian: python3-ase)")
	return ""
}

type fieldsAsRead struct {
	Shape        []int
	Peak, Trough []float64
	Electrons    float64
}

type filesAsRead struct {
	Cube, NPY fieldsAsRead
	Symbols   []string
	Positions [][]float64
	// Mismatch sets the density beside those that the orbitals and the kernel give.
	Mismatch float64
}

func TestASEAndNumPyReadTheFiles(t *testing.T) {
	t.Parallel()
	python := pythonWithASE(t)
	read := func(deck string) (files filesAsRead) {
		folder := t.TempDir()
		gcalb(t, "run", deck, "--out", folder, "--figures=none", "--orbitals", "--kernel").expect(statusDone)
		newProcess(t, python, "testdata/read_files.py", folder).expect(0).decode(&files)
		return files
	}

	well := []float64{1, 4.2, 2.4} // on a grid point
	files := read(writeFile(t, "well.toml", `title = "An off-centre well, Å"
		cell = {lengths = [5, 6, 6.6], grid = [15, 10, 11]}
		model = {kind = "linear", states = 1, occupation = 2}
		wells = [{depth = -4, sigma = 1, positions = [[1, 4.2, 2.4]]}]
		projector = {method = "planewave"}`))
	for name, fields := range map[string]fieldsAsRead{"cube": files.Cube, "npy": files.NPY} {
		if !slices.Equal(fields.Shape, []int{15, 10, 11}) || math.Abs(fields.Electrons-2) > 1e-8 ||
			!floats.EqualApprox(fields.Peak, well, 1e-8) || !floats.EqualApprox(fields.Trough, well, 1e-8) {
			t.Errorf("%s: %+v", name, fields)
		}
	}
	if files.Mismatch > 1e-10 {
		t.Errorf("the orbitals or the kernel miss the density by %g", files.Mismatch)
	}

	files = read("testdata/decks/molecule.toml")
	if !slices.Equal(files.Symbols, []string{"H", "H"}) || !floats.EqualApprox(files.Positions[1], []float64{1.2, 1.5, 2.4}, 1e-8) ||
		math.Abs(files.Cube.Electrons-2) > 1e-8 {
		t.Errorf("the molecule came back as %+v", files)
	}
}

// paths lists where a JSON value has its leaves, and of what type they are.
func paths(prefix string, value any) (found []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, child := range value {
			found = append(found, paths(prefix+"/"+key, child)...)
		}
	case []any:
		if len(value) > 0 {
			found = paths(prefix+"/0", value[0])
		}
	case nil:
	default:
		found = []string{fmt.Sprintf("%s: %T", prefix, value)}
	}
	return found
}

// A change that breaks this test breaks users' scripts, and needs a new format number.
func TestResultOfFormat1IsStillWhatARunWrites(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("testdata/result-format1.json")
	must(t, err)
	var then, now any
	var saved scf.Result
	must(t, json.Unmarshal(text, &then))
	must(t, json.Unmarshal(text, &saved))
	run := gcalb(t, "run", "testdata/decks/chain.toml", "--json")
	result := run.result()
	run.decode(&now)
	if result.Format != saved.Format {
		t.Fatalf("a run writes format %d", result.Format)
	}
	sameAnswer(t, "the saved result", result, saved, 1e-6)
	present := paths("", now)
	for _, path := range paths("", then) {
		// Whether a setting is fixed or adapts is the engine's choice, and no part of the format.
		if !slices.Contains(present, path) && !strings.HasPrefix(path, "/settings/") {
			t.Errorf("a run no longer writes %s", path)
		}
	}
}

func TestPrintedChoicesRepeatTheRun(t *testing.T) {
	t.Parallel()
	for _, deck := range []string{"testdata/decks/well.toml", "testdata/decks/chain.toml"} {
		args := []string{"run", deck, "--set=cell.grid="}
		_, choices, found := strings.Cut(gcalb(t, args...).expect(statusDone).stdout.String(), "Chosen by the engine:")
		if !found || !strings.Contains(choices, "cell.grid=") {
			t.Fatalf("%s: the choices are %q", deck, choices)
		}
		first := gcalb(t, append(args, "--json")...).result()
		choices, _, _ = strings.Cut(choices, "Adapted")
		for choice := range strings.FieldsSeq(choices) {
			args = append(args, "--set="+choice)
		}
		sameAnswer(t, deck, gcalb(t, append(args, "--json")...).result(), first, 1e-8)
	}
}
