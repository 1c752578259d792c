package inputs

import (
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

const (
	yukawa      = "yukawa"
	coulomb     = "coulomb"
	softCoulomb = "soft-coulomb"
)

// readKernelForm reads kernel.form and its parameters.
func (d *Deck) readKernelForm(*unitCell) error {
	doc, kernel, axes := d.source, &d.Problem.Model.Kernel, len(d.repeat)
	if !d.Problem.Model.Interacting {
		return nil
	}
	form := valueOf[string](doc.section, "kernel.form")
	if form != softCoulomb && doc.has("kernel.softening") {
		d.warnf(doc.placeOf("kernel.softening"), `ignored, as kernel.form is not "soft-coulomb"`)
	}
	switch {
	case form == yukawa:
	case kernel.Mu != 0:
		return doc.placeOf("kernel.mu").Errorf(`the %s kernel has no screening; omit the key, or use kernel.form = "yukawa"`, form)
	case form == softCoulomb:
		softening := valueOf[float64](doc.section, "kernel.softening")
		kernel.Form = hamiltonian.SoftCoulomb{Dimensions: axes, Softening: softening, Epsilon0: kernel.Epsilon0}
	case axes == 1:
		return doc.placeOf("kernel.form").Errorf(`1/r has no finite integral in 1D; use "soft-coulomb"`)
	case axes == 2:
		kernel.Form = hamiltonian.SoftCoulomb{Dimensions: axes, Epsilon0: kernel.Epsilon0}
	}
	return nil
}

// checkCoulomb holds atoms and functionals to the interaction that they were made for.
func (d *Deck) checkCoulomb(cell *unitCell) error {
	model, subject := d.Problem.Model, "atoms need"
	if !cell.HasAtoms() {
		subject = string(model.Functional) + " needs"
	}
	switch {
	case !cell.HasAtoms() && model.Functional == "":
		return nil
	case model.Kernel.Form != nil:
		return d.source.placeOf("kernel.form").Errorf(`%s the plain Coulomb kernel: it must be "coulomb"`, subject)
	case model.Kernel.Mu != 0:
		return d.source.placeOf("kernel.mu").Errorf("%s the plain Coulomb kernel: it must be 0", subject)
	case model.Kernel.Epsilon0 != 1:
		return d.source.placeOf("kernel.epsilon0").Errorf("%s the plain Coulomb kernel: it must be 1", subject)
	}
	return nil
}

// readZeroMode turns kernel.zero_mode into K̂(0).
func (d *Deck) readZeroMode(*unitCell) error {
	model, at := &d.Problem.Model, d.source.placeOf("kernel.zero_mode")
	if !model.Interacting || model.Isolated {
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
	if (mode == "exact" || mode == "madelung") && kernel.Form != nil {
		return at.Errorf(`this kernel.form diverges at G = 0 and has no Madelung term; use "drop" or a number`)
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
		if model.Functional == hamiltonian.HSE06 {
			return at.Errorf(`the screened exchange of hse06 is finite at G = 0 and has no Madelung term; omit the key`)
		}
		if d.aspect() > maxMadelungAspect {
			return at.Errorf(`"madelung" needs sides within a factor of %g of each other`, maxMadelungAspect)
		}
		kernel.ZeroMode = model.MadelungZeroMode()
	default:
		kernel.ZeroMode = mode.(float64)
	}
	return nil
}

// aspect is the longest side over the least height, of the supercell that the k-points stand for.
func (d *Deck) aspect() float64 {
	supercell := d.Problem.Model.Cell().Stretched(reals(d.mesh()))
	aspect := 0.0
	for axis := range supercell.Dimensions() {
		aspect = max(aspect, slices.Max(supercell.Lengths)/supercell.Height(axis))
	}
	return aspect
}

// warnOfDroppedZeroMode gives the size of what the default leaves out of a 3D Coulomb model: without
// the Madelung term each electron's exchange hole, and any net charge, feels its own images.
func (d *Deck) warnOfDroppedZeroMode() {
	model := d.Problem.Model
	if !model.Interacting || model.Isolated || d.source.has("kernel.zero_mode") || len(model.Lengths) != 3 || !model.Kernel.IsCoulomb() ||
		d.aspect() > maxMadelungAspect {
		return
	}
	if model.Functional != "" && model.Functional != hamiltonian.PBE0 {
		return // The others have no exact exchange at long range.
	}
	// Both terms are per cell, of a supercell that has one copy for each k-point.
	copies := array.Size(d.mesh())
	charges := -model.ExchangeFraction * model.Electrons()
	if !model.Kernel.Neutralize {
		charges += copies * model.NetCharge() * model.NetCharge()
	}
	if change := charges / 2 * model.MadelungZeroMode() / (copies * model.Cell().Volume); change != 0 {
		d.warnf(d.source.placeOf("kernel.zero_mode"), `not given, so it is dropped; "madelung" would change the total by %+.3g hartree, `+
			`towards that of a free molecule or an endless crystal. Set it to "madelung", or to "drop" to keep this`, change)
	}
}
