// Package xyz reads the atoms and the cell of a plain or extended XYZ file.
package xyz

import (
	"math"
	"regexp"
	"strconv"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Structure is one frame of an XYZ file, converted from ångström to bohr.
type Structure struct {
	Atoms []Atom
	// Lengths is nil if the file has no Lattice.
	Lengths []float64
	// OpenAxes counts the axes that pbc calls false.
	OpenAxes int
	// Charge is the net charge, and Magnetization is N↑ - N↓. Each is nil if the file does not give it.
	Charge, Magnetization *float64
	// Polarized is set if the file gives any spin, even moments that cancel.
	Polarized bool
	// Header is the place of the comment line.
	Header source.Place
}

// Atom is one atom's line.
type Atom struct {
	// Element is the symbol in its usual letter case.
	Element  string
	Position []float64
	At       source.Place
}

// reader fills a structure line by line.
type reader struct {
	Structure
	// species and position are the columns of the element and of x.
	species, position int
	// columns is the width of the first atom's line.
	columns int
}

// atomLabel is a symbol with an optional tag, as in Si, Si2 or O_a.
var atomLabel = regexp.MustCompile(`^([A-Za-z]{1,2})(?:[\d_].*)?$`)

// Read parses a file of one frame. Its faults name at, with their lines.
func Read(data []byte, at source.Place) (*Structure, error) {
	content, err := source.Decode(data, at)
	if err != nil {
		return nil, err
	}
	file := &reader{position: 1}
	count, countLine := 0, 0
	for line, row := range source.Lines(content) {
		here := at.OnLine(line)
		fields := source.SplitFields(row)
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
		case len(fields) == 1 && source.IsNumber(fields[0]):
			err = here.Errorf("a second frame starts here; keep only the frame to calculate")
		default:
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
	return &file.Structure, nil
}

func (r *reader) readAtom(fields []string, at source.Place) error {
	if needed := max(r.species+1, r.position+3); len(fields) < needed {
		return at.Errorf("an atom needs %d columns, with its element and 3 coordinates, but this line has %d", needed, len(fields))
	}
	number, err := strconv.Atoi(fields[r.species])
	if label := atomLabel.FindStringSubmatch(fields[r.species]); err != nil && label != nil {
		number = source.AtomicNumber(label[1])
	}
	if source.Symbol(number) == "" {
		return at.Errorf("%s is not a chemical symbol or an atomic number", phrase.Quote(fields[r.species]))
	}
	if len(r.Atoms) == 0 {
		r.columns = len(fields)
	} else if len(fields) != r.columns {
		return at.Errorf("this line has %d columns, but line %d has %d", len(fields), r.Atoms[0].At.Line, r.columns)
	}
	atom := Atom{Element: source.Symbol(number), At: at}
	for _, field := range fields[r.position : r.position+3] {
		coordinate, err := source.ParseNumber(field)
		if err != nil {
			return at.Errorf("%v", err)
		}
		if math.Abs(coordinate) > source.MaxLength {
			return at.Errorf("%.10g is out of range; a coordinate must be %v", coordinate, source.Coordinates)
		}
		atom.Position = append(atom.Position, coordinate*source.BohrPerAngstrom)
	}
	r.Atoms = append(r.Atoms, atom)
	return nil
}
