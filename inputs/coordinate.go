package inputs

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

var (
	coordinateKey = regexp.MustCompile(`^(atom|nucleus|well)\.(\d{1,9})\.([xyz])$`)
	tableOfCentre = map[string]string{"atom": "atoms", "nucleus": "nuclei", "well": "wells"}
)

// coordinate is an override such as atom.2.x=1.4, in the deck's unit of length.
type coordinate struct {
	kind string
	// number counts from 1, through all groups of the kind or through the structure file.
	number, axis int
	value        float64
	at           source.Place
}

// overrideCoordinate applies the key that coordinateKey has cut into parts.
func (doc *document) overrideCoordinate(parts []string, text string, at source.Place) error {
	values, err := parseList(source.Coordinates, text)
	if err != nil || len(values) != 1 {
		return at.Errorf("%s is not a coordinate; it must be one number %s", phrase.Quote(text), source.Coordinates.String())
	}
	number, _ := strconv.Atoi(parts[2]) // nine digits always fit
	c := coordinate{kind: parts[1], number: number, axis: strings.Index("xyz", parts[3]), value: values[0], at: at}
	groups := slices.DeleteFunc(doc.groupsOf(tableOfCentre[c.kind]), func(g group) bool { return !g.hasCentres() })
	if c.kind != "atom" || !doc.has("structure.file") {
		return c.setInGroups(groups, doc.isLine())
	}
	if len(groups) > 0 {
		return at.Errorf("the deck has atoms both in structure.file and in [[atoms]]; keep them in one, so that they have one order")
	}
	doc.structureMoves = append(slices.Clip(doc.structureMoves), c)
	return nil
}

// isLine reports whether the cell has one axis, so that a flat list is several positions.
func (doc *document) isLine() bool {
	lengths, _ := doc.section["cell.lengths"].value.([]float64)
	return len(lengths) == 1
}

func (c coordinate) setInGroups(groups []group, isLine bool) error {
	before := 0
	for _, g := range groups {
		name := g.table + ".positions"
		given, isCartesian := g.section[name]
		if !isCartesian {
			given = g.section[g.table+".fractions"]
		}
		rows := copyOfPositions(given.value, isLine)
		i := c.number - 1 - before
		before += len(rows)
		switch {
		case i < 0 || i >= len(rows):
			continue
		case !isCartesian:
			return c.at.Errorf("this %s is placed by fractions; give its group positions instead", c.kind)
		case c.axis >= len(rows[i]):
			return c.at.Errorf("this %s has only %s", c.kind, phrase.Counted(len(rows[i]), "coordinate", "coordinates"))
		}
		rows[i][c.axis] = c.value
		g.section[name] = entry{value: rows, at: c.at}
		return nil
	}
	return c.absent(before)
}

// setInStructure moves an atom of the structure file. The unit is the deck's, in bohr.
func (c coordinate) setInStructure(atoms []site, unit float64) error {
	if c.number < 1 || c.number > len(atoms) {
		return c.absent(len(atoms))
	}
	atom := &atoms[c.number-1]
	atom.position[c.axis], atom.at = c.value*unit, c.at
	atom.given.Position[c.axis] = c.value * unit
	return nil
}

func (c coordinate) absent(count int) error {
	return c.at.Errorf("there is no %s %d: the deck has %s, counted from 1", c.kind, c.number, phrase.Counted(count, c.kind, tableOfCentre[c.kind]))
}

// copyOfPositions returns a row for each position in a value of positionList.
func copyOfPositions(value any, isLine bool) [][]float64 {
	if flat, isFlat := value.([]float64); isFlat {
		if isLine {
			return slices.Collect(slices.Chunk(slices.Clone(flat), 1))
		}
		return [][]float64{slices.Clone(flat)}
	}
	var rows [][]float64
	for _, row := range value.([][]float64) {
		rows = append(rows, slices.Clone(row))
	}
	return rows
}
