package validation

import (
	"fmt"
	"slices"

	"github.com/gcalb/gcalb/projector"
)

// wellsTable is one of the paper's tables of error against basis size (section 4.1).
type wellsTable struct {
	title, example  string
	referencePoints int // per axis
	ownPositions    bool
	rows            []wellsRow
}

// wellsRow holds the published figures for one basis size n_b.
type wellsRow struct {
	basisPerElement          int
	gcalb, lcalb, iterations float64
}

var wells1D = wellsTable{"Four wells in 1D (section 4.1.1)", "wells1d", 500, false, []wellsRow{
	{6, 1.41e-04, 4.45e-04, 147},
	{8, 2.27e-08, 4.93e-06, 147},
	{10, 1.65e-11, 2.51e-09, 148},
	{12, 7.64e-14, 3.71e-11, 149},
	{14, 2.41e-14, 1.93e-13, 150},
}}

var wells2D = wellsTable{"Four wells in 2D (section 4.1.2)", "wells2d", 300, true, []wellsRow{
	{6, 5.27e-02, 2.27e-01, 156},
	{8, 1.13e-02, 2.25e-02, 156},
	{10, 2.43e-03, 5.53e-03, 156},
	{12, 6.67e-04, 2.75e-03, 156},
	{14, 5.98e-05, 1.67e-03, 156},
	{16, 9.99e-06, 6.95e-04, 156},
	{18, 2.98e-06, 2.69e-04, 156},
	{20, 4.10e-08, 1.05e-04, 157},
	{22, 6.87e-14, 6.37e-05, 156},
}}

var wells3D = wellsTable{"Four wells in 3D (section 4.1.3)", "wells3d", 100, true, []wellsRow{
	{6, 9.89e-01, 1.62e+00, 128},
	{8, 5.15e-01, 8.84e-01, 128},
	{10, 1.01e-01, 7.32e-01, 129},
	{12, 4.24e-02, 5.73e-01, 129},
	{14, 1.64e-02, 3.04e-01, 129},
	{16, 5.76e-03, 6.48e-02, 129},
	{18, 9.42e-04, 1.79e-02, 129},
	{20, 2.92e-11, 5.00e-03, 129},
	{22, 9.63e-12, 5.02e-03, 129},
	{24, 1.65e-11, 5.04e-03, 129},
}}

const ownPositionsNote = "The paper shows its wells only in a figure: the positions here are ours, so the trend carries over and the digits do not."

var errorNote = fmt.Sprintf("An error may be %d times the published one, or under %.0e; a limit of 1 or more gives no verdict.", errorMargin, roundOff)

const iterationNote = "Iterations are of COCG, not the paper's GMRES, so only their trend is judged: "

func (w wellsTable) notes() []string {
	notes := []string{
		fmt.Sprintf("Σ|δε|/Σ|ε| of 16 states against %d planewaves per axis; %s.", w.referencePoints, filterNote),
		errorNote,
	}
	if w.ownPositions {
		notes = append(notes, ownPositionsNote)
	}
	return notes
}

func (w wellsTable) withBasis(p *planner, method projector.Method, size int) *job {
	return p.solve(w.example, "projector.method="+string(method), fmt.Sprint("projector.basis_per_element=", size))
}

// planewaves plans a tight planewave solve of the cell, repeated along each axis.
func (w wellsTable) planewaves(p *planner, pointsPerCell, repeat int) *job {
	model := p.problem(w.example).Model
	if repeat > 1 {
		model = p.problem(w.example, repeatOverride(repeat, len(model.Lengths))).Model
	}
	points := pointsPerCell * repeat
	name := fmt.Sprintf("%s, %d planewaves per axis", w.example, points)
	return p.once(name, referenceOn(model, slices.Repeat([]int{points}, len(model.Lengths))))
}

func (w wellsTable) plan(p *planner) func() Table {
	reference := w.planewaves(p, w.referencePoints, 1)
	var global, local []*job
	for _, row := range w.rows {
		global = append(global, w.withBasis(p, projector.GCALB, row.basisPerElement))
		local = append(local, w.withBasis(p, projector.LCALB, row.basisPerElement))
	}
	return func() Table {
		table := Table{Title: w.title, Notes: append(w.notes(),
			fmt.Sprintf("%stheir spread, the most over the fewest, may be %g times the published one.", iterationNote, levelMargin))}
		var counts []float64
		for i, row := range w.rows {
			name := fmt.Sprint("GC-ALB, n_b = ", row.basisPerElement)
			table.addError(name, global[i], reference, row.gcalb)
			table.add(name, "iterations", measureIterations(global[i]), row.iterations, unjudged(whole))
			counts = append(counts, row.iterations)
		}
		table.add("GC-ALB", "iteration spread", measureSpread(global), spread(counts), atMost(levelMargin*spread(counts), twoPlaces))
		for i, row := range w.rows {
			name := fmt.Sprint("LC-ALB, n_b = ", row.basisPerElement)
			table.addError(name, local[i], reference, row.lcalb)
		}
		return table
	}
}

// degreesOfFreedom holds the paper's 3D comparison. The size is n_b, or the planewaves per axis.
var degreesOfFreedom = []struct {
	method     projector.Method
	size, dofs int
	error      float64
}{
	{projector.GCALB, 14, 896, 1.69e-02},
	{projector.GCALB, 16, 1024, 4.34e-03},
	{projector.GCALB, 18, 1152, 1.36e-04},
	{projector.GCALB, 20, 1280, 9.19e-12},
	{projector.Planewave, 16, 4096, 9.50e-03},
	{projector.Planewave, 20, 8000, 2.13e-03},
	{projector.Planewave, 26, 17576, 1.60e-04},
	{projector.Planewave, 60, 216000, 1.10e-10},
}

func planDegreesOfFreedom(p *planner) func() Table {
	reference := wells3D.planewaves(p, wells3D.referencePoints, 1)
	var runs []*job
	var names []string
	for _, row := range degreesOfFreedom {
		if row.method == projector.GCALB {
			runs = append(runs, wells3D.withBasis(p, row.method, row.size))
			names = append(names, fmt.Sprint("GC-ALB, n_b = ", row.size))
		} else {
			runs = append(runs, wells3D.planewaves(p, row.size, 1))
			names = append(names, fmt.Sprintf("planewave, %d³", row.size))
		}
	}
	return func() Table {
		table := Table{Title: "Degrees of freedom in 3D (section 4.1.3)", Notes: append(wells3D.notes(),
			"The degrees of freedom follow from the input, and have no verdict.")}
		for i, row := range degreesOfFreedom {
			dofs := measure(func() float64 { return float64(runs[i].Result.DOFs) }, runs[i])
			table.add(names[i], "DOFs", dofs, float64(row.dofs), unjudged(whole))
			table.addError(names[i], runs[i], reference, row.error)
		}
		return table
	}
}

// weakScaling holds the paper's figures for the 2D cell repeated ℓ = 1, 2, … times along each
// axis. It gives no error for the last.
var weakScaling = []struct{ error, basisSeconds, dgSeconds, iterations float64 }{
	{1.14e-07, 4.97e+01, 8.74e-01, 156},
	{4.47e-07, 3.17e+02, 6.29e+00, 197},
	{5.78e-07, 6.21e+02, 4.64e+01, 209},
	{7.29e-07, 2.09e+03, 1.87e+02, 271},
	{6.33e-07, 3.53e+03, 6.11e+02, 268},
	{0, 7.52e+03, 1.66e+03, 268},
}

const (
	// weakScalingPoints is the reference grid per cell and axis. The paper's 300 would need 7 GB for
	// one block of orbitals at ℓ = 5. The table's first figure shows what the coarser grid costs.
	weakScalingPoints = 48
	// weakScalingGridError is a hundredth of the least error that the table is to resolve.
	weakScalingGridError = 1e-9
)

func planWeakScaling(p *planner) func() Table {
	fine := wells2D.planewaves(p, wells2D.referencePoints, 1)
	runs, references := make([]*job, len(weakScaling)), make([]*job, len(weakScaling))
	for i, row := range weakScaling {
		runs[i] = p.solve(wells2D.example, repeatOverride(i+1, 2), "projector.basis_per_element=20")
		if row.error != 0 {
			references[i] = wells2D.planewaves(p, weakScalingPoints, i+1)
		}
	}
	return func() Table {
		table := Table{Title: "Weak scaling in 2D (section 4.1.2)", Notes: []string{
			fmt.Sprintf("16ℓ² states, n_b = 20; %s.", filterNote),
			fmt.Sprintf("The references have %dℓ planewaves per axis, not the paper's %dℓ: the first figure is the difference at ℓ = 1.",
				weakScalingPoints, wells2D.referencePoints),
			errorNote,
			fmt.Sprintf("%sfrom ℓ = 1 they may grow %d times as much as the published ones.", iterationNote, growthMargin),
			"The published times are from another machine, so times have no verdict.",
			ownPositionsNote,
		}}
		table.add("reference grid", "error", measureError(references[0], fine), 0, atMost(weakScalingGridError, scientific))
		for i, row := range weakScaling {
			name, run := fmt.Sprint("ℓ = ", i+1), runs[i]
			if references[i] != nil {
				table.add(name, "error", measureError(run, references[i]), row.error, errorLike(row.error))
			}
			basis := measure(func() float64 { return run.Result.Timings.Basis }, run)
			table.add(name, "T_basis (s)", basis, row.basisSeconds, unjudged(scientific))
			dg := measure(func() float64 { return run.Result.Timings.DG }, run)
			table.add(name, "T_DG (s)", dg, row.dgSeconds, unjudged(scientific))
			table.add(name, "iterations", measureIterations(run), row.iterations, unjudged(whole))
			if i > 0 {
				growth := measure(func() float64 { return measureIterations(run).value / measureIterations(runs[0]).value }, run, runs[0])
				published := row.iterations / weakScaling[0].iterations
				table.add(name, "iteration growth", growth, published, atMost(growthMargin*published, twoPlaces))
			}
		}
		return table
	}
}
