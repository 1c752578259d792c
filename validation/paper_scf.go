package validation

import (
	"fmt"
	"math"
)

// scfRow holds the published figures of one outer step.
type scfRow struct {
	innerSteps                     int
	exchangeEnergy, relativeChange float64
}

var publishedGCALB = []scfRow{
	{10, -2.825403, 1.77e-02},
	{7, -2.841545, 5.68e-03},
	{6, -2.849557, 2.81e-03},
	{5, -2.852925, 1.18e-03},
	{6, -2.854591, 5.84e-04},
	{5, -2.855331, 2.59e-04},
	{6, -2.855691, 1.26e-04},
	{5, -2.855855, 5.73e-05},
	{5, -2.855934, 2.77e-05},
	{4, -2.855970, 1.27e-05},
	{3, -2.855989, 6.45e-06},
}

var publishedPlanewave = []scfRow{
	{8, -2.825400, 1.77e-02},
	{7, -2.841543, 5.68e-03},
	{6, -2.849555, 2.81e-03},
	{5, -2.852922, 1.18e-03},
	{6, -2.854588, 5.84e-04},
	{4, -2.855328, 2.59e-04},
	{6, -2.855688, 1.26e-04},
	{5, -2.855852, 5.73e-05},
	{4, -2.855932, 2.80e-05},
	{5, -2.855968, 1.24e-05},
	{2, -2.855986, 6.49e-06},
}

const (
	// finalMargin bounds the miss of the last E_X: the paper stops at a relative change of 1e-5.
	finalMargin = 1e-5
	// startMargin is the part of the distance still to go by which an earlier E_X may miss as well.
	// The paper does not give its start, and what the start leaves decays with that distance.
	startMargin = 0.2
	// changeMargin is less than the factor, 2.2, by which the change falls in one step.
	changeMargin = 2
	// innerMargin allows for the inner tolerance and mixer, which the paper does not give.
	innerMargin = 2
)

func planSCF(p *planner) func() Table {
	gcalb := p.solve("hf1d-paper", "projector.method=gcalb")
	planewave := p.solve("hf1d-paper", "projector.method=planewave")
	return func() Table {
		table := Table{Title: "Hartree-Fock in 1D (section 4.2)", Notes: []string{
			"Fixed-point outer loop with full exchange, to a relative change of 1e-5; " + filterNote + ".",
			"E_X carries the factor α/2 and the kernel's zero mode is 4π/ε0: both were inferred by matching this table.",
			fmt.Sprintf("The paper's start is not given, so E_X may miss by %.0e plus %.0f%% of its distance from the last step.",
				finalMargin, 100*startMargin),
		}}
		table.addHistory("GC-ALB", gcalb, publishedGCALB)
		table.addHistory("planewave", planewave, publishedPlanewave)
		return table
	}
}

func (t *Table) addHistory(method string, run *job, published []scfRow) {
	final, innerSteps := published[len(published)-1].exchangeEnergy, 0.0
	for i, row := range published {
		innerSteps += float64(row.innerSteps)
		energy := measurement{trouble: "the run did not reach this step"}
		change := energy
		if run.Result != nil && i < len(run.Result.SCF) {
			step := run.Result.SCF[i]
			energy, change = measurement{value: step.ExchangeEnergy}, measurement{value: step.RelativeChange}
		}
		name := fmt.Sprintf("%s, step %d", method, i+1)
		margin := finalMargin + startMargin*math.Abs(row.exchangeEnergy-final)
		t.add(name, "E_X", energy, row.exchangeEnergy, within(margin, row.exchangeEnergy))
		t.add(name, "relative change", change, row.relativeChange, withinFactor(changeMargin, row.relativeChange))
	}
	outer := measure(func() float64 { return float64(len(run.Result.SCF)) }, run)
	t.add(method, "outer steps", outer, float64(len(published)), exactly(len(published)))
	inner := measure(func() (total float64) {
		for _, step := range run.Result.SCF {
			total += float64(step.InnerSteps)
		}
		return total
	}, run)
	t.add(method, "inner steps", inner, innerSteps, atMost(innerMargin*innerSteps, whole))
}
