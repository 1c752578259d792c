package inputs

import (
	"cmp"

	"github.com/gcalb/gcalb/hamiltonian"
)

// noFunctional is the deck's word for the zero value of hamiltonian.Functional.
const noFunctional = "hf"

// readFunctional settles model.functional, and the share of exact exchange that comes with it.
func (d *Deck) readFunctional(*unitCell) error {
	doc, model := d.source, &d.Problem.Model
	if !model.Interacting {
		return nil
	}
	usual := noFunctional
	if valueOf[string](doc.section, "model.kind") == kohnSham {
		usual = string(hamiltonian.PBE)
	}
	name := cmp.Or(valueOf[string](doc.section, "model.functional"), usual)
	d.implied["model.functional"] = name
	if name == noFunctional {
		return nil
	}
	model.Functional = hamiltonian.Functional(name)
	model.ExchangeFraction = model.Functional.ExactShare()
	if doc.has("model.exchange_fraction") {
		return doc.placeOf("model.exchange_fraction").Errorf(`%s fixes it at %g; omit the key, or use model.functional = "hf"`, name, model.ExchangeFraction)
	}
	if len(d.repeat) != 3 {
		return doc.placeOf("model.functional").Errorf(`%s needs a 3D cell, and this one is %dD; use "hf"`, name, len(d.repeat))
	}
	return nil
}
