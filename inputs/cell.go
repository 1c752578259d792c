package inputs

import (
	"iter"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/potential"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/xyz"
	"github.com/gcalb/gcalb/internal/fft"
)

// unitCell is the deck's cell before cell.repeat, in bohr. Of the model it uses the lengths, wells,
// ions, and the potential with its grid.
type unitCell struct {
	hamiltonian.Model
	// unit is the deck's unit of length in bohr.
	unit float64
	// structure holds the atoms of structure.file.
	structure []site
}

// readUnitCell reads the sides, from the deck or the structure file, and cell.repeat.
func (d *Deck) readUnitCell() (*unitCell, error) {
	doc := d.source
	cell := &unitCell{unit: 1}
	if valueOf[string](doc.section, "cell.units") == "angstrom" {
		cell.unit = source.BohrPerAngstrom
	}
	cell.Lengths = scaled(valueOf[[]float64](doc.section, "cell.lengths"), cell.unit)
	if err := d.readStructure(cell); err != nil {
		return nil, err
	}
	if len(cell.Lengths) == 0 {
		return nil, missing("cell.lengths", doc.placeOf("cell.lengths"))
	}
	d.repeat = ones(len(cell.Lengths))
	if repeat, err := d.countsPerAxis("cell.repeat", d.repeat); err != nil {
		return nil, err
	} else if repeat != nil {
		d.repeat = repeat
	}
	for axis, length := range cell.Lengths {
		d.Problem.Model.Lengths = append(d.Problem.Model.Lengths, length*float64(d.repeat[axis]))
	}
	return cell, nil
}

// readStructure reads structure.file, whose lattice stands for cell.lengths.
func (d *Deck) readStructure(cell *unitCell) error {
	given, ok := d.source.section["structure.file"]
	if !ok {
		return nil
	}
	data, at, err := d.source.readSideFile(given, maxTextBytes)
	if err != nil {
		return err
	}
	file, err := xyz.Read(data, at)
	if err != nil {
		return err
	}
	for _, atom := range file.Atoms {
		cell.structure = append(cell.structure, site{position: atom.Position, at: atom.At, element: atom.Element})
	}
	if file.Open {
		d.warnf(file.Header, "pbc is ignored, as the cell is periodic along every axis")
	}
	// Six significant digits are common in XYZ files.
	agree := func(a, b float64) bool { return math.Abs(a-b) <= 1e-5*a }
	switch {
	case len(cell.Lengths) == 0 && file.Lengths == nil:
		return file.Header.Errorf(`there is no Lattice="…" on this line and no cell.lengths in the deck; give one`)
	case len(cell.Lengths) == 0:
		cell.Lengths = file.Lengths
		d.implied["cell.lengths"] = scaled(file.Lengths, 1/cell.unit)
	case file.Lengths != nil && !slices.EqualFunc(file.Lengths, cell.Lengths, agree):
		return d.source.placeOf("cell.lengths").Errorf("differs from the Lattice in %s, which is %s %s; give one of the two",
			at.File, phrase.Dimensions(scaled(file.Lengths, 1/cell.unit)), valueOf[string](d.source.section, "cell.units"))
	}
	return nil
}

// readCutoff sets the least grid of fast sizes that holds every planewave with c|G|² up to cell.cutoff.
func (d *Deck) readCutoff(cell *unitCell) error {
	at, model := d.source.placeOf("cell.cutoff"), &d.Problem.Model
	for _, other := range []string{"cell.grid", "potential.file"} {
		if d.source.has(other) {
			return at.Errorf("%s also sets the grid; give one of the two", other)
		}
	}
	wave := math.Sqrt(valueOf[float64](d.source.section, "cell.cutoff") / model.Kinetic)
	for axis, copies := range d.repeat {
		points := math.Floor(cell.Cell().PointsFor(axis, wave)) + 1
		if points*float64(copies) > maxGridPoints {
			return at.Errorf("it needs more points than the limit of %d; it is in hartree", maxGridPoints)
		}
		model.Grid = append(model.Grid, copies*fft.GoodSize(int(points)))
	}
	if array.Size(model.Grid) > maxGridPoints {
		return at.Errorf("it needs %s points, more than the limit of %d; it is in hartree", phrase.Dimensions(model.Grid), maxGridPoints)
	}
	return nil
}

// readGrid reads cell.cutoff, cell.grid and potential.file, each of which fixes the grid.
func (d *Deck) readGrid(cell *unitCell) (err error) {
	if d.source.has("cell.cutoff") {
		return d.readCutoff(cell)
	}
	model := &d.Problem.Model
	if model.Grid, err = d.countsPerAxis("cell.grid", d.repeat); err != nil {
		return err
	}
	if array.Size(model.Grid) > maxGridPoints {
		return d.source.placeOf("cell.grid").Errorf("%s points%s are more than the limit of %d",
			phrase.Dimensions(model.Grid), d.afterRepeat(), maxGridPoints)
	}
	given, ok := d.source.section["potential.file"]
	if !ok {
		return nil
	}
	data, at, err := d.source.readSideFile(given, maxTableBytes)
	if err != nil {
		return err
	}
	want := potential.Layout{Lengths: scaled(cell.Lengths, 1/cell.unit)}
	for axis, points := range model.Grid {
		if points%d.repeat[axis] != 0 {
			return d.source.placeOf("cell.grid").Errorf("it must be whole where there is a potential.file")
		}
		want.Grid = append(want.Grid, points/d.repeat[axis])
	}
	if cell.Grid, cell.Potential, err = potential.Read(data, want, at); err != nil {
		return err
	}
	if points := array.Size(cell.Grid) * array.Size(d.repeat); points > potential.MaxPoints {
		return given.at.Errorf("%.10g points%s are more than the limit of %d for a table", points, d.afterRepeat(), potential.MaxPoints)
	}
	model.Grid = make([]int, len(cell.Grid))
	for axis, points := range cell.Grid {
		model.Grid[axis] = points * d.repeat[axis]
	}
	return nil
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

// axisMismatch reports a list whose length is not the cell's dimension. A decimal comma in either would explain it.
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

// tile fills the model with copies of the cell's contents. The copies of one centre are consecutive, in C order.
func (cell *unitCell) tile(repeat []int, model *hamiltonian.Model) {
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
	if model.Potential = cell.Potential; cell.Potential == nil || array.Size(repeat) == 1 {
		return
	}
	model.Potential = make([]float64, 0, int(array.Size(model.Grid)))
	for index := range array.Indices(model.Grid) {
		offset := 0
		for axis, i := range index {
			offset = offset*cell.Grid[axis] + i%cell.Grid[axis]
		}
		model.Potential = append(model.Potential, cell.Potential[offset])
	}
}

func (cell *unitCell) copiesOf(position []float64, repeat []int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		for index := range array.Indices(repeat) {
			moved := slices.Clone(position)
			for axis, i := range index {
				moved[axis] += float64(i) * cell.Lengths[axis]
			}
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
