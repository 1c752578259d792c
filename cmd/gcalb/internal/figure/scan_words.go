package figure

import (
	"regexp"
	"strings"
)

var (
	coordinateKey = regexp.MustCompile(`^(\w+)\.(\d+)\.([xyz])$`)
	groupNumber   = regexp.MustCompile(`\.(\d+)\.`)
)

// inDeckUnits stands for cell.units.
const inDeckUnits = "length"

// keyWords names the keys that have a unit, or whose last word does not explain them.
var keyWords = map[string]struct{ name, unit string }{
	"cell.lengths":                {"cell size", inDeckUnits},
	"cell.lattice":                {"lattice vectors", inDeckUnits},
	"cell.grid":                   {"grid points per axis", ""},
	"cell.cutoff":                 {"kinetic energy cutoff", "hartree"},
	"cell.repeat":                 {"copies of the cell", ""},
	"cell.kpoints":                {"k-points per axis", ""},
	"model.charge":                {"net charge", "e"},
	"model.window":                {"energy window", "hartree"},
	"model.kinetic":               {"kinetic coefficient", "hartree bohr²"},
	"model.exchange_fraction":     {"exchange fraction α", ""},
	"model.temperature":           {"temperature", "hartree"},
	"kernel.form":                 {"interaction", ""},
	"kernel.softening":            {"softening length", "bohr"},
	"kernel.mu":                   {"screening μ", "1/bohr"},
	"kernel.epsilon0":             {"permittivity", ""},
	"wells.depth":                 {"well depth", "hartree"},
	"wells.sigma":                 {"well width", inDeckUnits},
	"wells.positions":             {"well positions", inDeckUnits},
	"nuclei.charge":               {"nuclear charge", "e"},
	"nuclei.sigma":                {"nuclear width", inDeckUnits},
	"nuclei.positions":            {"nuclear positions", inDeckUnits},
	"atoms.positions":             {"atomic positions", inDeckUnits},
	"projector.basis_per_element": {"basis functions per element", ""},
	"projector.elements":          {"elements per axis", ""},
	"projector.lgl_points":        {"quadrature points per axis", ""},
	"projector.gap":               {"width of the filter's edge", "hartree"},
	"projector.tolerance":         {"tolerance of the shifted solves", ""},
	"scf.tolerance":               {"self-consistency tolerance", ""},
	"scf.max_outer":               {"most outer steps", ""},
	"scf.max_inner":               {"most inner steps", ""},
	"mixing.beta":                 {"mixing step β", ""},
}

// wordsFor returns what a deck key stands for, and its unit if it has one.
func wordsFor(key, lengthUnit string) (name, unit string) {
	key = strings.ToLower(key)
	if parts := coordinateKey.FindStringSubmatch(key); parts != nil {
		return parts[3] + " of " + parts[1] + " " + parts[2], lengthUnit
	}
	words, known := keyWords[groupNumber.ReplaceAllString(key, ".")]
	if !known {
		words.name = strings.ReplaceAll(key[strings.LastIndex(key, ".")+1:], "_", " ")
	}
	if group := groupNumber.FindStringSubmatch(key); group != nil {
		words.name += " in group " + group[1]
	}
	if words.unit == inDeckUnits {
		words.unit = lengthUnit
	}
	return words.name, words.unit
}

func axisLabel(key, lengthUnit string) string {
	name, unit := wordsFor(key, lengthUnit)
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}
