package validation

import (
	"fmt"
	"math"
	"slices"
)

const (
	// errorMargin is how many times larger than the published one an error may be. Errors fall
	// by a factor of 100 or more from row to row of the 1D table, and the seed moves them twofold.
	errorMargin = 10
	// roundOff is the error below which the paper's figures and ours are noise.
	roundOff = 1e-12
	// Iteration counts depend on the Krylov method and on its residual norm, so only their ratios
	// are judged. Their spread over n_b may be levelMargin times the published one, and their growth
	// with the cell growthMargin times.
	levelMargin  = 1.1
	growthMargin = 2
)

// The formats of the paper's columns.
const (
	scientific  = "%.2e"
	whole       = "%.0f"
	twoPlaces   = "%.2f"
	sixPlaces   = "%.6f"
	sevenPlaces = "%.7f"
)

// measurement is a computed number, or the reason why there is none.
type measurement struct {
	value   float64
	trouble string
}

// measure reads a number from the results of jobs, if all of them converged.
func measure(read func() float64, jobs ...*job) measurement {
	for _, j := range jobs {
		if trouble := j.trouble(); trouble != "" {
			return measurement{trouble: j.name + " " + trouble}
		}
	}
	return measurement{value: read()}
}

func measureError(run, reference *job) measurement {
	return measure(func() float64 { return eigenvalueError(run.Result.Eigenvalues, reference.Result.Eigenvalues) }, run, reference)
}

func measureIterations(run *job) measurement {
	return measure(func() float64 { return float64(run.Result.Iterations) }, run)
}

// measureSpread returns the ratio of the most iterations to the fewest.
func measureSpread(runs []*job) measurement {
	return measure(func() float64 {
		var counts []float64
		for _, run := range runs {
			counts = append(counts, float64(run.Result.Iterations))
		}
		return spread(counts)
	}, runs...)
}

func spread(counts []float64) float64 { return slices.Max(counts) / slices.Min(counts) }

// criterion is an interval that a figure must lie in, and its description.
type criterion struct {
	low, high    float64
	text, format string
}

// unjudged shows a figure without a verdict.
func unjudged(format string) criterion { return criterion{math.Inf(-1), math.Inf(1), "", format} }

func atMost(limit float64, format string) criterion {
	return criterion{0, limit, "≤ " + fmt.Sprintf(format, limit), format}
}

func exactly(count int) criterion {
	return criterion{float64(count), float64(count), fmt.Sprintf("= %d", count), whole}
}

func within(margin, centre float64) criterion {
	return criterion{centre - margin, centre + margin, fmt.Sprintf("± %.1e", margin), sixPlaces}
}

func withinFactor(factor, centre float64) criterion {
	return criterion{centre / factor, centre * factor, fmt.Sprintf("factor %g", factor), scientific}
}

// errorLike gives no verdict where its limit would admit levels without one correct digit.
func errorLike(published float64) criterion {
	if errorMargin*published >= 1 {
		return unjudged(scientific)
	}
	return atMost(math.Max(errorMargin*published, roundOff), scientific)
}

// add appends a figure with its verdict. A published value of zero stands for none.
func (t *Table) add(name, quantity string, m measurement, published float64, c criterion) {
	figure := Figure{Case: name, Quantity: quantity, Format: c.format, Criterion: c.text, Reason: m.trouble}
	if published != 0 {
		figure.Published = &published
	}
	if m.trouble == "" {
		figure.Computed = &m.value
		figure.Passed = c.low <= m.value && m.value <= c.high
	}
	t.Figures = append(t.Figures, figure)
}

// addError appends the error of a run as a figure, and as a point on its method's curve.
func (t *Table) addError(name string, run, reference *job, published float64) {
	m, settings := measureError(run, reference), run.problem.Projector
	t.add(name, "error", m, published, errorLike(published))
	if m.trouble != "" {
		return
	}
	if len(t.Curves) == 0 || t.Curves[len(t.Curves)-1].Method != settings.Method {
		t.Curves = append(t.Curves, Curve{Method: settings.Method})
	}
	curve := &t.Curves[len(t.Curves)-1]
	curve.Points = append(curve.Points, CurvePoint{settings.BasisPerElement, run.Result.DOFs, m.value, published})
}
