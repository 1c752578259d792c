package validation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// Study is the result of a scan.
type Study struct {
	// Keys holds the deck keys that were varied.
	Keys []string `json:"keys"`
	// Curve is the key along which the model changes. It is empty if all rows are of one model.
	Curve string `json:"curve,omitempty"`
	// Units is the deck's cell.units, which the values of lengths are in.
	Units string `json:"units,omitempty"`
	// Rows holds every combination of the keys' values. The last key varies fastest.
	Rows []Row `json:"rows"`
}

// Status says whether a row's numbers can be relied on.
type Status string

// The states of a row.
const (
	OK Status = "ok"
	// NotConverged marks a row whose calculation stopped short. Its numbers are those it reached.
	NotConverged Status = "not converged"
	// Failed marks a row that could not be measured: its calculation or its reference gave no answer,
	// or they found different numbers of states.
	Failed Status = "failed"
)

// Row is one calculation of a scan, measured against its planewave reference.
type Row struct {
	// Values holds the value of each of the study's keys.
	Values []string         `json:"values"`
	Method projector.Method `json:"method"`
	Status Status           `json:"status"`
	// Reason explains a status other than OK.
	Reason string `json:"reason,omitempty"`
	// Energy and Gap are those of scf.Result. Energy is nil if the calculation gave no answer.
	Energy *hamiltonian.Energy `json:"energy,omitempty"`
	Gap    *float64            `json:"gap,omitempty"`
	// LargestForce is the greatest length of a force on an ion, in hartree per bohr.
	LargestForce *float64 `json:"largest_force,omitempty"`
	// Error is Σ|δε| / Σ|ε|. It is nil in a failed row, and without references.
	Error *float64 `json:"error"`
	// ExchangeError and TotalError are absolute, in hartree, and set for interacting models.
	ExchangeError *float64 `json:"exchange_error,omitempty"`
	TotalError    *float64 `json:"total_error,omitempty"`
	// ErrorEstimate, DOFs, Timings and Iterations are those of scf.Result.
	ErrorEstimate *float64    `json:"error_estimate,omitempty"`
	DOFs          int         `json:"dofs"`
	Timings       scf.Timings `json:"timings"`
	Iterations    int         `json:"iterations"`
	// Lengths, in bohr, and Grid are those of the row's cell.
	Lengths []float64 `json:"lengths"`
	Grid    []int     `json:"grid"`
	// ReferenceGrid is the grid of the planewave reference, if there is one.
	ReferenceGrid []int `json:"reference_grid"`
	// Warnings holds those of the calculation, and those of the deck that the row's values brought.
	Warnings []string `json:"warnings,omitempty"`
}

// The reference is converged further than a row can usefully be asked to be.
const (
	referenceAccuracy  = 1e-14
	referenceTolerance = 1e-11
	referenceMaxOuter  = 200
	// referenceRefinement scales the finest grid of a model whose rows differ in their grids.
	referenceRefinement = 1.5
)

// Scan solves the deck for every combination of the variations. Rows that have the same physical
// model share one tightly converged planewave reference. It is on their grid or, if their grids
// differ, on one 1.5 times as fine as the finest.
//
// Along [Study.Curve] each row starts from the one before. A box or a grid that the deck leaves to the
// engine is the same in rows that differ only in their physics, so that it puts no steps into a curve.
//
// All rows are checked before any is solved; a refusal is a *PlanError. A calculation that fails
// later marks its row and the scan goes on. The ranks of an MPI run share the calculations.
func Scan(ctx context.Context, deck *inputs.Deck, variations []Variation, options Options) (*Study, error) {
	table, err := combinations(variations)
	if err != nil {
		return nil, &PlanError{err}
	}
	study := &Study{Curve: curveKey(variations)}
	for _, variation := range variations {
		study.Keys = append(study.Keys, variation.Key)
	}
	work, warnings, err := planRows(deck, study.Keys, table)
	if err != nil {
		return nil, err
	}
	onCurve := func(key string) bool { return key == study.Curve }
	linkRows(groupRows(work, study.Keys, table, onCurve), comm.From(ctx).Size())

	var families []*family
	familyOf, problems := make([]*family, len(table)), make([]scf.Problem, len(table))
	for i, j := range work {
		problems[i], err = j.resolve()
		if err != nil {
			return nil, err
		}
		families, familyOf[i] = joinFamily(families, problems[i].Model)
	}
	if !options.SkipReferences {
		for _, f := range families {
			f.reference = work.add("planewave reference", f.referenceProblem())
		}
	}
	if err := work.run(ctx, options); err != nil {
		return nil, err
	}
	study.Units = lengthUnit(deck)
	for i, values := range table {
		row := newRow(values, work[i], familyOf[i].reference)
		row.Lengths, row.Grid = problems[i].Model.Cell().Lengths, problems[i].Model.Grid
		row.Warnings = append(warnings[i], row.Warnings...)
		study.Rows = append(study.Rows, row)
	}
	return study, nil
}

// planRows returns a job for each row, and the warnings that its values add to the deck's.
func planRows(deck *inputs.Deck, keys []string, table [][]string) (rows batch, warnings [][]string, err error) {
	for _, values := range table {
		overrides := make([]string, len(values))
		for k, value := range values {
			overrides[k] = keys[k] + "=" + value
		}
		j := rows.add(strings.Join(overrides, " "), scf.Problem{})
		varied, err := deck.With(overrides...)
		if err != nil {
			return nil, nil, j.refusal(err)
		}
		j.problem = varied.Problem
		warnings = append(warnings, slices.DeleteFunc(varied.Warnings, func(w string) bool { return slices.Contains(deck.Warnings, w) }))
	}
	for _, group := range groupRows(rows, keys, table, sharesGrid) {
		if err := holdBox(group); err != nil {
			return nil, nil, err
		}
		if err := holdGrid(group); err != nil {
			return nil, nil, err
		}
	}
	return rows, warnings, nil
}

func lengthUnit(deck *inputs.Deck) string {
	resolved, err := scf.Resolve(deck.Problem)
	if err != nil { // only the varied values make the deck whole
		return ""
	}
	for _, setting := range deck.Settings(resolved) {
		if setting.Key == "cell.units" {
			return fmt.Sprint(setting.Value)
		}
	}
	return ""
}

// family stands for the rows whose models differ in nothing but the grid.
type family struct {
	// model has the finest of the grids along each axis.
	model       hamiltonian.Model
	gridsDiffer bool
	reference   *job
}

func joinFamily(families []*family, model hamiltonian.Model) ([]*family, *family) {
	model.EmptyStates = 0 // they change no error, so the reference need not find them
	for _, f := range families {
		if samePhysics(model, f.model) {
			f.gridsDiffer = f.gridsDiffer || !slices.Equal(model.Grid, f.model.Grid)
			for axis, points := range model.Grid {
				f.model.Grid[axis] = max(f.model.Grid[axis], points)
			}
			return families, f
		}
	}
	model.Grid = slices.Clone(model.Grid)
	f := &family{model: model}
	return append(families, f), f
}

// samePhysics reports whether two models differ in nothing but the grid.
func samePhysics(a, b hamiltonian.Model) bool {
	if a.Potential == nil { // a tabulated potential ties the model to its grid
		b.Grid = a.Grid
	}
	// A field may hold functions, which are never deeply equal. Its name identifies it.
	if a.Field != nil && b.Field != nil && a.Field.Name() == b.Field.Name() {
		a.Field, b.Field = nil, nil
	}
	return reflect.DeepEqual(a, b)
}

func (f *family) referenceProblem() scf.Problem {
	grid := slices.Clone(f.model.Grid)
	if f.gridsDiffer {
		for axis, points := range grid {
			grid[axis] = fft.GoodSize(int(math.Ceil(referenceRefinement * float64(points))))
		}
	}
	return referenceOn(f.model, grid)
}

// referenceOn returns the tightly converged planewave problem of a model on a grid.
func referenceOn(model hamiltonian.Model, grid []int) scf.Problem {
	model.Grid = grid
	problem := scf.Problem{Model: model, Projector: projector.Settings{Method: projector.Planewave, Accuracy: referenceAccuracy}}
	if model.Interacting {
		problem.SCF = scf.Settings{Tolerance: referenceTolerance, MaxOuter: referenceMaxOuter}
	}
	return problem
}

// newRow measures a run against its reference, which may be nil.
func newRow(values []string, run, reference *job) Row {
	row := Row{
		Values: values,
		Method: cmp.Or(run.problem.Projector.Method, projector.GCALB),
		Status: Failed,
		Reason: run.trouble(),
	}
	if reference != nil {
		row.ReferenceGrid = reference.problem.Model.Grid
	}
	result := run.Result
	if result == nil {
		return row
	}
	row.Energy, row.Gap, row.LargestForce = &result.Energy, result.Gap, largestForce(result.Forces)
	row.ErrorEstimate, row.DOFs, row.Timings = result.ErrorEstimate, result.DOFs, result.Timings
	row.Iterations, row.Warnings = result.Iterations, result.Warnings
	status := OK
	if !result.Converged {
		status = NotConverged
	}
	if reference == nil {
		row.Status = status
		return row
	}
	exact := reference.Result
	if trouble := reference.trouble(); trouble != "" {
		row.Reason = "the planewave reference " + trouble
		return row
	}
	if len(result.Eigenvalues) != len(exact.Eigenvalues) {
		row.Reason = fmt.Sprintf("found %d states where the reference has %d", len(result.Eigenvalues), len(exact.Eigenvalues))
		return row
	}
	row.Status = status
	row.Error = new(eigenvalueError(result.Eigenvalues, exact.Eigenvalues))
	if run.problem.Model.Interacting {
		row.ExchangeError = new(math.Abs(result.Energy.Exchange - exact.Energy.Exchange))
		row.TotalError = new(math.Abs(result.Energy.Total - exact.Energy.Total))
	}
	return row
}

func largestForce(forces [][]float64) *float64 {
	if len(forces) == 0 {
		return nil
	}
	largest := 0.0
	for _, force := range forces {
		largest = max(largest, floats.Norm(force, 2))
	}
	return &largest
}
