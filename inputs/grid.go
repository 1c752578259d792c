package inputs

import (
	"math"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/potential"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/internal/fft"
)

// readCutoff sets the least grid of fast sizes that holds every planewave with c|G|² up to cell.cutoff.
func (d *Deck) readCutoff(cell *unitCell) error {
	at, model := d.source.placeOf("cell.cutoff"), &d.Problem.Model
	for _, other := range []string{"cell.grid", "potential.file"} {
		if d.source.has(other) {
			return at.Errorf("%s also sets the grid; give one of the two", other)
		}
	}
	if cell.Lengths == nil {
		return nil // fitCutoffToChosenBox comes back once there is a box.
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
	want := potential.Layout{Lengths: scaled(cell.Lengths, 1/d.unit)}
	if cell.Lattice != nil {
		want.Lattice = scaledRows(cell.Lattice, 1/d.unit)
	}
	for axis, points := range model.Grid {
		if points%d.repeat[axis] != 0 {
			return d.source.placeOf("cell.grid").Errorf("it must be whole where there is a potential.file")
		}
		want.Grid = append(want.Grid, points/d.repeat[axis])
	}
	table, err := potential.Read(data, want, at)
	if err != nil {
		return err
	}
	cell.Grid, cell.Potential = table.Grid, table.Values
	if axis, found := table.RepeatedEnd(); found {
		d.warnf(at, "the last values along %s equal the first; point i lies at i·L/N, so leave the far face out, "+
			"as linspace(0, L, n, endpoint=False) does", source.AxisNames[axis])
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
