package inputs

import (
	"errors"
	"fmt"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/formula"
	"github.com/gcalb/gcalb/scf"
)

// formulaField is potential.formula as a function of position in bohr.
type formulaField struct {
	text    string
	formula *formula.Formula
	// unit is the formula's unit of length in bohr.
	unit float64
	// periods holds the sides of the unit cell if it is repeated.
	periods []float64
	// skewCell takes the place of periods if that cell is no box.
	skewCell *hamiltonian.Cell
}

func (f formulaField) Name() string {
	if f.skewCell != nil {
		return fmt.Sprintf("%s, unit %v, lattice %v", f.text, f.unit, vectorsOf(*f.skewCell))
	}
	return fmt.Sprintf("%s, unit %v, periods %v", f.text, f.unit, f.periods)
}

func (f formulaField) At(position []float64) float64 {
	var coordinates [3]float64
	copy(coordinates[:], position)
	if f.skewCell != nil {
		wrapInLattice(coordinates[:len(position)], *f.skewCell)
	}
	for axis, x := range coordinates[:len(position)] {
		if f.periods != nil {
			x = max(x-f.periods[axis]*math.Floor(x/f.periods[axis]+faceSlack), 0)
		}
		coordinates[axis] = x / f.unit
	}
	return f.formula.At(coordinates[:])
}

// readFormula reads potential.formula.
func (d *Deck) readFormula(cell *unitCell) (err error) {
	given, ok := d.source.section["potential.formula"]
	if !ok {
		return nil
	}
	field := formulaField{text: given.value.(string), unit: d.unit}
	switch {
	case array.Size(d.repeat) == 1:
	case cell.Lattice != nil:
		field.skewCell = new(cell.Cell())
	default:
		field.periods = cell.Lengths
	}
	field.formula, err = formula.Parse(field.text, len(d.repeat), given.at)
	d.Problem.Model.Field = field
	return err
}

// checkFormula refuses, at its line, a formula that is not finite on the given or the chosen grid.
func (d *Deck) checkFormula(*unitCell) error {
	if d.Problem.Model.Field == nil {
		return nil
	}
	_, err := scf.Resolve(d.Problem)
	if fault, ok := errors.AsType[*scf.SettingError](err); ok && fault.Key == "potential.formula" {
		return d.source.placeOf(fault.Key).Errorf("%s", fault.Reason)
	}
	return nil
}
