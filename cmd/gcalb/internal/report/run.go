package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// Longer lists are shown by their ends; the JSON form has them whole.
const maxLevels, maxForces = 40, 72

const maxTitle = 3 * PageWidth

// MethodName returns a method's name as prose has it.
func MethodName(method projector.Method) string {
	switch method {
	case projector.GCALB:
		return "GC-ALB"
	case projector.LCALB:
		return "LC-ALB"
	case projector.Optimal:
		return "the optimal basis"
	}
	return string(method)
}

// Title prints a deck's title, if it has one.
func (p *Printer) Title(title string) { p.Paragraph(plain.Short(title, maxTitle)) }

// Heading prints a deck's title and says what is solved, and by what.
func (p *Printer) Heading(deck *inputs.Deck, model hamiltonian.Model, by string) {
	kind, states := "Linear", plural(model.States, "state")
	if model.Interacting {
		kind = "Hartree-Fock"
	}
	if model.Functional != "" {
		kind = "Kohn-Sham " + strings.ToUpper(string(model.Functional))
	}
	if model.Window != nil {
		states = fmt.Sprintf("the states in [%g, %g]", model.Window[0], model.Window[1])
	}
	if model.Unrestricted || model.OddElectrons {
		states = plural(int(model.Electrons()), "electron")
	}
	p.Paragraph(plain.Short(deck.Title, maxTitle), verdict(deck.ChemicalFormula == "", "", "Formula: "+deck.ChemicalFormula),
		fmt.Sprintf("%s model in %dD, %s on a grid of %s, by %s", kind, len(model.Grid), states, gridName(model.Grid), by),
		spinLine(model), boundaryLine(model), latticeLine(model), meshLine(model))
}

func spinLine(model hamiltonian.Model) string {
	switch {
	case !model.Unrestricted:
		return ""
	case model.Magnetization != nil:
		return fmt.Sprintf("Unrestricted spin, with a magnetization of %d", *model.Magnetization)
	case model.Temperature > 0:
		return "Unrestricted spin, with a free magnetization"
	}
	return fmt.Sprintf("Unrestricted spin, with a magnetization of %d", model.States%2)
}

func boundaryLine(model hamiltonian.Model) string {
	if !model.Isolated {
		return ""
	}
	return "An isolated cell of " + joined("%.4g", model.Lengths, " x ") + " bohr"
}

func gridName(grid []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(grid), "[]"), " ", " x ")
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}

// Steps returns a function that prints each outer step as the next row of one table.
func (p *Printer) Steps() func(scf.Step) {
	printRow := p.rowByRow(right("Outer\nstep"), right("Inner\nsteps"), right("            Exchange\nenergy"),
		right("Relative\nchange"), right(" Density\nresidual"), right("Projector\nresidual"), right("Descent\nsteps"))
	return func(step scf.Step) {
		row := append([]string{strconv.Itoa(step.Outer)}, stepCells(step)...)
		row = append(row, small(step.DensityResidual), small(step.ProjectorResidual))
		if step.Outer == 0 && !step.Descent {
			row[len(row)-1] = missing
		}
		printRow(step.Outer == 0, append(row, descentCell(step))...) // each start has a table of its own
	}
}

// InnerSteps prints a step of a model without exact exchange, whose inner loop is all its work.
func (p *Printer) InnerSteps(step scf.Step) {
	var rows [][]string
	for i, residual := range step.InnerResiduals {
		rows = append(rows, []string{strconv.Itoa(i + 1), small(residual), ""})
	}
	if step.Descent {
		rows = append(rows, []string{plural(step.DescentSteps, "descent step"), small(step.DensityResidual), ""})
	}
	if rows != nil {
		rows[len(rows)-1][2] = energy(step.Total)
		p.table([]column{right("Inner\nstep"), right("Density\nresidual"), right("Total\nenergy")}, ends(rows, maxLevels))
	}
}

// descentCell holds the steps of descent that an outer step ended in.
func descentCell(step scf.Step) string { return only(step.Descent, strconv.Itoa(step.DescentSteps)) }

// stepCells holds the inner steps, the exchange energy and its relative change.
func stepCells(step scf.Step) []string {
	cells := []string{strconv.Itoa(step.InnerSteps), energy(step.ExchangeEnergy), small(step.RelativeChange)}
	if step.Outer == 0 {
		cells[2] = missing
		if step.ExchangeEnergy == 0 {
			cells[1] = missing
		}
	}
	return cells
}

// Result prints the levels, the forces, the energy terms and a summary.
func (p *Printer) Result(result *scf.Result) {
	p.starts(result)
	p.levels(result)
	p.forces(result)
	p.energies([]column{right("hartree")}, result)
	p.summary([]column{right("Value")}, result)
}

func (p *Printer) starts(result *scf.Result) {
	var rows [][]string
	for i, start := range result.Starts {
		rows = append(rows, []string{strconv.Itoa(i + 1), energy(start.Total), verdict(start.Converged, "yes", "NO"),
			string(start.Stability), verdict(start.Kept, "kept", "")})
	}
	if rows != nil {
		p.table([]column{right("Start"), right("Total"), left("Converged"), left("Stability"), left(MethodName(result.Method))}, rows)
	}
}

func (p *Printer) forces(result *scf.Result) {
	if len(result.Forces) == 0 {
		return
	}
	columns := []column{left("Force on")}
	for axis := range result.Forces[0] {
		columns = append(columns, right("xyz"[axis:axis+1]+" (hartree/bohr)"))
	}
	rows := make([][]string, len(result.Forces))
	for i, force := range result.Forces {
		name := "nucleus"
		if atom := result.Problem.Model.Ions[i].Pseudopotential; atom != nil {
			name = plain.Short(atom.Element, len(name))
		}
		rows[i] = []string{fmt.Sprintf("%s %d", name, i+1)}
		for _, component := range force {
			rows[i] = append(rows[i], energy(component))
		}
	}
	p.table(columns, ends(rows, maxForces))
}

// ends keeps the first and last of too many rows, with a row of dots between.
func ends(rows [][]string, limit int) [][]string {
	if len(rows) <= limit {
		return rows
	}
	dots := make([]string, len(rows[0]))
	dots[0] = "..."
	return append(append(rows[:limit/2:limit/2], dots), rows[len(rows)-limit/2:]...)
}

// quantity is a row of a table that has a column for each result. Its value is missing where it
// does not apply.
type quantity struct {
	name  string
	value func(*scf.Result) string
}

func (p *Printer) energies(columns []column, results ...*scf.Result) {
	model := results[0].Problem.Model
	exchange := verdict(model.Functional == "", "Exchange", "Exact exchange")
	term := func(name string, applies bool, value func(hamiltonian.Energy) float64) quantity {
		return quantity{name, func(r *scf.Result) string { return only(applies, energy(value(r.Energy))) }}
	}
	p.quantities(append([]column{left("Energy")}, columns...), results,
		term("Kinetic", true, func(e hamiltonian.Energy) float64 { return e.Kinetic }),
		term("External", true, func(e hamiltonian.Energy) float64 { return e.External }),
		term("Electrostatic", model.Interacting, func(e hamiltonian.Energy) float64 { return e.Electrostatic }),
		term(exchange, model.Interacting && model.Functional.ExactShare() > 0, func(e hamiltonian.Energy) float64 { return e.Exchange }),
		term("Semilocal XC", model.Functional != "", func(e hamiltonian.Energy) float64 { return e.XC }),
		term("Entropy", model.Temperature > 0, func(e hamiltonian.Energy) float64 { return e.Entropy }),
		term("Total", true, func(e hamiltonian.Energy) float64 { return e.Total }),
		term("  the zero mode's constant", results[0].Energy.ZeroMode != 0, func(e hamiltonian.Energy) float64 { return e.ZeroMode }),
		term("  the rest", results[0].Energy.ZeroMode != 0, func(e hamiltonian.Energy) float64 { return e.WithoutZeroMode }),
		quantity{"Gap", func(r *scf.Result) string { return optional(energy, r.Gap) }},
		quantity{"Fermi level", func(r *scf.Result) string { return optional(energy, r.FermiLevel) }})
}

func (p *Printer) summary(columns []column, results ...*scf.Result) {
	p.quantities(append([]column{left("Calculation")}, columns...), results,
		quantity{"Converged", func(r *scf.Result) string { return verdict(r.Converged, "yes", "NO") }},
		quantity{"Stability", func(r *scf.Result) string { return string(r.Stability) }},
		quantity{"Spin stability", func(r *scf.Result) string { return only(r.SpinStability != "", string(r.SpinStability)) }},
		quantity{"Magnetization", func(r *scf.Result) string { return optional(spin, r.Magnetization) }},
		quantity{"<S^2>", func(r *scf.Result) string { return optional(spin, r.SpinSquared) }},
		quantity{"Outer steps", func(r *scf.Result) string {
			return only(r.Start != nil && r.Problem.Model.Functional.ExactShare() > 0, strconv.Itoa(len(r.SCF)))
		}},
		quantity{"Solver", func(r *scf.Result) string {
			return only(r.Method == projector.GCALB, string(r.Problem.Projector.Solver))
		}},
		quantity{"Degrees of freedom", func(r *scf.Result) string { return strconv.Itoa(r.DOFs) }},
		quantity{"Basis functions per element", basisSizes},
		quantity{"Estimated eigenvalue error", func(r *scf.Result) string { return optional(small, r.ErrorEstimate) }},
		quantity{"Solver iterations", func(r *scf.Result) string { return strconv.Itoa(r.Iterations) }},
		quantity{"Basis time (s)", func(r *scf.Result) string { return only(r.Method != projector.Planewave, seconds(r.Timings.Basis)) }},
		quantity{"DG time (s)", func(r *scf.Result) string { return only(r.Method != projector.Planewave, seconds(r.Timings.DG)) }},
		quantity{"Total time (s)", func(r *scf.Result) string { return seconds(r.Timings.Total) }})
}

func basisSizes(result *scf.Result) string {
	switch sizes := result.BasisSizes; {
	case len(sizes) == 0:
		return missing
	case sizes[0] == sizes[1]:
		return strconv.Itoa(sizes[0])
	default:
		return fmt.Sprintf("%d to %d", sizes[0], sizes[1])
	}
}

// quantities prints the rows that apply to any of the results.
func (p *Printer) quantities(columns []column, results []*scf.Result, quantities ...quantity) {
	var rows [][]string
	for _, q := range quantities {
		row, applies := []string{q.name}, false
		for _, result := range results {
			cell := q.value(result)
			row, applies = append(row, cell), applies || cell != missing
		}
		if applies {
			rows = append(rows, row)
		}
	}
	p.table(columns, rows)
}

func only(applies bool, cell string) string { return verdict(applies, cell, missing) }

func verdict(good bool, yes, no string) string {
	if good {
		return yes
	}
	return no
}
