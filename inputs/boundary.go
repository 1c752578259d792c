package inputs

import (
	"cmp"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/projector"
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
	wantsImages := doc.has("cell.repeat") || doc.has("cell.kpoints") || slices.ContainsFunc(periodicKeys, doc.has)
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
	case cell.Isolated && cell.Lattice != nil:
		return doc.placeOf("cell.boundary").Errorf(`an isolated cell must be a box along x, y and z; give such a cell, or make this one "periodic"`)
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

// isFloating reports whether the atoms of a structure file are to be centred in an isolated box: they are
// if nothing in the deck has a position. Such files often lie about the origin, which is the box's corner.
func (d *Deck) isFloating(cell *unitCell) bool {
	return cell.Isolated && cell.structure != nil && d.holdsOnlyAtoms() && !slices.ContainsFunc(d.source.groups, group.hasCentres)
}

// centreStructure moves floating atoms so that the box which the engine would choose lies in the middle
// of the given one. A chosen box, given back as cell.lengths, thus repeats its run.
func (d *Deck) centreStructure(cell *unitCell) error {
	model := &d.Problem.Model
	if cell.Lengths == nil || !d.isFloating(cell) {
		return nil
	}
	chosen := model.InBox(d.boxAccuracy())
	model.Ions = chosen.Ions
	for i, ion := range model.Ions {
		for axis, length := range cell.Lengths {
			ion.Position[axis] += (length - chosen.Lengths[axis]) / 2
		}
		if err := cell.place(site{position: ion.Position, at: cell.structure[i].at}); err != nil {
			return err
		}
	}
	return nil
}

// place wraps a site into a periodic cell, in place. An isolated cell must hold it as it is.
func (cell *unitCell) place(s site) error {
	if cell.Lattice != nil {
		wrapInLattice(s.position, cell.Cell())
		return nil
	}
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
	*model = model.InBox(d.boxAccuracy())
	cell.Lengths = model.Lengths
	return d.readCutoff(cell)
}

// boxAccuracy is the accuracy for which the engine chooses a box.
func (d *Deck) boxAccuracy() float64 {
	return cmp.Or(d.Problem.Projector.Accuracy, projector.AtomAccuracy)
}
