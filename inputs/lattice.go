package inputs

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// faceSlack is the part of a side within which round-off may put a point before the face that it lies on.
const faceSlack = 1e-12

// readLattice reads cell.lengths or cell.lattice.
func (d *Deck) readLattice(cell *unitCell) error {
	doc := d.source
	cell.Lengths = scaled(valueOf[[]float64](doc.section, "cell.lengths"), d.unit)
	if !doc.has("cell.lattice") {
		return nil
	}
	at := doc.placeOf("cell.lattice")
	if doc.has("cell.lengths") {
		return at.Errorf("cell.lengths is given too (%s); give one of the two", doc.placeOf("cell.lengths").SeenFrom(at))
	}
	lattice := scaledRows(valueOf[[][]float64](doc.section, "cell.lattice"), d.unit)
	if err := source.CheckLattice(lattice); err != nil {
		return at.Errorf("it %v", err)
	}
	setLattice(&cell.Model, lattice)
	return nil
}

// setLattice gives a model its cell. A box along the axes has only lengths.
func setLattice(model *hamiltonian.Model, lattice [][]float64) {
	model.Lattice, model.Lengths = nil, source.BoxSides(lattice, 0)
	if model.Lengths == nil {
		model.Lattice = lattice
		model.Lengths = model.Cell().Lengths
	}
}

// vectorsOf returns a cell's lattice vectors as rows.
func vectorsOf(cell hamiltonian.Cell) [][]float64 {
	rows := make([][]float64, cell.Dimensions())
	for axis := range rows {
		vector := cell.Vector(axis)
		rows[axis] = slices.Clone(vector[:len(rows)])
	}
	return rows
}

// translate moves a position by multiples of the lattice vectors, in place.
func translate(position []float64, cell hamiltonian.Cell, multiples []float64) {
	for axis, multiple := range multiples {
		vector := cell.Vector(axis)
		for i := range position {
			position[i] += multiple * vector[i]
		}
	}
}

// wrapInLattice moves a position into the cell, in place. One on a near face stays there.
func wrapInLattice(position []float64, cell hamiltonian.Cell) {
	multiples := cell.Fractions(position)
	for axis, fraction := range multiples {
		multiples[axis] = -math.Floor(fraction + faceSlack)
	}
	translate(position, cell, multiples[:len(position)])
}

func scaledRows(rows [][]float64, factor float64) [][]float64 {
	result := make([][]float64, len(rows))
	for i, row := range rows {
		result[i] = scaled(row, factor)
	}
	return result
}

func reals(counts []int) []float64 {
	result := make([]float64, len(counts))
	for i, count := range counts {
		result[i] = float64(count)
	}
	return result
}
