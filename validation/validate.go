package validation

import (
	"context"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// Report holds the paper's tables and other published totals, recomputed.
type Report struct {
	// Passed is true if no figure is a miss.
	Passed bool    `json:"passed"`
	Tables []Table `json:"tables"`
}

// Table holds the figures of one published table.
type Table struct {
	Title string `json:"title"`
	// Notes give the settings, and say where they are not the paper's.
	Notes   []string `json:"notes"`
	Figures []Figure `json:"figures"`
	// Curves repeats the errors of a table against basis size, for drawing.
	Curves []Curve `json:"curves,omitempty"`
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
	// Criterion states, in a few words, what Computed must satisfy. It is empty for a figure that
	// is shown without a verdict.
	Criterion string `json:"criterion"`
	// Passed is false for a miss. A figure without a criterion misses only if it has no answer.
	Passed bool   `json:"passed"`
	Reason string `json:"reason,omitempty"`
}

// Curve holds the errors of one method against the size of its basis.
type Curve struct {
	Method projector.Method `json:"method"`
	Points []CurvePoint     `json:"points"`
}

// CurvePoint is the eigenvalue error of one calculation that gave an answer.
type CurvePoint struct {
	// BasisPerElement is n_b, and zero for planewaves.
	BasisPerElement int     `json:"basis_per_element,omitempty"`
	DOFs            int     `json:"dofs"`
	Computed        float64 `json:"computed"`
	Published       float64 `json:"published"`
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

// Validate recomputes the paper's 1D table and its SCF table with the paper's settings, and the
// published totals of some atoms and quantum dots, in seconds. With full it adds the 2D,
// weak-scaling, 3D and degrees-of-freedom tables, which take many minutes. A miss is no error: see
// Report.Passed.
func Validate(ctx context.Context, full bool, options Options) (*Report, error) {
	plans := []tablePlan{wells1D.plan, planSCF}
	if full {
		plans = append(plans, wells2D.plan, planWeakScaling, wells3D.plan, planDegreesOfFreedom)
	}
	return validate(ctx, append(plans, planTotals(publishedTotals, full)), options)
}

func validate(ctx context.Context, plans []tablePlan, options Options) (*Report, error) {
	var p planner
	var makers []func() Table
	for _, plan := range plans {
		makers = append(makers, plan(&p))
	}
	if err := p.work.run(ctx, options); err != nil {
		return nil, err
	}
	report := &Report{}
	for _, makeTable := range makers {
		report.Tables = append(report.Tables, makeTable())
	}
	report.Passed = report.Misses() == 0
	return report, nil
}

// A tablePlan asks for the calculations of a table. The function that it returns makes the table
// once they have run.
type tablePlan func(*planner) func() Table

// planner collects calculations on the example decks, each once however many tables use it.
type planner struct{ work batch }

const filterNote = "16 poles, solves to 1e-12, oversampling 5"

// problem returns an example deck with the paper's filter. The decks and the overrides are part
// of the program, so an error is a programmer's mistake.
func (*planner) problem(example string, overrides ...string) scf.Problem {
	text, err := inputs.Example(example)
	if err != nil {
		panic(err)
	}
	filter := []string{"projector.poles=16", "projector.tolerance=1e-12", "projector.oversampling=5"}
	deck, err := inputs.Parse(text, example, "", append(filter, overrides...)...)
	if err != nil {
		panic(err)
	}
	return deck.Problem
}

func (p *planner) solve(example string, overrides ...string) *job {
	name := strings.ReplaceAll(example+" "+strings.Join(overrides, " "), "projector.", "")
	return p.once(name, p.problem(example, overrides...))
}

func (p *planner) once(name string, problem scf.Problem) *job {
	for _, j := range p.work {
		if reflect.DeepEqual(j.problem, problem) {
			return j
		}
	}
	return p.work.add(name, problem)
}

func repeatOverride(repeat, axes int) string {
	return "cell.repeat=[" + strings.Join(slices.Repeat([]string{strconv.Itoa(repeat)}, axes), ",") + "]"
}
