package xyz

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"gonum.org/v1/gonum/floats"
)

var (
	// keyValue finds key=value, with a value that is quoted, bracketed or one word.
	keyValue     = regexp.MustCompile(`(?:^|[\s,;])"?(\w+)"?\s*=\s*("[^"]*"|'[^']*'|\{[^}]*\}|\[\s*\[.*?\]\s*\]|\[[^\]]*\]|\S+)`)
	listBrackets = strings.NewReplacer(`"`, " ", "'", " ", "[", " ", "]", " ", "{", " ", "}", " ")
)

// readHeader reads the comment line's Lattice, Properties and pbc. All else on it is free text.
func (r *reader) readHeader(row string, at source.Place) error {
	r.Header = at
	seen := map[string]bool{}
	for _, pair := range keyValue.FindAllStringSubmatch(row, -1) {
		name, value := strings.ToLower(pair[1]), strings.TrimSpace(listBrackets.Replace(pair[2]))
		var err error
		switch name {
		case "lattice":
			err = r.readLattice(value, at)
		case "properties":
			err = r.readProperties(value, at)
		case "pbc":
			r.OpenAxes = countOpenAxes(value)
		case "unit", "units":
			if strings.EqualFold(value, "bohr") || strings.EqualFold(value, "au") {
				err = at.Errorf("the file says that it is in bohr, but XYZ is read in ångström; convert it")
			}
		default:
			continue
		}
		if err != nil {
			return err
		}
		if seen[name] {
			return at.Errorf("%s is given twice; keep one", pair[1])
		}
		seen[name] = true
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
	r.Lengths = []float64{matrix[0], matrix[4], matrix[8]}
	floats.Scale(source.BohrPerAngstrom, r.Lengths)
	for i, component := range matrix {
		// A cell made from angles of 90° has round-off beside its diagonal.
		if vector := i / 3; i%3 != vector && math.Abs(component) > 1e-7*math.Abs(matrix[4*vector]) {
			return at.Errorf("Lattice vector %d does not lie along %s; only rectangular cells, with their sides along the axes, are supported",
				vector+1, source.AxisNames[vector])
		}
	}
	for _, length := range r.Lengths {
		if !source.Sides.Contains(length) {
			return at.Errorf("Lattice has a side of %.10g bohr; it must be %v", length, source.Sides)
		}
	}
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
		}
		column += int(width)
	}
	if len(parts) > 0 || r.species < 0 || r.position < 0 {
		return at.Errorf("Properties must be a list of name:type:width that has species:S:1 and pos:R:3, not %s", phrase.Quote(value))
	}
	return nil
}
