package inputs

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/xyz"
)

// unitCell is the deck's cell before cell.repeat, in bohr. Of the model it uses the lengths, lattice, wells,
// ions, and the potential with its grid. The lengths are nil if the engine is to choose the box.
type unitCell struct {
	hamiltonian.Model
	// file is nil without a structure.file.
	file *xyz.Structure
	// structure holds the atoms of structure.file.
	structure []site
	// given holds a site for each of Ions.
	given []Site
}

// readUnitCell reads the lattice, from the deck or the structure file, and cell.repeat.
func (d *Deck) readUnitCell() (*unitCell, error) {
	doc := d.source
	cell := &unitCell{}
	d.unit = 1
	if valueOf[string](doc.section, "cell.units") == "angstrom" {
		d.unit = source.BohrPerAngstrom
	}
	if err := d.readLattice(cell); err != nil {
		return nil, err
	}
	if err := d.readStructure(cell); err != nil {
		return nil, err
	}
	if err := d.readBoundary(cell); err != nil {
		return nil, err
	}
	// Only atoms come without lengths, and they are 3D.
	d.repeat = ones(cmp.Or(len(cell.Lengths), 3))
	if repeat, err := d.countsPerAxis("cell.repeat", d.repeat); err != nil {
		return nil, err
	} else if repeat != nil {
		d.repeat = repeat
	}
	if cell.Lengths != nil {
		setLattice(&d.Problem.Model, vectorsOf(cell.Cell().Stretched(reals(d.repeat))))
	}
	return cell, nil
}

// countsPerAxis returns a key's count on each axis times that axis's copies, or nil if the key is absent.
func (d *Deck) countsPerAxis(key string, copies []int) ([]int, error) {
	given, ok := d.source.section[key]
	if !ok {
		return nil, nil
	}
	written := given.value.(axisCounts)
	if written.bare {
		written.counts = slices.Repeat(written.counts, len(copies))
	}
	if len(written.counts) != len(copies) {
		return nil, d.axisMismatch(given, "the list has "+phrase.Counted(len(written.counts), "number", "numbers"))
	}
	counts := make([]int, len(copies))
	for axis, count := range written.counts {
		total, err := d.scaleCount(count, float64(copies[axis]), given.at)
		if err != nil {
			return nil, err
		}
		counts[axis] = int(total)
	}
	return counts, nil
}

// axisMismatch reports a list whose length is not the cell's dimension. A decimal comma in the list,
// or in cell.lengths, would explain it.
func (d *Deck) axisMismatch(given entry, found string) error {
	if given.commaAdvice == "" {
		given.commaAdvice = d.source.section["cell.lengths"].commaAdvice
	}
	return given.errorf("%s, but the cell has %s", found, phrase.Counted(len(d.repeat), "axis", "axes"))
}

// scaleCount returns a count for several copies of the cell, which must be whole.
func (d *Deck) scaleCount(count, copies float64, at source.Place) (float64, error) {
	total, isWhole := nearestWhole(count * copies)
	if !isWhole {
		return 0, at.Errorf("%.10g%s is not allowed; it must be a whole number", count*copies, d.afterRepeat())
	}
	return total, nil
}

// nearestWhole rounds x, and reports whether it was a positive whole number but for round-off.
func nearestWhole(x float64) (float64, bool) {
	rounded := math.Round(x)
	return rounded, rounded >= 1 && math.Abs(x-rounded) <= 1e-11*rounded
}

// afterRepeat qualifies a count in a message, where it is not the one that the deck shows.
func (d *Deck) afterRepeat() string {
	if array.Size(d.repeat) > 1 {
		return " (after cell.repeat)"
	}
	return ""
}

// tile fills the model with copies of the cell's contents. Those of one centre are consecutive,
// in C order.
func (d *Deck) tile(cell *unitCell) error {
	repeat, model := d.repeat, &d.Problem.Model
	for _, well := range cell.Wells {
		for well.Position = range cell.copiesOf(well.Position, repeat) {
			model.Wells = append(model.Wells, well)
		}
	}
	for _, ion := range cell.Ions {
		for ion.Position = range cell.copiesOf(ion.Position, repeat) {
			model.Ions = append(model.Ions, ion)
		}
	}
	for _, given := range cell.given {
		for given.Position = range cell.copiesOf(given.Position, repeat) {
			d.Sites = append(d.Sites, given)
		}
	}
	if model.Potential = cell.Potential; cell.Potential == nil || array.Size(repeat) == 1 {
		return nil
	}
	model.Potential = make([]float64, 0, int(array.Size(model.Grid)))
	for index := range array.Indices(model.Grid) {
		offset := 0
		for axis, i := range index {
			offset = offset*cell.Grid[axis] + i%cell.Grid[axis]
		}
		model.Potential = append(model.Potential, cell.Potential[offset])
	}
	return nil
}

func (cell *unitCell) copiesOf(position []float64, repeat []int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		lattice := cell.Cell()
		for index := range array.Indices(repeat) {
			moved := slices.Clone(position)
			translate(moved, lattice, reals(index))
			if !yield(moved) {
				return
			}
		}
	}
}

func scaled(values []float64, factor float64) []float64 {
	result := slices.Clone(values)
	for i := range result {
		result[i] *= factor
	}
	return result
}

func ones(n int) []int { return slices.Repeat([]int{1}, n) }
