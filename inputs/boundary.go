package inputs

import (
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

const (
	periodic = "periodic"
	isolated = "isolated"
)

// periodicKeys have a meaning only where there are images.
var periodicKeys = []string{"kernel.zero_mode", "kernel.neutralize"}

// readBoundary settles cell.boundary, and whether the engine is to choose the box.
func (d *Deck) readBoundary(cell *unitCell) error {
	doc := d.source
	hasAtoms := cell.file != nil || len(doc.groupsOf("atoms")) > 0
	boundary := valueOf[string](doc.section, "cell.boundary")
	// A deck that speaks of images outweighs its structure file.
	wantsImages := doc.has("cell.repeat") || slices.ContainsFunc(periodicKeys, doc.has)
	switch {
	case boundary != "":
	case cell.Lengths == nil && hasAtoms, cell.file != nil && cell.file.OpenAxes == 3 && !wantsImages:
		boundary = isolated
	default:
		boundary = periodic
	}
	d.implied["cell.boundary"] = boundary
	cell.Isolated = boundary == isolated
	d.Problem.Model.Isolated = cell.Isolated
	if cell.file != nil && cell.file.OpenAxes > 0 && !cell.Isolated {
		d.warnf(cell.file.Header, `pbc is ignored, as the cell is periodic along every axis; cell.boundary = "isolated" opens all three`)
	}
	switch {
	case cell.Lengths != nil:
		return nil
	case cell.file != nil && !cell.Isolated:
		return cell.file.Header.Errorf(`there is no Lattice="…" on this line and no cell.lengths in the deck; a periodic cell needs one`)
	case !cell.Isolated || !hasAtoms:
		return missing("cell.lengths", doc.placeOf("cell.lengths"))
	case !d.holdsOnlyAtoms():
		return doc.placeOf("cell.lengths").Errorf("missing; the box is chosen only for atoms alone, with no wells, nuclei or potential")
	}
	return nil
}

func (d *Deck) holdsOnlyAtoms() bool {
	doc := d.source
	return len(doc.groupsOf("atoms")) == len(doc.groups) && !doc.has("potential.file") && !doc.has("potential.formula")
}

// checkRepeat refuses copies of an isolated cell.
func (d *Deck) checkRepeat(cell *unitCell) error {
	if cell.Isolated && array.Size(d.repeat) > 1 {
		return d.source.placeOf("cell.repeat").Errorf(`an isolated cell has no copies; give cell.lengths and cell.boundary = "periodic"`)
	}
	return nil
}

// centreStructure puts the atoms of a structure file in the middle of an isolated box, if nothing in
// the deck has a position of its own. Such files are often centred on the origin, which is the box's corner.
func (d *Deck) centreStructure(cell *unitCell) {
	hasPositions := func(g group) bool { return g.has("atoms.positions") }
	if !cell.Isolated || cell.structure == nil || !d.holdsOnlyAtoms() || slices.ContainsFunc(d.source.groups, hasPositions) {
		return
	}
	for axis, length := range cell.Lengths {
		low, high := cell.structure[0].position[axis], cell.structure[0].position[axis]
		for _, s := range cell.structure {
			low, high = min(low, s.position[axis]), max(high, s.position[axis])
		}
		for _, s := range cell.structure {
			s.position[axis] += (length - low - high) / 2
		}
	}
}

// place wraps a site into a periodic cell, in place. An isolated cell must hold it as it is.
func (cell *unitCell) place(s site) error {
	if !cell.Isolated {
		wrap(s.position, cell.Lengths)
		return nil
	}
	for axis, length := range cell.Lengths {
		if x := s.position[axis]; x < 0 || x > length {
			return s.at.Errorf("%s = %.10g bohr lies outside the isolated cell, which runs from 0 to %.10g; move it, or enlarge cell.lengths",
				source.AxisNames[axis], x, length)
		}
	}
	return nil
}

// fitCutoffToChosenBox has the engine choose the box now, where cell.cutoff needs its sides.
func (d *Deck) fitCutoffToChosenBox(cell *unitCell) error {
	if cell.Lengths != nil || !d.source.has("cell.cutoff") {
		return nil
	}
	model := &d.Problem.Model
	resolved, err := scf.Resolve(scf.Problem{
		Model: *model, Projector: projector.Settings{Method: projector.Planewave, Accuracy: d.Problem.Projector.Accuracy},
	})
	if err != nil {
		return source.Place{File: d.source.name}.Errorf("%v", err)
	}
	model.Lengths, model.Ions = resolved.Model.Lengths, resolved.Model.Ions
	cell.Lengths = model.Lengths
	return d.readCutoff(cell)
}
