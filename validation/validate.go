package validation

import (
	"context"
	"fmt"
)

// Report holds the paper's tables, recomputed.
type Report struct {
	// Passed is true if no figure is a miss.
	Passed bool    `json:"passed"`
	Tables []Table `json:"tables"`
}

// Table holds the figures of one of the paper's tables.
type Table struct {
	Title string `json:"title"`
	// Notes give the settings, and say where they are not the paper's.
	Notes   []string `json:"notes"`
	Figures []Figure `json:"figures"`
}

// Figure is one computed number beside the published one.
type Figure struct {
	// Case names the row of the paper's table, and Quantity its column.
	Case     string `json:"case"`
	Quantity string `json:"quantity"`
	// Computed is nil if the calculation gave no answer, which is a miss; Reason then says why.
	Computed *float64 `json:"computed"`
	// Published is nil where the paper has no entry.
	Published *float64 `json:"published"`
	// Format is the fmt verb that prints both numbers as the paper does.
	Format string `json:"-"`
	// Criterion states, in a few words, what Computed must satisfy.
	Criterion string `json:"criterion"`
	Passed    bool   `json:"passed"`
	Reason    string `json:"reason,omitempty"`
}

// Misses counts the figures that do not meet their criteria.
func (r *Report) Misses() int {
	misses := 0
	for _, table := range r.Tables {
		for _, figure := range table.Figures {
			if !figure.Passed {
				misses++
			}
		}
	}
	return misses
}

// A tablePlan adds the calculations of a table to a batch. The function that it returns makes the
// table once the batch has run.
type tablePlan func(work *batch) (func() Table, error)

// Validate recomputes the paper's 1D table and its SCF table with the paper's settings, in
// seconds. With full it adds the 2D, weak-scaling, 3D and degrees-of-freedom tables, which take
// many minutes. A miss is no error: see Report.Passed.
func Validate(ctx context.Context, full bool, options Options) (*Report, error) {
	plans := []tablePlan{wells1D.plan, planSCF}
	if full {
		plans = append(plans, wells2D.plan, planWeakScaling, wells3D.plan, planDegreesOfFreedom)
	}
	return validate(ctx, plans, options)
}

func validate(ctx context.Context, plans []tablePlan, options Options) (*Report, error) {
	var work batch
	var makers []func() Table
	for _, plan := range plans {
		makeTable, err := plan(&work)
		if err != nil {
			return nil, fmt.Errorf("the paper's decks: %w", err)
		}
		makers = append(makers, makeTable)
	}
	if err := work.run(ctx, options); err != nil {
		return nil, err
	}
	report := &Report{}
	for _, makeTable := range makers {
		report.Tables = append(report.Tables, makeTable())
	}
	report.Passed = report.Misses() == 0
	return report, nil
}
