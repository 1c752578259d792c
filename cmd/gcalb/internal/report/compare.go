package report

import (
	"strconv"

	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation"
)

// Comparison prints the two histories side by side, the two results, and their differences.
func (p *Printer) Comparison(c *validation.Comparison) {
	interacting := c.GCALB.Problem.Model.Interacting
	if interacting {
		p.histories(c.GCALB.History(), c.Planewave.History(), c.GCALB.Problem.Model.ExchangeFraction != 0)
	}
	p.comparedLevels(c.GCALB, c.Planewave)
	p.starts(c.GCALB)
	p.starts(c.Planewave)
	methods := []column{right("GC-ALB"), right("Planewave")}
	p.energies(methods, c.GCALB, c.Planewave)

	var rows [][]string
	if interacting && c.GCALB.Problem.Model.Functional.ExactShare() > 0 {
		rows = append(rows, []string{"Exchange energy", small(c.Difference.Exchange), "hartree"})
	}
	p.table([]column{left("Difference in"), right("Size"), left("Measure")}, append(rows,
		[]string{"Total energy", small(c.Difference.Total), "hartree"},
		[]string{"Eigenvalues", optional(small, c.Difference.Eigenvalues), "relative, sum of magnitudes"},
		[]string{"Density", small(c.Difference.Density), "relative, L2 norm"},
		[]string{"Projector", small(c.Difference.Projector), "relative, Frobenius norm"}))
	p.summary(methods, c.GCALB, c.Planewave)
	p.Paragraph(c.Warning)
}

func (p *Printer) histories(gcalb, planewave []scf.Step, exchange bool) {
	value, change := right("Exchange\nenergy"), right("Relative\nchange")
	if !exchange {
		value, change = right("Total\nenergy"), right("Density\nresidual")
	}
	rows, descents := make([][]string, max(len(gcalb), len(planewave))), false
	for i := range rows {
		rows[i] = []string{strconv.Itoa(i)}
		for _, steps := range [][]scf.Step{gcalb, planewave} {
			cells := []string{"", "", ""}
			if i < len(steps) {
				cells = stepCells(steps[i])
				if !exchange {
					cells[1], cells[2] = energy(steps[i].Total), small(steps[i].DensityResidual)
				}
				if steps[i].Descent {
					cells[0], descents = cells[0]+"+"+descentCell(steps[i])+"d", true
				}
			}
			rows[i] = append(rows[i], cells...)
		}
	}
	p.table([]column{right("Outer\nstep"),
		right("GC-ALB\ninner\nsteps"), value, change,
		right("Planewave\ninner\nsteps"), value, change}, rows)
	if descents {
		p.Paragraph("+Nd marks a step that ended in N steps of descent on the orbitals.")
	}
}

// comparedLevels leaves out the occupied levels of a restricted Hartree-Fock model, for which the
// histories stand.
func (p *Printer) comparedLevels(gcalb, planewave *scf.Result) {
	model := gcalb.Problem.Model
	if !model.Interacting && len(gcalb.Eigenvalues)+len(planewave.Eigenvalues) == 0 {
		p.Paragraph("No state lies in the window.")
	}
	references := levelLists(planewave)
	for i, list := range levelLists(gcalb) {
		if model.Unrestricted || !model.Interacting {
			p.levelPairs(list.heading("State"), list.occupied, references[i].occupied)
		}
		p.levelPairs(list.heading("Empty"), list.empty, references[i].empty)
	}
}

func (p *Printer) levelPairs(heading string, gcalb, planewave []float64) {
	rows := make([][]string, max(len(gcalb), len(planewave)))
	if len(rows) == 0 {
		return
	}
	for i := range rows {
		rows[i] = []string{strconv.Itoa(i + 1), missing, missing, missing}
		if i < len(gcalb) {
			rows[i][1] = energy(gcalb[i])
		}
		if i < len(planewave) {
			rows[i][2] = energy(planewave[i])
		}
		if i < min(len(gcalb), len(planewave)) {
			rows[i][3] = small(gcalb[i] - planewave[i])
		}
	}
	p.table([]column{right(heading), right("GC-ALB"), right("Planewave"), right("Difference")}, ends(rows, maxLevels))
}
