package inputs

import (
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
)

// readKPoints reads the mesh, which is that of the repeated cell.
func (d *Deck) readKPoints(cell *unitCell) error {
	mesh, err := d.countsPerAxis("cell.kpoints", ones(len(d.repeat)))
	if err != nil || mesh == nil || array.Size(mesh) == 1 {
		return err
	}
	at := d.source.placeOf("cell.kpoints")
	switch {
	case cell.Isolated:
		return at.Errorf(`an isolated cell has no k-points; give a cell and cell.boundary = "periodic"`)
	case d.source.has("model.window"):
		return at.Errorf("k-points need model.states in place of model.window; or use cell.repeat")
	case array.Size(mesh) > maxKPoints:
		return at.Errorf("%s k-points are more than the limit of %d", phrase.Dimensions(mesh), maxKPoints)
	}
	d.Problem.Model.KPoints = mesh
	return nil
}

// mesh returns the k-points along each axis.
func (d *Deck) mesh() []int {
	if d.Problem.Model.KPoints == nil {
		return ones(len(d.repeat))
	}
	return d.Problem.Model.KPoints
}
