package validation

import (
	"errors"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/scf"
)

// This holds the paper's fixed-point run too: both methods stop at step 11, within 1e-5 of its E_X.
func TestThePapersQuickTables(t *testing.T) {
	report, err := Validate(t.Context(), false, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Tables) != 3 || !report.Passed {
		t.Errorf("%d tables with %d misses", len(report.Tables), report.Misses())
	}
	curves := report.Tables[0].Curves
	if len(curves) != 2 || len(curves[0].Points) != len(wells1D.rows) || curves[1].Points[0].BasisPerElement != 6 {
		t.Errorf("the curves are %+v", curves)
	}
	for _, table := range report.Tables {
		for _, f := range table.Figures {
			switch {
			case f.Computed == nil:
				t.Errorf("%s, %s: %s", f.Case, f.Quantity, f.Reason)
			case !f.Passed:
				t.Errorf("%s, %s: %g, published %g, want %s", f.Case, f.Quantity, *f.Computed, *f.Published, f.Criterion)
			}
		}
	}
}

func TestAWorseResultIsAMiss(t *testing.T) {
	table := wells1D
	table.rows = slices.Clone(table.rows[:1])
	table.rows[0].gcalb /= 1000
	report, err := validate(t.Context(), []tablePlan{table.plan}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if report.Passed || report.Misses() != 1 || report.Tables[0].Figures[0].Passed {
		t.Errorf("got %+v, want the first figure alone to miss", report)
	}
}

func TestNoErrorLimitAdmitsLevelsWithoutADigit(t *testing.T) {
	for _, row := range slices.Concat(wells1D.rows, wells2D.rows, wells3D.rows) {
		for _, published := range []float64{row.gcalb, row.lcalb} {
			var table Table
			table.add("", "error", measurement{value: 1}, published, errorLike(published))
			if f := table.Figures[0]; f.Passed && f.Criterion != "" {
				t.Errorf("an error of 1 meets the criterion %s", f.Criterion)
			}
		}
	}
}

func TestUnevenIterationsHaveASpread(t *testing.T) {
	var runs []*job
	for _, count := range []int{100, 150, 300} {
		runs = append(runs, &job{outcome: outcome{Result: &scf.Result{Converged: true, Iterations: count}}})
	}
	if got := measureSpread(runs); got.value != 3 {
		t.Errorf("got %+v, want 3", got)
	}
}

func TestAFailedRunMissesEveryFigure(t *testing.T) {
	var table Table
	table.addHistory("GC-ALB", &job{outcome: outcome{Failure: "no luck"}}, publishedGCALB)
	if report := (Report{Tables: []Table{table}}); report.Misses() != 2*len(publishedGCALB)+2 {
		t.Errorf("%d misses among %d figures", report.Misses(), len(table.Figures))
	}
}

// The full tables take too long for a test, but all their problems must be sound. The test stops
// the call at the last of them, planewaves on 60³.
func TestTheFullTablesArePlanned(t *testing.T) {
	stop := errors.New("far enough")
	_, err := Validate(t.Context(), true, Options{Check: func(problem scf.Problem) error {
		if slices.Equal(problem.Model.Grid, []int{60, 60, 60}) && problem.Projector.Accuracy == referenceAccuracy {
			return stop
		}
		return nil
	}})
	if !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
}
