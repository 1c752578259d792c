//go:build !mpi

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/scf"
	"gonum.org/v1/gonum/floats"
)

// releaseRuns names the runs in testdata/release, whose files the release wrote.
var releaseRuns = []string{"cold", "warm"}

func releasePath(name string) string { return filepath.Join("testdata", "release", name) }

func releaseFile(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(releasePath(name))
	must(t, err)
	return data
}

// lostValues lists the places of the JSON value then that now lacks or fills otherwise. Now may have more.
func lostValues(place string, then, now any) (lost []string) {
	switch then := then.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range then {
			lost = append(lost, lostValues(place+"/"+name, value, fields[name])...)
		}
	case []any:
		items, _ := now.([]any)
		if len(items) != len(then) {
			return []string{place}
		}
		for i, value := range then {
			lost = append(lost, lostValues(fmt.Sprint(place, "/", i), value, items[i])...)
		}
	default:
		if then != now {
			return []string{place}
		}
	}
	return lost
}

func asJSON(t *testing.T, value any) (generic any) {
	t.Helper()
	text, err := json.Marshal(value)
	must(t, err)
	must(t, json.Unmarshal(text, &generic))
	return generic
}

func TestReleaseResultsOpenWhole(t *testing.T) {
	for _, name := range releaseRuns {
		text := releaseFile(t, name+".json")
		var opened record
		must(t, json.Unmarshal(text, &opened))
		if lost := lostValues("", asJSON(t, json.RawMessage(text)), asJSON(t, opened)); len(lost) > 0 {
			t.Errorf("%s: reading loses %v", name, lost)
		}
	}
}

func TestReleaseCheckpointsOpenWhole(t *testing.T) {
	for _, name := range releaseRuns {
		t.Run(name, func(t *testing.T) {
			data := releaseFile(t, name+".bin")
			c, err := scf.ReadCheckpoint(bytes.NewReader(data), int64(len(data)))
			must(t, err)
			var finished scf.Result
			must(t, json.Unmarshal(releaseFile(t, name+".json"), &finished))
			if want := finished.History()[:3]; !reflect.DeepEqual(c.History, want) {
				t.Errorf("the history is %+v\nwant %+v", c.History, want)
			}
			checkSavedState(t, c)
		})
	}
}

// checkSavedState requires the decks' four electrons, and the density ρ = Σ f ψ² of the saved orbitals
// to within the inner loop's residual, since the run stopped before self-consistency.
func checkSavedState(t *testing.T, c *scf.Checkpoint) {
	const electrons, spacing = 4, 20.0 / 48
	if count := floats.Sum(c.Density) * spacing; math.Abs(count-electrons) > 1e-6 {
		t.Errorf("the density holds %g electrons", count)
	}
	density := make([]float64, len(c.Density))
	for i, occupation := range c.Occupations {
		for x, value := range c.Orbitals.Row(i) {
			density[x] += occupation * value * value / spacing
		}
	}
	distance := floats.Distance(density, c.Density, 2) / floats.Norm(c.Density, 2)
	if residual := c.History[len(c.History)-1].DensityResidual; !(distance <= residual) {
		t.Errorf("the orbitals give a density that is off by %.1e, with a residual of %.1e", distance, residual)
	}
}

func TestReleaseCheckpointsResume(t *testing.T) {
	for _, name := range releaseRuns {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := filepath.Dir(writeFile(t, checkpointName, string(releaseFile(t, name+".bin"))))
			run := gcalb(t, "run", releasePath(name+".toml"), "--out", folder, "--figures=none", "--resume", "--json")
			resumed := run.result()
			if !strings.Contains(run.stderr.String(), "after outer step 2") {
				t.Errorf("the run did not resume:\n%s", &run.stderr)
			}
			var finished scf.Result
			must(t, json.Unmarshal(releaseFile(t, name+".json"), &finished))
			sameAnswer(t, "the release's result", resumed, finished, 1e-6)
		})
	}
}
