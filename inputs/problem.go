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
	if err := d.readKind(); err != nil {
		return err
	}
	cell, err := d.readUnitCell()
	if err != nil {
		return err
	}
	steps := []func(*unitCell) error{
		d.checkRepeat, d.readKPoints, d.readFunctional, d.readPlainKeys,
		d.readCentres, d.readGrid, d.readFormula, d.readKernelForm, d.checkCoulomb,
		d.readStates, d.readZeroMode, d.readElements, d.checkMethod, d.tile, d.centreStructure, d.fitCutoffToChosenBox, d.checkFormula,
	}
	for _, step := range steps {
		if err := step(cell); err != nil {
			return err
		}
	}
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

func (d *Deck) readKind() error {
	doc, problem := d.source, &d.Problem
	if len(doc.section)+len(doc.groups) == 0 {
		return source.Place{File: doc.name}.Errorf("the deck is empty; it needs at least cell.lengths and model.kind")
	}
	if !doc.has("model.kind") {
		return missing("model.kind", doc.placeOf("model.kind"))
	}
	problem.Model.Interacting = valueOf[string](doc.section, "model.kind") != linear
	return nil
}

// readPlainKeys copies the values that need no conversion, and reports the keys that are of no use.
func (d *Deck) readPlainKeys(*unitCell) error {
	doc, problem := d.source, &d.Problem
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
	case k.needs == images && problem.Model.Isolated:
		return "an isolated cell has no images and no zero mode"
	case k.needs == freeExchangeShare && problem.Model.Functional != "":
		return "model.functional fixes the share of exchange"
	case k.needs == exchange && problem.Model.Functional.ExactShare() == 0:
		return string(problem.Model.Functional) + " has no exact exchange"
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
	states := math.Ceil(float64(d.Problem.Model.States) / d.spins())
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
	case model.ExchangeFraction > 0 && model.Functional != "":
		return at.Errorf("lcalb cannot treat %s: its exact exchange %s; use gcalb", model.Functional, nonlocal)
	case model.ExchangeFraction > 0:
		return at.Errorf("lcalb cannot treat exchange: it %s; use gcalb, or model.exchange_fraction = 0", nonlocal)
	case model.Window != nil:
		return at.Errorf("lcalb serves no model.window, as its basis holds the lowest local states; use gcalb")
	}
	return nil
}
