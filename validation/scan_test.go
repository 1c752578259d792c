package validation

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/scf"
)

func TestParseVariation(t *testing.T) {
	for text, want := range map[string][]string{
		"a.b=1":                   {"1"},
		" a.b = 1, 2 ,3":          {"1", "2", "3"},
		"a.b=[4,4],[6, 6]":        {"[4,4]", "[6, 6]"},
		"a.b=[[1,2],[3,4]],[[5]]": {"[[1,2],[3,4]]", "[[5]]"},
		`a.b="x,]",'y=z'`:         {`"x,]"`, "'y=z'"},
	} {
		if got, err := ParseVariation(text); err != nil || got.Key != "a.b" || !slices.Equal(got.Values, want) {
			t.Errorf("%s: got %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "a.b", "=1", "a.b=", "a.b=1,,2", "a.b=1,", "a.b=[1,2", "a.b=1],[2", `a.b="x`} {
		if got, err := ParseVariation(text); err == nil {
			t.Errorf("%s: got %q, want an error", text, got)
		}
	}
}

func variations(t *testing.T, texts ...string) (list []Variation) {
	t.Helper()
	for _, text := range texts {
		variation, err := ParseVariation(text)
		if err != nil {
			t.Fatal(err)
		}
		list = append(list, variation)
	}
	return list
}

// scan also counts the planewave references that were solved.
func scan(t *testing.T, name string, texts ...string) (rows []Row, references int) {
	t.Helper()
	count := func(stage string, _ float64) { references += strings.Count(stage, "reference") }
	study, err := Scan(t.Context(), exampleDeck(t, name), variations(t, texts...), Options{OnProgress: count})
	if err != nil {
		t.Fatal(err)
	}
	return study.Rows, references
}

func TestScanSharesReferences(t *testing.T) {
	rows, references := scan(t, "wells1d", "model.kinetic=1,0.5", "projector.basis_per_element=6,8,12")
	if len(rows) != 6 || references != 2 || !slices.Equal(rows[4].Values, []string{"0.5", "8"}) || rows[4].DOFs != 56 {
		t.Fatalf("%d references for the rows %+v", references, rows)
	}
	c, problem := loadCase(t, "wells1d")
	problem.Projector.BasisPerElement = 6
	checkClose(t, "first error", *rows[0].Error, eigenvalueError(solve(t, problem).Eigenvalues, c.Expected.Eigenvalues), 1e-12)
	checkClose(t, "last error", *rows[5].Error, 0, 1e-11)
}

func TestScanOfGridsTakesAFinerReference(t *testing.T) {
	rows, references := scan(t, "wells1d", "projector.method=planewave", "cell.grid=[32],[40]")
	if references != 1 || rows[0].ReferenceGrid[0] != 60 || *rows[1].Error < 1e-10 || *rows[1].Error > *rows[0].Error {
		t.Errorf("%d references for the rows %+v", references, rows)
	}
}

func TestScanMarksAnUnconvergedRow(t *testing.T) {
	rows, _ := scan(t, "hf1d", "scf.max_outer=2,50")
	if short := rows[0]; short.Status != NotConverged || short.Reason == "" || *short.ExchangeError < 1e-4 {
		t.Errorf("two steps gave %+v", short)
	}
	if full := rows[1]; full.Status != OK || *full.ExchangeError > 1e-7 || *full.TotalError > 1e-7 {
		t.Errorf("fifty steps gave %+v", full)
	}
}

func TestScanReportsAKeyThatDoesNothing(t *testing.T) {
	rows, _ := scan(t, "wells1d", "mixing.beta=0.3")
	if !strings.Contains(strings.Join(rows[0].Warnings, " "), "mixing") {
		t.Errorf("a linear model has no mixing, but the warnings are %q", rows[0].Warnings)
	}
}

func TestRowsWithoutAnAnswer(t *testing.T) {
	levels := func(values ...float64) *job {
		return &job{outcome: outcome{Result: &scf.Result{Converged: true, Eigenvalues: values}}}
	}
	failed, unconverged := &job{outcome: outcome{Failure: "no luck"}}, &job{outcome: outcome{Result: &scf.Result{}}}
	for reason, row := range map[string]Row{
		"failed: no luck":            newRow(nil, failed, levels(1)),
		"reference failed":           newRow(nil, levels(1), failed),
		"reference did not converge": newRow(nil, levels(1), unconverged),
		"found 2 states":             newRow(nil, levels(1, 2), levels(1)),
	} {
		if row.Status != Failed || row.Error != nil || !strings.Contains(row.Reason, reason) {
			t.Errorf("want %q, got %+v", reason, row)
		}
	}
}

func TestScanRefusesBeforeAnyWork(t *testing.T) {
	fifty := strings.Repeat("1,", 49) + "1"
	options := Options{
		OnProgress: func(stage string, _ float64) { t.Errorf("%s started", stage) },
		Check: func(problem scf.Problem) error {
			if problem.Model.Grid[0] > 1000 {
				return errors.New("too large")
			}
			return nil
		},
	}
	for cause, texts := range map[string][]string{
		"needs a key":         nil,
		"twice":               {"projector.seed=1", "projector.seed=2"},
		"varied twice":        {"projector.basis_per_element=6,8", "projector.Basis-Per-Element=10"},
		"limit":               {"projector.seed=" + fifty, "projector.gap=" + fifty},
		"projector.sed":       {"projector.sed=1"},
		"projector.poles=-1":  {"projector.poles=8,-1"},
		"basis_per_element=1": {"projector.basis_per_element=8,1"},
		"too large":           {"cell.grid=[100],[2000]"},
	} {
		_, err := Scan(t.Context(), exampleDeck(t, "wells1d"), variations(t, texts...), options)
		if _, refused := errors.AsType[*PlanError](err); !refused || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a refusal with %q", err, cause)
		}
	}
}

func TestScanStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := Options{OnProgress: func(string, float64) { cancel() }}
	if _, err := Scan(ctx, exampleDeck(t, "wells1d"), variations(t, "projector.seed=1,2"), options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// goroutineRank is a rank that is a goroutine. links[i][j] carries values from rank i to rank j.
type goroutineRank struct {
	rank  int
	links [][]chan []float64
}

func (r goroutineRank) Rank() int { return r.rank }
func (r goroutineRank) Size() int { return len(r.links) }

func (r goroutineRank) Sum(values []float64) {
	for _, link := range r.links[r.rank] {
		link <- slices.Clone(values)
	}
	clear(values)
	for _, links := range r.links {
		floats.Add(values, <-links[r.rank])
	}
}

func TestRanksShareAScan(t *testing.T) {
	const ranks, vary = 4, "projector.basis_per_element=6,8" // three calculations, so one rank is idle
	links := make([][]chan []float64, ranks)
	for i := range ranks * ranks {
		links[i/ranks] = append(links[i/ranks], make(chan []float64, 1))
	}
	want, _ := scan(t, "wells1d", vary)
	deck, list := exampleDeck(t, "wells1d"), variations(t, vary)
	solved := make([]int, ranks)
	var group sync.WaitGroup
	for rank := range ranks {
		group.Go(func() {
			ctx := comm.With(t.Context(), goroutineRank{rank, links})
			study, err := Scan(ctx, deck, list, Options{OnProgress: func(string, float64) { solved[rank]++ }})
			if err != nil {
				t.Error(err)
				return
			}
			for i, row := range study.Rows {
				if row.Timings = want[i].Timings; !reflect.DeepEqual(row, want[i]) {
					t.Errorf("rank %d has %+v, want %+v", rank, row, want[i])
				}
			}
		})
	}
	group.Wait()
	if !slices.Equal(solved, []int{1, 1, 1, 0}) {
		t.Errorf("the ranks solved %v problems", solved)
	}
}
