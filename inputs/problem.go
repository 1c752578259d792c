package inputs

import (
	"cmp"
	"math"
	"reflect"
	"regexp"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// build makes the problem from the document, with the checks that involve several keys.
// Every size meets its limit before the cell is tiled.
func (d *Deck) build() error {
	d.readTitle()
	if err := d.readPlainKeys(); err != nil {
		return err
	}
	cell, err := d.readUnitCell()
	if err != nil {
		return err
	}
	steps := []func(*unitCell) error{
		d.readCentres, d.readGrid, d.checkAtoms, d.readStates, d.readZeroMode, d.readElements, d.checkMethod,
	}
	for _, step := range steps {
		if err := step(cell); err != nil {
			return err
		}
	}
	cell.tile(d.repeat, &d.Problem.Model)
	d.warnOfDroppedZeroMode()
	return nil
}

// otherCodePage is how Cyrillic, Greek or East Asian text looks when read as Windows-1252.
var otherCodePage = regexp.MustCompile(`[^[:ascii:]]{4}`)

func (d *Deck) readTitle() {
	d.Title = phrase.Plain(valueOf[string](d.source.section, "title"))
	if at := d.source.placeOf("title"); d.source.guessedEncoding && at.Line > 0 && otherCodePage.MatchString(d.Title) {
		d.warnf(at, "read as Windows-1252, which looks wrong; save the deck as UTF-8")
	}
}

// readPlainKeys copies the values that need no conversion, and reports the keys that are of no use.
func (d *Deck) readPlainKeys() error {
	doc, problem := d.source, &d.Problem
	if len(doc.section)+len(doc.groups) == 0 {
		return source.Place{File: doc.name}.Errorf("the deck is empty; it needs at least cell.lengths and model.kind")
	}
	if !doc.has("model.kind") {
		return missing("model.kind", doc.placeOf("model.kind"))
	}
	problem.Model.Interacting = valueOf[string](doc.section, "model.kind") == hartreeFock
	// In the table's order, exchange_fraction and method come before the keys that they make useless.
	var otherMethods []string
	for _, k := range keys {
		given, isGiven := doc.section[k.name]
		switch reason := k.uselessTo(problem); {
		case reason != "":
			if isGiven {
				d.warnf(given.at, "ignored, as %s", reason)
			}
		case !k.serves(problem):
			if isGiven {
				otherMethods = append(otherMethods, k.name)
			}
		case k.field != nil && isGiven:
			assign(k.field(problem), given.value)
		case k.field != nil && k.fallback != nil:
			assign(k.field(problem), k.fallback)
		}
	}
	if len(otherMethods) > 0 {
		d.MethodWarning = "the " + string(methodOf(problem)) + " method does not use " + phrase.Enumerate(otherMethods, "or")
	}
	return nil
}

func missing(key string, at source.Place) error {
	return at.WithKey(key).Errorf("missing; it must be %s", keyNamed(key).domain.allowed)
}

// uselessTo says why the problem's model cannot use the key. It is empty if the model can.
func (k *key) uselessTo(problem *scf.Problem) string {
	switch {
	case k.needs != 0 && !problem.Model.Interacting:
		return "a linear model has no interaction, no temperature and no SCF"
	case k.needs == exchange && problem.Model.ExchangeFraction == 0:
		return "there is no exchange with model.exchange_fraction = 0"
	}
	return ""
}

// serves reports whether the problem's method uses the key.
func (k *key) serves(problem *scf.Problem) bool {
	return k.methods == nil || slices.Contains(k.methods, methodOf(problem))
}

func methodOf(problem *scf.Problem) projector.Method {
	return cmp.Or(problem.Projector.Method, projector.GCALB)
}

// assign stores a value through a pointer to a field of a convertible type, or to an optional field.
func assign(pointer, value any) {
	field := reflect.ValueOf(pointer).Elem()
	if field.Kind() == reflect.Pointer {
		field.Set(reflect.New(field.Type().Elem()))
		field = field.Elem()
	}
	field.Set(reflect.ValueOf(value).Convert(field.Type()))
}

// checkAtoms holds atoms to the interaction that their pseudopotentials were made for.
func (d *Deck) checkAtoms(cell *unitCell) error {
	kernel := d.Problem.Model.Kernel
	switch {
	case !cell.HasAtoms():
		return nil
	case kernel.Mu != 0:
		return d.source.placeOf("kernel.mu").Errorf("atoms need the plain Coulomb kernel: it must be 0")
	case kernel.Epsilon0 != 1:
		return d.source.placeOf("kernel.epsilon0").Errorf("atoms need the plain Coulomb kernel: it must be 1")
	}
	return nil
}

// readStates settles the occupation, and the window or the number of states.
func (d *Deck) readStates(cell *unitCell) error {
	doc, model := d.source, &d.Problem.Model
	if model.Occupation == 0 {
		model.Occupation = 1
		if cell.HasAtoms() {
			model.Occupation = 2
		}
	}
	if window, given := doc.section["model.window"]; given {
		if model.Interacting {
			return window.at.Errorf(`a window needs model.kind = "linear": Hartree-Fock fills the lowest model.states`)
		}
		if doc.has("model.states") {
			return window.at.Errorf("model.states is given too (%s); give one of the two",
				doc.placeOf("model.states").SeenFrom(window.at))
		}
		model.Window = slices.Clone(window.value.([]float64))
		return nil
	}
	states, err := d.countStates(cell)
	if err != nil {
		return err
	}
	at := doc.placeOf("model.states")
	if states > maxStates {
		return at.Errorf("%.10g states%s are more than the limit of %d", states, d.afterRepeat(), maxStates)
	}
	if model.Grid != nil && states > array.Size(model.Grid) {
		return at.Errorf("%.0f states%s are more than the %.0f points of cell.grid", states, d.afterRepeat(), array.Size(model.Grid))
	}
	model.States = int(states)
	return nil
}

// countStates returns the states of the repeated cell: those given, or else those that make it neutral.
func (d *Deck) countStates(cell *unitCell) (float64, error) {
	at, occupation := d.source.placeOf("model.states"), float64(d.Problem.Model.Occupation)
	charge := 0.0
	for _, ion := range cell.Ions {
		charge += ion.Charge
	}
	charge *= array.Size(d.repeat)
	if given, ok := d.source.section["model.states"]; ok {
		states, err := d.scaleCount(given.value.(float64), array.Size(d.repeat), at)
		if err == nil && len(cell.Ions) > 0 && !d.Problem.Model.Kernel.Neutralize && math.Abs(charge-occupation*states) > 1e-6 {
			d.warnf(at, "%.10g electrons on ions of charge %.10g leave the cell charged; omit the key for a neutral cell",
				occupation*states, charge)
		}
		return states, err
	}
	electrons, isWhole := nearestWhole(charge)
	switch {
	case !d.Problem.Model.Interacting:
		return 0, at.Errorf("missing; a linear model needs the number of states, or model.window")
	case len(cell.Ions) == 0:
		return 0, at.Errorf("missing; without nuclei or atoms there is no neutral count to default to")
	case !isWhole:
		return 0, at.Errorf("missing, and no whole number of electrons cancels the ions' charge of %.10g; give it", charge)
	case math.Mod(electrons, occupation) != 0:
		return 0, d.source.placeOf("model.occupation").Errorf(
			"an odd electron count, %.0f, cannot fill closed shells of 2, and open shells are not supported; "+
				"double the cell with cell.repeat, or give model.states for a charged cell", electrons)
	}
	return electrons / occupation, nil
}

// readZeroMode turns kernel.zero_mode into K̂(0).
func (d *Deck) readZeroMode(*unitCell) error {
	model, at := &d.Problem.Model, d.source.placeOf("kernel.zero_mode")
	if !model.Interacting {
		return nil
	}
	kernel := &model.Kernel
	mode := d.source.section["kernel.zero_mode"].value
	if mode == nil {
		mode = "exact"
		if kernel.Mu == 0 {
			mode = "drop"
		}
		d.implied["kernel.zero_mode"] = mode
	}
	switch mode {
	case "drop":
	case "exact":
		if kernel.ZeroMode = kernel.ExactZeroMode(); kernel.ZeroMode > source.MaxMagnitude*source.MaxMagnitude {
			return at.Errorf(`"exact" is 4π/(ε0 μ²), which diverges at kernel.mu = %v; use "drop", "madelung" (3D) or a number`, kernel.Mu)
		}
	case "madelung":
		if len(model.Lengths) != 3 || kernel.Mu != 0 {
			return at.Errorf(`"madelung" needs a 3D cell and kernel.mu = 0; use "exact", "drop" or a number`)
		}
		if slices.Max(model.Lengths) > maxMadelungAspect*slices.Min(model.Lengths) {
			return at.Errorf(`"madelung" needs sides within a factor of %g of each other`, maxMadelungAspect)
		}
		kernel.ZeroMode = kernel.MadelungZeroMode(model.Lengths)
	default:
		kernel.ZeroMode = mode.(float64)
	}
	return nil
}

// warnOfDroppedZeroMode gives the size of what the default leaves out of a 3D Coulomb model: without
// the Madelung term each electron's exchange hole, and any net charge, feels its own images.
func (d *Deck) warnOfDroppedZeroMode() {
	model := d.Problem.Model
	if !model.Interacting || d.source.has("kernel.zero_mode") || len(model.Lengths) != 3 || !model.Kernel.IsCoulomb() ||
		slices.Max(model.Lengths) > maxMadelungAspect*slices.Min(model.Lengths) {
		return
	}
	charges := -model.ExchangeFraction * float64(model.Occupation*model.States)
	if !model.Kernel.Neutralize {
		charges += model.NetCharge() * model.NetCharge()
	}
	if change := charges / 2 * model.Kernel.MadelungZeroMode(model.Lengths) / model.Cell().Volume; change != 0 {
		d.warnf(d.source.placeOf("kernel.zero_mode"), `not given, so it is dropped; "madelung" would change the total by %+.3g hartree, `+
			`towards that of a free molecule or an endless crystal. Set it to "madelung", or to "drop" to keep this`, change)
	}
}

// readElements reads the mesh of the discontinuous Galerkin methods.
func (d *Deck) readElements(*unitCell) (err error) {
	settings := &d.Problem.Projector
	if methodOf(&d.Problem) == projector.Planewave {
		return nil
	}
	if settings.LGLPoints, err = d.countsPerAxis("projector.lgl_points", ones(len(d.repeat))); err != nil {
		return err
	}
	if settings.Elements, err = d.countsPerAxis("projector.elements", d.repeat); err != nil || settings.Elements == nil {
		return err
	}
	elements := array.Size(settings.Elements)
	if elements > maxElements {
		return d.source.placeOf("projector.elements").Errorf("%s elements%s are more than the limit of %d",
			phrase.Dimensions(settings.Elements), d.afterRepeat(), maxElements)
	}
	states := float64(d.Problem.Model.States)
	if basis := elements * float64(settings.BasisPerElement); basis > 0 && basis < states {
		return d.source.placeOf("projector.basis_per_element").Errorf(
			"%.0f elements × %d give %.0f basis functions, fewer than the %.0f states; it must be at least %.0f",
			elements, settings.BasisPerElement, basis, states, math.Ceil(states/elements))
	}
	return nil
}

// checkMethod refuses what the locally constructed basis cannot do.
func (d *Deck) checkMethod(cell *unitCell) error {
	const nonlocal = "is nonlocal, and there is no consistent way to cut a nonlocal operator down to an extended element"
	model, at := d.Problem.Model, d.source.placeOf("projector.method")
	switch {
	case d.Problem.Projector.Method != projector.LCALB:
		return nil
	case cell.HasAtoms():
		return at.Errorf("lcalb cannot treat atoms: a pseudopotential %s; use gcalb", nonlocal)
	case model.ExchangeFraction > 0:
		return at.Errorf("lcalb cannot treat exchange: it %s; use gcalb, or model.exchange_fraction = 0", nonlocal)
	case model.Window != nil:
		return at.Errorf("lcalb serves no model.window, as its basis holds the lowest local states; use gcalb")
	}
	return nil
}
