package validation

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

func TestRanges(t *testing.T) {
	for text, want := range map[string][]string{
		"0.1:0.3:0.1":      {"0.1", "0.2", "0.3"},
		"1:2:0.4,7":        {"1", "1.4", "1.8", "7"},
		"0.1:-0.1:-1e-1":   {"0.1", "0", "-0.1"},
		"2:2:1":            {"2"},
		`C:\a.xyz,"1:2:1"`: {`C:\a.xyz`, `"1:2:1"`},
	} {
		if got := variations(t, "a.b="+text)[0].Values; !slices.Equal(got, want) {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
	for _, text := range []string{"1:4", "1:2:3:4", "1:4:0", "4:1:1", "1:4:-1", "0:1e99:1e-99"} {
		if got, err := ParseVariation("a.b=" + text); err == nil {
			t.Errorf("%s gives %q, want an error", text, got)
		}
	}
}

func TestCurveStartsEachRowFromTheLast(t *testing.T) {
	deck, err := exampleDeck(t, "h2-stretched").With("projector.method=planewave", "model.spin=restricted", "model.occupation=2")
	if err != nil {
		t.Fatal(err)
	}
	solved := 0
	options := Options{SkipReferences: true, OnProgress: func(string, float64) { solved++ }}
	study, err := Scan(t.Context(), deck, variations(t, "nucleus.2.x=22.98:23.02:0.02"), options)
	if err != nil {
		t.Fatal(err)
	}
	rows := study.Rows
	if solved != 3 || study.Curve != "nucleus.2.x" || study.Units != "bohr" || rows[2].Error != nil || rows[2].Status != OK {
		t.Fatalf("%d calculations gave %+v", solved, study)
	}
	last, err := deck.With("nucleus.2.x=23.02")
	if err != nil {
		t.Fatal(err)
	}
	cold := solve(t, last.Problem)
	checkClose(t, "total", rows[2].Energy.Total, cold.Energy.Total, 1e-9)
	checkClose(t, "gap", *rows[2].Gap, *cold.Gap, 1e-6)
	checkClose(t, "force", *rows[1].LargestForce, math.Abs(rows[2].Energy.Total-rows[0].Energy.Total)/0.04, 1e-4)
	if rows[2].Iterations >= cold.Iterations {
		t.Errorf("the last row took %d iterations, and a cold start %d", rows[2].Iterations, cold.Iterations)
	}
}

func TestRowsShareTheEnginesBoxAndGrid(t *testing.T) {
	deck, err := inputs.Parse([]byte(`model.kind = "hartree-fock"
cell.boundary = "isolated"
atoms = [{element = "H", positions = [[0, 0, 0], [0, 0, 1.4]]}]`), "deck", ".")
	if err != nil {
		t.Fatal(err)
	}
	rows, _, err := planRows(deck, []string{"atom.2.z"}, [][]string{{"1.4"}, {"6"}})
	if err != nil {
		t.Fatal(err)
	}
	near, far := rows[0].problem.Model, rows[1].problem.Model
	stretched, err := deck.With("atom.2.z=6")
	if err != nil {
		t.Fatal(err)
	}
	alone, err := scf.Resolve(stretched.Problem)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(near.Grid, far.Grid) || !slices.Equal(near.Lengths, far.Lengths) || near.Grid[2] < alone.Model.Grid[2] || near.Lengths[2] < alone.Model.Lengths[2] {
		t.Errorf("the rows have %v in %v and %v in %v", near.Grid, near.Lengths, far.Grid, far.Lengths)
	}
	checkClose(t, "move of the atom at rest", floats.Distance(near.Ions[0].Position, far.Ions[0].Position, 2), 0, 1e-12)
	checkClose(t, "bond", floats.Distance(far.Ions[0].Position, far.Ions[1].Position, 2), 6, 1e-12)
}

func TestRanksTakeRunsOfNeighbours(t *testing.T) {
	keys := []string{"kernel.mu", "model.spin"}
	table, err := combinations(variations(t, "kernel.mu=1:3:1", "model.spin=restricted,unrestricted"))
	if err != nil {
		t.Fatal(err)
	}
	for ranks, want := range map[int][][]int{1: {{0, 2, 4}, {1, 3, 5}}, 2: {{0, 2, 4}, {1, 3, 5}}, 4: {{0, 2}, {1, 3}, {4}, {5}}} {
		var rows batch
		for range table {
			rows.add("", scf.Problem{}).problem.Model.Interacting = true
		}
		linkRows(groupRows(rows, keys, table, func(key string) bool { return key == keys[0] }), ranks)
		if got := rows.chains(); !reflect.DeepEqual(got, want) {
			t.Errorf("%d ranks get %v, want %v", ranks, got, want)
		}
	}
}
