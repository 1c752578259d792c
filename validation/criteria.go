package validation

import (
	"fmt"
	"math"
)

const (
	// errorMargin is how many times larger than the published one an error may be. Errors fall
	// by a factor of 100 or more from row to row of the 1D table, and the seed moves them twofold.
	errorMargin = 10
	// roundOff is the error below which the paper's figures and ours are noise.
	roundOff = 1e-12
	// Iteration counts depend on the Krylov method and on its residual norm, so ours are held to
	// the paper's findings and not to its digits: they are level in n_b, to levelMargin, and grow
	// with the cell no more than growthMargin times as fast as the published ones.
	levelMargin  = 1.1
	growthMargin = 2
)

// The formats of the paper's columns.
const (
	scientific  = "%.2e"
	whole       = "%.0f"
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

// criterion is an interval that a figure must lie in, and its description.
type criterion struct {
	low, high    float64
	text, format string
}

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
	return criterion{centre / factor, centre * factor, fmt.Sprintf("within %g times", factor), scientific}
}

func errorLike(published float64) criterion {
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
