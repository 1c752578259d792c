package report

import (
	"strconv"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
)

// Moves returns a function that prints a table of geometries, a row at a time.
func (p *Printer) Moves() func(relax.Move) {
	printRow := p.rowByRow(right("\n Move"), right("      Total energy\n(hartree)"), right("Largest force\n(hartree/bohr)"),
		right("Largest step\n(bohr)"), right("Inner\nsteps"))
	return func(m relax.Move) {
		step := only(m.Move > 0, small(m.Step))
		printRow(false, strconv.Itoa(m.Move), energy(m.Energy), small(m.MaxForce), step, strconv.Itoa(m.InnerSteps))
	}
}

// Positions prints where the ions are.
func (p *Printer) Positions(positions [][]float64) {
	columns := []column{right("Ion"), right("x (bohr)"), right("y (bohr)"), right("z (bohr)")}
	var rows [][]string
	for i, position := range positions {
		row := []string{strconv.Itoa(i + 1)}
		for _, x := range position {
			row = append(row, sixPlaces(x))
		}
		rows = append(rows, row)
	}
	p.table(columns[:1+len(positions[0])], rows)
}
