package inputs

import (
	"cmp"
	"math"

	"github.com/gcalb/gcalb/inputs/internal/array"
)

const (
	restricted   = "restricted"
	unrestricted = "unrestricted"
)

// readSpin settles the spin and the occupation, as far as they do not follow from an odd count.
func (d *Deck) readSpin(cell *unitCell) error {
	doc, model := d.source, &d.Problem.Model
	spin := valueOf[string](doc.section, "model.spin")
	switch {
	case !model.Interacting:
	case spin == restricted && doc.has("model.magnetization"):
		return doc.placeOf("model.magnetization").Errorf(`a magnetization needs model.spin = "unrestricted"`)
	case spin == unrestricted, doc.has("model.magnetization"):
		model.Unrestricted = true
	case cell.file == nil || !cell.file.Polarized:
	case d.leavesSpinOpen():
		model.Unrestricted = true
	default:
		d.warnf(cell.file.Header, `the file's spin is ignored, as the deck fills restricted states; model.spin = "unrestricted" takes it`)
	}
	if model.Unrestricted && model.Occupation == 2 {
		return doc.placeOf("model.occupation").Errorf("an unrestricted state holds one electron; omit the key, and give model.electrons")
	}
	if cell.HasAtoms() && !model.Unrestricted {
		model.Occupation = cmp.Or(model.Occupation, 2)
	}
	model.Occupation = cmp.Or(model.Occupation, 1)
	return nil
}

// leavesSpinOpen reports whether the deck has no key whose meaning would change with the spin.
func (d *Deck) leavesSpinOpen() bool {
	return !d.source.has("model.spin") && !d.source.has("model.occupation") && !d.source.has("model.states")
}

// openOddShell makes atoms unrestricted if their electrons cannot pair. Closed shells that the deck
// asks for can share the odd one at a finite temperature.
func (d *Deck) openOddShell(cell *unitCell, electrons float64) error {
	model := &d.Problem.Model
	switch {
	case math.Mod(electrons, float64(model.Occupation)) == 0:
		return nil
	case cell.HasAtoms() && d.leavesSpinOpen():
		model.Unrestricted, model.Occupation = true, 1
		return nil
	case model.Interacting && model.Temperature > 0:
		model.OddElectrons = true
		return nil
	case !model.Interacting:
		return d.source.placeOf("model.occupation").Errorf("an odd electron count, %.0f, cannot fill closed shells of 2", electrons)
	}
	at := d.source.placeOf("model.occupation")
	if !d.source.has("model.occupation") {
		at = d.source.placeOf("model.spin")
	}
	return at.Errorf(`an odd electron count, %.0f, cannot fill closed shells of 2; give model.spin = "unrestricted" and no model.occupation, or a model.temperature`, electrons)
}

// readMagnetization takes N↑ - N↓ from the deck, or else from the structure file.
func (d *Deck) readMagnetization(cell *unitCell) error {
	model := &d.Problem.Model
	given, isGiven := d.source.section["model.magnetization"]
	inFile := cell.file != nil && cell.file.Magnetization != nil
	switch {
	case !model.Unrestricted, !isGiven && !inFile:
		return nil
	case !isGiven:
		given = entry{value: *cell.file.Magnetization, at: cell.file.Header}
	case inFile && given.value != *cell.file.Magnetization:
		d.warnf(given.at, "it replaces the %.10g of %s", *cell.file.Magnetization, cell.file.Header.SeenFrom(given.at))
	}
	total := given.value.(float64) * array.Size(d.repeat)
	// Adding one lets an empty channel pass as a positive whole number.
	if _, fits := nearestWhole((float64(model.States)-math.Abs(total))/2 + 1); !fits {
		return given.at.Errorf("an electron count of %d%s cannot have N↑ - N↓ = %.10g; model.magnetization must be one of %d, %d, … up to %d",
			model.States, d.afterRepeat(), total, model.States%2, model.States%2+2, model.States)
	}
	model.Magnetization = new(int(math.Round(total)))
	return nil
}
