package xyz

import (
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// bohrPer holds the units of length, by their names in lower case and without dots.
var bohrPer = map[string]float64{
	"bohr": 1, "bohrs": 1, "au": 1, "a0": 1, "atomic": 1, "atomic_unit": 1, "atomic_units": 1, "atomic units": 1,
	"angstrom": source.BohrPerAngstrom, "ang": source.BohrPerAngstrom, "å": source.BohrPerAngstrom,
	"nm": 10 * source.BohrPerAngstrom, "nanometer": 10 * source.BohrPerAngstrom,
	"pm": source.BohrPerAngstrom / 100, "picometer": source.BohrPerAngstrom / 100,
}

var (
	// i-PI writes "# CELL(abcABC): a b c α β γ … positions{unit} cell{unit}".
	ipiCell  = regexp.MustCompile(`CELL\(abcABC\):((?:\s+\S+){6})`)
	ipiUnit  = regexp.MustCompile(`\b(positions|x_centroid|cell)\{(\w+)\}`)
	bohrWord = regexp.MustCompile(`(?i)\bbohrs?\b|\b(?:coordinates|positions|geometry)\W+(?:in\W+)?(?:a\.?u\b|atomic units)`)
)

// readUnit takes a unit of length for the whole file. Any other word is a unit of something else.
func (r *reader) readUnit(name string) {
	unit, known := bohrPer[strings.ToLower(strings.ReplaceAll(name, ".", ""))]
	if known && unit != source.BohrPerAngstrom {
		r.unit = unit
		r.warnf(r.Header, "lengths are read in %s, as this line says, and not in ångström", name)
	}
}

// readFreeText reads i-PI's header, and reports a unit that the text only mentions.
func (r *reader) readFreeText(text string) error {
	cellUnit := r.unit
	stated := ipiUnit.FindAllStringSubmatch(text, -1)
	for _, found := range stated {
		unit, known := bohrPer[strings.ToLower(found[2])]
		switch {
		case !known:
			return r.Header.Errorf("%s is not a known unit of length; write the file in angstrom or atomic_unit", phrase.Quote(found[2]))
		case found[1] == "cell":
			cellUnit = unit
		default:
			r.unit = unit
		}
	}
	if stated == nil && r.unit == source.BohrPerAngstrom && bohrWord.MatchString(text) {
		r.warnf(r.Header, "this line speaks of atomic units, but the file is read in ångström; add units=bohr if it is in bohr")
	}
	if cell := ipiCell.FindStringSubmatch(text); cell != nil && r.Lengths == nil {
		return r.readSidesAndAngles(strings.Fields(cell[1]), cellUnit)
	}
	return nil
}

// readSidesAndAngles builds the cell as i-PI does, with a along x and b in the xy plane.
func (r *reader) readSidesAndAngles(fields []string, unit float64) error {
	// i-PI prints its angles, in degrees, to five decimals.
	const rightAngle, angleSlack = 90, 1e-5
	var sides, cosines [3]float64
	for i, field := range fields {
		number, err := source.ParseNumber(field)
		switch {
		case err != nil:
			return r.Header.Errorf("CELL: %v", err)
		case i < 3 && number <= 0:
			return r.Header.Errorf("CELL has a side of %v; it must be positive", number)
		case i < 3:
			sides[i] = number
		case math.Abs(number-rightAngle) > angleSlack:
			cosines[i-3] = math.Cos(number * math.Pi / 180)
		}
	}
	alpha, beta, gamma := cosines[0], cosines[1], cosines[2]
	sine := math.Sqrt(1 - gamma*gamma)
	y := (alpha - beta*gamma) / sine
	zSquared := 1 - beta*beta - y*y
	if sine == 0 || zSquared <= 0 {
		return r.Header.Errorf("CELL has angles that no cell can have")
	}
	r.Lattice = [][]float64{{1, 0, 0}, {gamma, sine, 0}, {beta, y, math.Sqrt(zSquared)}}
	for axis, side := range sides {
		floats.Scale(side, r.Lattice[axis])
	}
	return r.convertLattice(unit)
}
