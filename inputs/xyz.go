package inputs

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// xyzFile is one frame of an extended XYZ file, converted from ångström to bohr.
type xyzFile struct {
	// lengths is nil if the file has no Lattice.
	lengths []float64
	atoms   []site
	// header is the place of the comment line, and open is set if its pbc has a false axis.
	header place
	open   bool
	// species and position are the columns of the element and of x.
	species, position int
	// columns is the width of the first atom's line.
	columns int
}

var (
	// xyzPair finds key=value, with a value that is quoted, bracketed or one word.
	xyzPair = regexp.MustCompile(`(?:^|[\s,;])"?(\w+)"?\s*=\s*("[^"]*"|'[^']*'|\{[^}]*\}|\[\s*\[.*?\]\s*\]|\[[^\]]*\]|\S+)`)
	// xyzLabel is a symbol with an optional tag, as in Si, Si2 or O_a.
	xyzLabel     = regexp.MustCompile(`^([A-Za-z]{1,2})(?:[\d_].*)?$`)
	listBrackets = strings.NewReplacer(`"`, " ", "'", " ", "[", " ", "]", " ", "{", " ", "}", " ")
)

func parseXYZ(data []byte, at place) (*xyzFile, error) {
	content, err := decodeText(data, at)
	if err != nil {
		return nil, err
	}
	file := &xyzFile{position: 1}
	count, countLine := 0, 0
	for line, row := range numberedLines(content) {
		here := at.onLine(line)
		fields := splitFields(row)
		switch {
		case countLine > 0 && line == countLine+1:
			err = file.readHeader(row, here)
		case len(fields) == 0 || row[0] == '#':
		case countLine == 0:
			countLine = line
			if count, err = strconv.Atoi(fields[0]); err != nil || count < 1 || count > maxCentres {
				err = here.errorf("an XYZ file starts with its number of atoms, from 1 to %d, not with %s", maxCentres, quote(row))
			}
		case len(file.atoms) < count:
			err = file.readAtom(fields, here)
		case len(fields) == 1 && isNumber(fields[0]):
			err = here.errorf("a second frame starts here; keep only the frame to calculate")
		default:
			err = here.errorf("the file goes on after the %s that line %d announces", counted(count, "atom", "atoms"), countLine)
		}
		if err != nil {
			return nil, err
		}
	}
	if countLine == 0 {
		return nil, at.errorf("the file is empty")
	}
	if len(file.atoms) < count {
		return nil, at.onLine(countLine).errorf("this line announces %s, but the file has %d after its comment line",
			counted(count, "atom", "atoms"), len(file.atoms))
	}
	return file, nil
}

// readHeader reads the comment line's Lattice, Properties and pbc. All else on it is free text.
func (f *xyzFile) readHeader(row string, at place) error {
	f.header = at
	seen := map[string]bool{}
	for _, pair := range xyzPair.FindAllStringSubmatch(row, -1) {
		name, value := strings.ToLower(pair[1]), strings.TrimSpace(listBrackets.Replace(pair[2]))
		var err error
		switch name {
		case "lattice":
			err = f.readLattice(value, at)
		case "properties":
			err = f.readProperties(value, at)
		case "pbc":
			f.open = strings.ContainsAny(value, "Ff0")
		case "unit", "units":
			if strings.EqualFold(value, "bohr") || strings.EqualFold(value, "au") {
				err = at.errorf("the file says that it is in bohr, but XYZ is read in ångström; convert it")
			}
		default:
			continue
		}
		if err != nil {
			return err
		}
		if seen[name] {
			return at.errorf("%s is given twice; keep one", pair[1])
		}
		seen[name] = true
	}
	return nil
}

func (f *xyzFile) readLattice(value string, at place) error {
	if strings.ContainsAny(value, "“”„‘’") {
		return at.errorf("Lattice: %s", curlyQuoteAdvice)
	}
	var matrix []float64
	for _, field := range splitFields(value) {
		for word := range strings.FieldsSeq(field) {
			component, err := parseField(word)
			if err != nil {
				return at.errorf("Lattice: %v", err)
			}
			matrix = append(matrix, component)
		}
	}
	if len(matrix) != 9 {
		return at.errorf(`Lattice has %s; it needs 9 in quotes, as in Lattice="5 0 0 0 6 0 0 0 7"`, counted(len(matrix), "number", "numbers"))
	}
	f.lengths = scaled([]float64{matrix[0], matrix[4], matrix[8]}, bohrPerAngstrom)
	for i, component := range matrix {
		// A cell made from angles of 90° has round-off beside its diagonal.
		if vector := i / 3; i%3 != vector && math.Abs(component) > 1e-7*math.Abs(matrix[4*vector]) {
			return at.errorf("Lattice vector %d does not lie along %s; only rectangular cells, with their sides along the axes, are supported",
				vector+1, axisColumns[vector])
		}
	}
	for _, length := range f.lengths {
		if length < sides.low || length > sides.high {
			return at.errorf("Lattice has a side of %.10g bohr; it must be %v", length, sides)
		}
	}
	return nil
}

// readProperties finds the columns from a list of name:type:width.
func (f *xyzFile) readProperties(value string, at place) error {
	parts := strings.Split(strings.ToLower(strings.TrimRight(value, ",;")), ":")
	f.species, f.position = -1, -1
	for column := 0; len(parts) >= 3; parts = parts[3:] {
		width, err := strconv.ParseUint(parts[2], 10, 16)
		if err != nil {
			break
		}
		switch name := parts[0]; {
		case width == 1 && (name == "species" || name == "z" && f.species < 0):
			f.species = column
		case width == 3 && name == "pos":
			f.position = column
		}
		column += int(width)
	}
	if len(parts) > 0 || f.species < 0 || f.position < 0 {
		return at.errorf("Properties must be a list of name:type:width that has species:S:1 and pos:R:3, not %s", quote(value))
	}
	return nil
}

func (f *xyzFile) readAtom(fields []string, at place) error {
	if needed := max(f.species+1, f.position+3); len(fields) < needed {
		return at.errorf("an atom needs %d columns, with its element and 3 coordinates, but this line has %d", needed, len(fields))
	}
	number, err := strconv.Atoi(fields[f.species])
	if label := xyzLabel.FindStringSubmatch(fields[f.species]); err != nil && label != nil {
		number = atomicNumber(label[1])
	}
	if number < 1 || number > len(symbols) {
		return at.errorf("%s is not a chemical symbol or an atomic number", quote(fields[f.species]))
	}
	if len(f.atoms) == 0 {
		f.columns = len(fields)
	} else if len(fields) != f.columns {
		return at.errorf("this line has %d columns, but line %d has %d", len(fields), f.atoms[0].at.line, f.columns)
	}
	atom := site{element: symbols[number-1], at: at}
	for _, field := range fields[f.position : f.position+3] {
		coordinate, err := parseField(field)
		if err != nil {
			return at.errorf("%v", err)
		}
		if math.Abs(coordinate) > maxLength {
			return at.errorf("%.10g is out of range; a coordinate must be %v", coordinate, coordinates)
		}
		atom.position = append(atom.position, coordinate*bohrPerAngstrom)
	}
	f.atoms = append(f.atoms, atom)
	return nil
}
