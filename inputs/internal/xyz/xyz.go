// Package xyz reads the atoms and the cell of a plain or extended XYZ file.
package xyz

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Structure is one frame of an XYZ file, converted to bohr.
type Structure struct {
	Atoms []Atom
	// Lengths is nil if the file has no Lattice.
	Lengths []float64
	// Lattice holds the vectors as rows. It is nil for a box along the axes.
	Lattice [][]float64
	// OpenAxes counts the axes that pbc calls false.
	OpenAxes int
	// Charge is the net charge, and Magnetization is N↑ - N↓. Each is nil if the file does not give it.
	Charge, Magnetization *float64
	// Polarized is set if the file gives any spin, even moments that cancel.
	Polarized bool
	// Header is the place of the comment line.
	Header source.Place
	// Warnings reports what is ignored, or read in one of two ways.
	Warnings []string
}

// Atom is one atom's line.
type Atom struct {
	// Element is the symbol in its usual letter case.
	Element  string
	Position []float64
	// Fixed holds the axes along which move_mask is false.
	Fixed [3]bool
	At    source.Place
}

// reader fills a structure line by line.
type reader struct {
	Structure
	// species and position are the columns of the element and of x.
	species, position int
	// columns is the width of the first atom's line.
	columns int
	// declared is the width that Properties gives, or zero.
	declared         int
	charges, moments atomColumn
	mask             moveMask
	// unit is the file's unit of length in bohr.
	unit       float64
	fromLAMMPS bool
	// doubted holds the names of atoms that have had their warning.
	doubted map[string]bool
}

// Read parses a file of one frame. Its faults name at, with their lines.
func Read(data []byte, at source.Place) (*Structure, error) {
	content, err := source.Decode(data, at)
	if err != nil {
		return nil, err
	}
	file := &reader{
		position: 1, charges: atomColumn{index: -1}, moments: atomColumn{index: -1},
		unit: source.BohrPerAngstrom, doubted: map[string]bool{},
	}
	count, countLine := 0, 0
	for line, row := range source.Lines(content) {
		here := at.OnLine(line)
		fields := file.split(row)
		switch {
		case countLine > 0 && line == countLine+1:
			err = file.readHeader(row, here)
		case len(fields) == 0 || row[0] == '#':
		case countLine == 0:
			countLine = line
			if count, err = strconv.Atoi(fields[0]); err != nil || count < 1 || count > source.MaxCentres {
				err = here.Errorf("an XYZ file starts with its number of atoms, from 1 to %d, not with %s", source.MaxCentres, phrase.Quote(row))
			}
		case len(file.Atoms) < count:
			err = file.readAtom(fields, here)
		case len(fields) == 1 && strings.Trim(fields[0], "0123456789") == "":
			err = here.Errorf("a second frame starts here; keep only the frame to calculate")
		case file.resemblesAtom(fields):
			err = here.Errorf("the file goes on after the %s that line %d announces", phrase.Counted(count, "atom", "atoms"), countLine)
		}
		if err != nil {
			return nil, err
		}
	}
	if countLine == 0 {
		return nil, at.Errorf("the file is empty")
	}
	if len(file.Atoms) < count {
		return nil, at.OnLine(countLine).Errorf("this line announces %s, but the file has %d after its comment line",
			phrase.Counted(count, "atom", "atoms"), len(file.Atoms))
	}
	file.sumColumns()
	return &file.Structure, nil
}

// split cuts at white space only where that gives the declared columns, which may hold commas.
func (r *reader) split(row string) []string {
	if fields := strings.Fields(row); r.declared > 0 && len(fields) == r.declared && !strings.ContainsAny(fields[r.species]+fields[r.position], `,;"'`) {
		return fields
	}
	return source.SplitFields(row)
}

// resemblesAtom tells an atom beyond the count from notes, such as the frequencies that end a file of QM9.
func (r *reader) resemblesAtom(fields []string) bool {
	if len(fields) < max(r.species+1, r.position+3) || strings.Contains(fields[r.species], ".") {
		return false
	}
	return !slices.ContainsFunc(fields[r.position:r.position+3], func(field string) bool { return !source.IsNumber(field) })
}

func (r *reader) warnf(at source.Place, format string, args ...any) {
	r.Warnings = append(r.Warnings, at.Errorf(format, args...).Error())
}

func (r *reader) readAtom(fields []string, at source.Place) error {
	if needed := max(r.species+1, r.position+3, r.charges.index+1, r.moments.index+1, r.mask.index+r.mask.width); len(fields) < needed {
		return at.Errorf("an atom needs %d columns, with its element and 3 coordinates, but this line has %d", needed, len(fields))
	}
	element, err := r.readElement(fields[r.species], at)
	if err != nil {
		return err
	}
	if len(r.Atoms) == 0 {
		r.columns = len(fields)
	} else if len(fields) != r.columns {
		return at.Errorf("this line has %d columns, but line %d has %d", len(fields), r.Atoms[0].At.Line, r.columns)
	}
	atom := Atom{Element: element, At: at}
	for _, field := range fields[r.position : r.position+3] {
		coordinate, err := source.ParseNumber(field)
		if err != nil {
			return at.Errorf("%v", err)
		}
		if math.Abs(coordinate) > source.MaxLength {
			return at.Errorf("%.10g is out of range; a coordinate must be %v", coordinate, source.Coordinates)
		}
		atom.Position = append(atom.Position, coordinate*r.unit)
	}
	if atom.Fixed, err = r.mask.read(fields, at); err != nil {
		return err
	}
	r.Atoms = append(r.Atoms, atom)
	return cmp.Or(r.charges.read(fields, at), r.moments.read(fields, at))
}
