package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation"
)

// printed returns what a printer writes, which must be plain and within the page.
func printed(t *testing.T, use func(*Printer)) string {
	t.Helper()
	var text strings.Builder
	use(New(&text))
	if widthOf(text.String()) > PageWidth || strings.ContainsAny(text.String(), "\x1b\r\t") {
		t.Errorf("too wide, or not plain:\n%s", text.String())
	}
	return text.String()
}

func TestStepsLineUpAsTheyCome(t *testing.T) {
	got := printed(t, func(p *Printer) {
		show := p.Steps()
		show(scf.Step{InnerSteps: 12, DensityResidual: 1e-4})
		show(scf.Step{Outer: 1, InnerSteps: 7, ExchangeEnergy: -2600.5, RelativeChange: 1, DensityResidual: 1e-9, ProjectorResidual: 0.25})
		show(scf.Step{Outer: 100, InnerSteps: 1, ExchangeEnergy: -1e12, Descent: true, DescentSteps: 24})
	})
	const want = ` Outer  Inner              Exchange  Relative   Density  Projector  Descent
  step  steps                energy    change  residual   residual    steps
----------------------------------------------------------------------------
     0     12                     -         -  1.00e-04          -        -
     1      7      -2600.5000000000  1.00e+00  1.00e-09   2.50e-01        -
   100      1     -1.0000000000e+12  0.00e+00  0.00e+00   0.00e+00       24
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAWideScanLosesNothing(t *testing.T) {
	row := validation.Row{Status: validation.NotConverged, Reason: "the cause", Error: new(1.5e-3), TotalError: new(2.5e-4), Iterations: 98765}
	study := &validation.Study{}
	for i := range 9 {
		study.Keys, row.Values = append(study.Keys, fmt.Sprintf("wells.%d.positions", i)), append(row.Values, fmt.Sprintf("[[0.123456789],[%d]]", i))
	}
	study.Rows = append(study.Rows, row)
	text := printed(t, func(p *Printer) { p.Study(study) })
	for _, cell := range append(row.Values, "!1", "1.50e-03", "2.50e-04", "98765", "Row 1: the cause") {
		if !strings.Contains(text, cell) {
			t.Errorf("%q is not in\n%s", cell, text)
		}
	}
}

func TestLongTextIsWrapped(t *testing.T) {
	text := printed(t, func(p *Printer) {
		p.Title("\x1b[2J" + strings.Repeat("硅", 200))
		p.Settings([]inputs.Setting{{Key: "potential.file", Value: strings.Repeat("@", 300)}})
	})
	if strings.Count(text, "硅") != 200 || strings.Count(text, "@") != 300 {
		t.Errorf("text was lost:\n%s", text)
	}
}

func TestHistoriesOfDifferentLengths(t *testing.T) {
	short := &scf.Result{Start: &scf.Step{}, SCF: []scf.Step{{Outer: 1, ExchangeEnergy: -1}}}
	long := &scf.Result{Start: &scf.Step{}, SCF: []scf.Step{{Outer: 1, ExchangeEnergy: -2}, {Outer: 2, ExchangeEnergy: -3}}}
	short.Problem.Model.Interacting = true
	text := printed(t, func(p *Printer) { p.Comparison(&validation.Comparison{GCALB: short, Planewave: long}) })
	lines := strings.Split(text, "\n")
	if first, second := lines[4], lines[5]; strings.Index(first, "-1.0") > strings.Index(first, "-2.0") ||
		strings.Index(second, "-3.0") != strings.Index(first, "-2.0") {
		t.Errorf("the planewave steps are not in their own column:\n%s", text)
	}
}

func TestAMissIsShown(t *testing.T) {
	text := printed(t, func(p *Printer) {
		p.Validation(&validation.Report{Tables: []validation.Table{{Figures: []validation.Figure{
			{Computed: new(1.0), Published: new(1.25), Format: "%.2f", Criterion: "≤ 2", Passed: true},
			{Case: "n_b = 6", Quantity: "error", Published: new(2.0), Format: "%.0f", Reason: "no answer"},
		}}}})
	})
	for _, part := range []string{"1.00", "1.25", "MISS", "n_b = 6, error: no answer", "1 of 2 figures"} {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text)
		}
	}
}

func TestChoicesLeaveOutDefaultsAndAFixedMagnetization(t *testing.T) {
	for temperature, adapted := range map[float64]string{0: "projector.gap", 0.01: "model.magnetization projector.gap"} {
		var text strings.Builder
		New(&text).Choices([]inputs.Setting{
			{Key: "cell.lengths", Value: []float64{8}}, {Key: "cell.grid", Value: []int{32}, Chosen: true},
			{Key: "model.magnetization", Chosen: true}, {Key: "model.temperature", Value: temperature},
			{Key: "projector.gap", Chosen: true}, {Key: "scf.max_outer", Value: 100, Chosen: true},
		})
		if want := "Chosen by the engine: cell.grid=[32]\nAdapted as it went: " + adapted + "\n"; text.String() != want {
			t.Errorf("got %q, want %q", &text, want)
		}
	}
}
