package xyz

import (
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/internal/grid"
)

// meanings maps the keys that are read, in lower case, to what they give. All others are free text.
var meanings = map[string]string{
	"lattice": "lattice", "properties": "properties", "pbc": "pbc", "spin": "spin",
	"unit": "unit", "units": "unit", "length_unit": "unit", "length_units": "unit",
	"charge": "charge", "total_charge": "charge", "tot_charge": "charge", "net_charge": "charge",
	"multiplicity": "multiplicity", "mult": "multiplicity", "spin_multiplicity": "multiplicity",
	"magnetization": "magnetization", "uhf": "magnetization", "unpaired_electrons": "magnetization",
}

// readHeader reads the comment line.
func (r *reader) readHeader(row string, at source.Place) error {
	r.Header, r.fromLAMMPS = at, lammpsComment.MatchString(row)
	pairs, freeText := splitComment(row)
	seen := map[string]pair{}
	for _, p := range pairs {
		meaning := meanings[strings.ToLower(p.key)]
		// A word, as in lattice=fcc, describes the structure and gives no cell.
		if meaning == "" || meaning == "lattice" && p.key != "Lattice" && !strings.ContainsAny(p.value, " ,") {
			continue
		}
		if earlier, isSeen := seen[meaning]; isSeen && earlier.value != p.value {
			return at.Errorf("%s is given twice; keep one", p.key)
		}
		seen[meaning] = p
		if err := r.readPair(meaning, p); err != nil {
			return err
		}
	}
	if spin, isSeen := seen["spin"]; isSeen && r.Magnetization == nil && spin.value != "0" {
		r.warnf(at, "%s is ignored, as programs use it for S, 2S and 2S + 1; write multiplicity", spin.key)
	}
	if err := r.convertLattice(r.unit); err != nil {
		return err
	}
	return r.readFreeText(freeText)
}

func (r *reader) readPair(meaning string, p pair) error {
	switch meaning {
	case "lattice":
		return r.readLattice(p.value, r.Header)
	case "properties":
		return r.readProperties(p.value, r.Header)
	case "multiplicity":
		return r.readMultiplicity(p)
	case "magnetization":
		r.Magnetization = r.readCount(p)
	case "charge":
		r.Charge = r.readCount(p)
	case "pbc":
		r.OpenAxes = countOpenAxes(p.value)
	case "unit":
		r.readUnit(p.value)
	}
	return nil
}

// countOpenAxes reads pbc, where one value stands for all three axes.
func countOpenAxes(value string) int {
	flags := strings.Fields(strings.ReplaceAll(value, ",", " "))
	if len(flags) == 1 {
		flags = slices.Repeat(flags, 3)
	}
	return len(slices.DeleteFunc(flags, func(flag string) bool { return !strings.ContainsAny(flag, "Ff0") }))
}

// readLattice leaves the vectors in the file's unit, which may be named later on the line.
func (r *reader) readLattice(value string, at source.Place) error {
	if strings.ContainsAny(value, "“”„‘’") {
		return at.Errorf("Lattice: %s", source.CurlyQuoteAdvice)
	}
	var matrix []float64
	for _, field := range source.SplitFields(value) {
		for word := range strings.FieldsSeq(field) {
			component, err := source.ParseNumber(word)
			if err != nil {
				return at.Errorf("Lattice: %v", err)
			}
			matrix = append(matrix, component)
		}
	}
	if len(matrix) != 9 {
		return at.Errorf(`Lattice has %s; it needs 9 in quotes, as in Lattice="5 0 0 0 6 0 0 0 7"`, phrase.Counted(len(matrix), "number", "numbers"))
	}
	r.Lattice = slices.Collect(slices.Chunk(matrix, 3))
	return nil
}

// convertLattice turns the lattice into bohr, and a box along the axes into its sides.
func (r *reader) convertLattice(unit float64) error {
	// A cell made from angles of 90° has round-off beside its diagonal.
	const rightAngleSlack = 1e-7
	if r.Lattice == nil {
		return nil
	}
	for _, vector := range r.Lattice {
		floats.Scale(unit, vector)
	}
	if err := source.CheckLattice(r.Lattice); err != nil {
		return r.Header.Errorf("Lattice %v", err)
	}
	r.Lengths = source.BoxSides(r.Lattice, rightAngleSlack)
	if r.Lengths != nil {
		r.Lattice = nil
		return nil
	}
	r.Lengths = grid.NewCell(r.Lattice).Lengths
	return nil
}

// readProperties finds the columns from a list of name:type:width.
func (r *reader) readProperties(value string, at source.Place) error {
	parts := strings.Split(strings.ToLower(strings.TrimRight(value, ",;")), ":")
	r.species, r.position = -1, -1
	for column := 0; len(parts) >= 3; parts = parts[3:] {
		width, err := strconv.ParseUint(parts[2], 10, 16)
		if err != nil {
			break
		}
		switch name := parts[0]; {
		case width == 1 && (name == "species" || name == "z" && r.species < 0):
			r.species = column
		case width == 3 && name == "pos":
			r.position = column
		case width == 1 && name == "initial_charges":
			r.charges.index = column
		case width == 1 && name == "initial_magmoms":
			r.moments.index = column
		case (width == 1 || width == 3) && name == "move_mask":
			r.mask = moveMask{index: column, width: int(width)}
		case name == "initial_magmoms":
			r.warnf(at, "initial_magmoms is ignored, as spins are collinear here; give model.magnetization")
		}
		column += int(width)
		r.declared = column
	}
	if len(parts) > 0 || r.species < 0 || r.position < 0 {
		return at.Errorf("Properties must be a list of name:type:width that has species:S:1 and pos:R:3, not %s", phrase.Quote(value))
	}
	return nil
}
