package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
)

// Moves returns a function that prints a table of geometries, a row at a time.
func (p *Printer) Moves() func(relax.Move) {
	// No cell is wider than its heading, so a row printed alone lines up with the others.
	columns := []column{right("\n Move"), right("      Total energy\n(hartree)"), right("Largest force\n(hartree/bohr)"),
		right("Largest step\n(bohr)"), right("Inner\nsteps")}
	first := true
	return func(m relax.Move) {
		text := render(columns, [][]string{{strconv.Itoa(m.Move), energy(m.Energy), small(m.MaxForce),
			only(m.Move > 0, small(m.Step)), strconv.Itoa(m.InnerSteps)}})
		if first {
			p.startBlock()
		} else {
			text = text[strings.LastIndex(strings.TrimSuffix(text, "\n"), "\n")+1:]
		}
		first = false
		p.print(text)
	}
}

// Positions prints where the ions are.
func (p *Printer) Positions(positions [][]float64) {
	columns := []column{right("Ion"), right("x (bohr)"), right("y (bohr)"), right("z (bohr)")}
	var rows [][]string
	for i, position := range positions {
		row := []string{strconv.Itoa(i + 1)}
		for _, x := range position {
			row = append(row, fmt.Sprintf("%.6f", x))
		}
		rows = append(rows, row)
	}
	p.table(columns[:1+len(positions[0])], rows)
}
