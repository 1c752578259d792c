package inputs

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// countKeys are the ways to say which states are filled.
var countKeys = []string{"model.states", "model.electrons", "model.charge", "model.window"}

// readStates settles the spin, the occupation, and the window or the number of states.
func (d *Deck) readStates(cell *unitCell) error {
	doc, model := d.source, &d.Problem.Model
	if doc.has("model.window") && model.Interacting {
		return doc.placeOf("model.window").Errorf(`a window needs model.kind = "linear": Hartree-Fock fills the lowest model.states`)
	}
	given := slices.DeleteFunc(slices.Clone(countKeys), func(key string) bool { return !doc.has(key) })
	if len(given) > 1 {
		at := doc.placeOf(given[1])
		return at.Errorf("%s is given too (%s); give one of the two", given[0], doc.placeOf(given[0]).SeenFrom(at))
	}
	if err := d.readSpin(cell); err != nil {
		return err
	}
	if doc.has("model.window") {
		return d.readWindow()
	}
	key := cmp.Or(append(given, "model.states")...)
	electrons, err := d.countElectrons(cell, key)
	if err != nil {
		return err
	}
	if err := d.openOddShell(cell, electrons); err != nil {
		return err
	}
	states, at := math.Ceil(electrons/float64(model.Occupation)), doc.placeOf(key)
	if states > maxStates {
		return at.Errorf("%.10g states%s are more than the limit of %d", states, d.afterRepeat(), maxStates)
	}
	if model.Grid != nil && states > d.capacity() {
		return at.Errorf("%.0f states%s are more than the %.0f points of cell.grid", states, d.afterRepeat(), array.Size(model.Grid))
	}
	model.States = int(states)
	d.warnOfCharge(cell, key, electrons)
	return d.readMagnetization(cell)
}

// spins is the number of channels that share model.states.
func (d *Deck) spins() float64 {
	if d.Problem.Model.Unrestricted {
		return 2
	}
	return 1
}

// capacity is the most states that the grid holds.
func (d *Deck) capacity() float64 { return d.spins() * array.Size(d.Problem.Model.Grid) }

func (d *Deck) readWindow() error {
	if d.Problem.Model.EmptyStates > 0 {
		return d.source.placeOf("model.empty_states").Errorf("it needs model.states; to see more levels of model.window, widen that")
	}
	d.Problem.Model.Window = slices.Clone(valueOf[[]float64](d.source.section, "model.window"))
	return nil
}

// ionicCharge is that of the repeated cell.
func (d *Deck) ionicCharge(cell *unitCell) float64 {
	charge := 0.0
	for _, ion := range cell.Ions {
		charge += ion.Charge
	}
	return charge * array.Size(d.repeat)
}

// countElectrons returns the electrons of the repeated cell: by the key if it is given, or else by the
// charge in the structure file, or else those that make the cell neutral.
func (d *Deck) countElectrons(cell *unitCell, key string) (float64, error) {
	doc, copies := d.source, array.Size(d.repeat)
	at := doc.placeOf(key)
	switch {
	case key == "model.electrons":
		return d.scaleCount(valueOf[float64](doc.section, key), copies, at)
	case key == "model.charge" && len(cell.Ions) == 0:
		return 0, at.Errorf("a charge needs nuclei or atoms to count from; give model.electrons")
	case key == "model.charge":
		return d.electronsAtCharge(cell, valueOf[float64](doc.section, key), at)
	case doc.has(key):
		states, err := d.scaleCount(valueOf[float64](doc.section, key), copies, at)
		return states * float64(d.Problem.Model.Occupation), err
	case !d.Problem.Model.Interacting:
		return 0, at.Errorf("missing; a linear model needs the number of states, or model.window")
	case len(cell.Ions) == 0:
		return 0, at.Errorf("missing; without nuclei or atoms there is no neutral count to default to; give it, or model.electrons")
	case cell.file != nil && cell.file.Charge != nil:
		return d.electronsAtCharge(cell, *cell.file.Charge, cell.file.Header)
	}
	electrons, isWhole := nearestWhole(d.ionicCharge(cell))
	if !isWhole {
		return 0, at.Errorf("missing, and no whole number of electrons cancels the ions' charge of %.10g; give it", d.ionicCharge(cell))
	}
	return electrons, nil
}

func (d *Deck) electronsAtCharge(cell *unitCell, charge float64, at source.Place) (float64, error) {
	left := d.ionicCharge(cell) - charge*array.Size(d.repeat)
	electrons, isWhole := nearestWhole(left)
	if !isWhole {
		return 0, at.Errorf("a charge of %.10g leaves %.10g electrons%s; they must be a whole number, and at least 1", charge, left, d.afterRepeat())
	}
	return electrons, nil
}

// warnOfCharge reports a count that overrules the structure file, or that charges a periodic cell
// without saying so.
func (d *Deck) warnOfCharge(cell *unitCell, key string, electrons float64) {
	const neutralWithin = 1e-6
	if !d.source.has(key) || len(cell.Ions) == 0 {
		return
	}
	at, ions := d.source.placeOf(key), d.ionicCharge(cell)
	charge := (ions - electrons) / array.Size(d.repeat)
	switch {
	case cell.file != nil && cell.file.Charge != nil:
		if math.Abs(charge-*cell.file.Charge) > neutralWithin {
			d.warnf(at, "the deck's charge of %.10g replaces the %.10g of %s", charge, *cell.file.Charge, cell.file.Header.SeenFrom(at))
		}
	case key != "model.charge" && !cell.Isolated && !d.Problem.Model.Kernel.Neutralize && math.Abs(ions-electrons) > neutralWithin:
		d.warnf(at, "%.10g electrons on ions of charge %.10g leave the cell charged; omit the key for a neutral cell", electrons, ions)
	}
}
