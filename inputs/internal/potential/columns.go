package potential

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// columns is a text table of numbers.
type columns struct {
	at source.Place
	// values holds rows of width numbers one after another, and lines the line of each row.
	width  int
	values []float64
	lines  []int32

	heading heading
	// selected holds the fields that the heading picks from each row. Nil takes them all.
	selected []int

	// Where the separator is no comma, a comma is the decimal mark, unless the table also has a
	// decimal point or every comma could be grouping thousands.
	firstComma          source.Place
	commaField          string
	hasPoint, notGroups bool
}

var thousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)

// parseColumns reads rows of numbers, past titles, headers, comments and blank rows.
func parseColumns(data []byte, axes int, at source.Place) (*columns, error) {
	content, err := source.Decode(data, at)
	if err != nil {
		return nil, err
	}
	table := &columns{at: at}
	for line, row := range source.Lines(content) {
		fields := source.SplitFields(withoutComment(row))
		switch {
		case row == `""` && (table.width == 1 || len(table.heading.names) == 1 && table.heading.certain):
			// This is how CSV writes an empty cell in a lone column.
			err = at.OnLine(line).Errorf("a value is missing")
		case len(table.lines) == 0 && table.heading.precedesData(fields):
			err = table.readHeading(row, at.OnLine(line))
		case len(table.lines) == 0:
			err = table.readFirstRow(fields, axes, at.OnLine(line))
		case len(fields) > 0:
			err = table.readRow(fields, at.OnLine(line))
		}
		if err != nil {
			return nil, err
		}
	}
	if len(table.lines) == 0 {
		return nil, at.Errorf("the file has no row of numbers only; with columns of text, name the others x, y, z and V in a header")
	}
	if table.commaField != "" && (table.hasPoint || !table.notGroups) {
		return nil, table.firstComma.Errorf("%s may have a decimal comma or a thousands separator; write numbers with a decimal point only",
			phrase.Shorten(table.commaField))
	}
	return table, nil
}

// withoutComment cuts a row at #, or drops one that starts with % or !. A spreadsheet's #N/A is no comment.
func withoutComment(row string) string {
	if strings.HasPrefix(row, "%") || strings.HasPrefix(row, "!") {
		return ""
	}
	before, after, found := strings.Cut(row, "#")
	if found && absentValue.MatchString(source.SplitFields("#" + after)[0]) {
		return row
	}
	return before
}

// readHeading keeps the last line that is surely a header, or else the last line of text.
func (c *columns) readHeading(row string, at source.Place) error {
	next := parseHeading(row)
	// A unit counts beside the potential's name, or in a row of units below the header.
	aboutPotential := slices.Contains(next.names, potentialColumn) || c.heading.certain && !strings.HasPrefix(row, "#")
	unit := otherUnit(row, next.names)
	if unit != "" && aboutPotential {
		return refuseUnit(unit, at)
	}
	// It also counts for a column of any name, if this proves the header. A line with a number is a note.
	if !slices.ContainsFunc(next.names, source.IsNumber) {
		next.unit, next.at = unit, at
	}
	if next.certain || !c.heading.certain && len(next.names) > 0 {
		c.heading = next
	}
	return nil
}

func (c *columns) readFirstRow(fields []string, axes int, at source.Place) error {
	if c.heading.unit != "" {
		return refuseUnit(c.heading.unit, c.heading.at)
	}
	if c.heading.certain && !slices.Contains(c.heading.names, potentialColumn) && len(fields) <= axes {
		return at.Errorf("the header names coordinates only; the potential needs a column, V")
	}
	if c.width, c.selected = len(fields), c.heading.selectColumns(fields, axes); c.selected != nil {
		c.width = len(c.selected)
	}
	return c.readRow(fields, at)
}

func (c *columns) readRow(fields []string, at source.Place) error {
	if len(c.values) > 5*MaxPoints {
		return at.Errorf("the table is larger than the limit of %d points", MaxPoints)
	}
	if c.selected != nil {
		if len(fields) > len(c.heading.names) || len(fields) <= slices.Max(c.selected) {
			hint := ""
			if len(fields) > len(c.heading.names) {
				hint = c.commaHint()
			}
			return at.Errorf("this row has %s, but the header names %d columns%s",
				phrase.Counted(len(fields), "value", "values"), len(c.heading.names), hint)
		}
		picked := make([]string, c.width)
		for i, column := range c.selected {
			picked[i] = fields[column]
		}
		fields = picked
	}
	for _, field := range fields {
		if err := c.readNumber(field, at); err != nil {
			return err
		}
	}
	if len(fields) != c.width {
		return at.Errorf("this row has %s, but line %d has %d%s", phrase.Counted(len(fields), "value", "values"), c.lines[0], c.width, c.commaHint())
	}
	c.lines = append(c.lines, int32(at.Line))
	return nil
}

func (c *columns) readNumber(field string, at source.Place) error {
	c.hasPoint = c.hasPoint || strings.Contains(field, ".")
	if strings.Contains(field, ",") && source.IsNumber(field) {
		if c.commaField == "" {
			c.firstComma, c.commaField = at, field
		}
		c.notGroups = c.notGroups || !thousands.MatchString(field)
		field = strings.Replace(field, ",", ".", 1)
	}
	value, err := source.ParseNumber(field)
	if err != nil {
		return at.Errorf("%v", err)
	}
	if math.Abs(value) > source.MaxMagnitude {
		return at.Errorf("%.10g is out of range; it must be %v", value, source.Magnitudes)
	}
	c.values = append(c.values, value)
	return nil
}

// commaHint adds a likely cause to a message about a table that has no decimal mark at all.
func (c *columns) commaHint() string {
	if c.hasPoint || c.commaField != "" {
		return ""
	}
	return " (if the numbers have decimal commas, write points)"
}

func (c *columns) column(index int) []float64 {
	values := make([]float64, len(c.lines))
	for row := range values {
		values[row] = c.values[row*c.width+index]
	}
	return values
}

func (c *columns) placeOf(row int) source.Place { return c.at.OnLine(int(c.lines[row])) }
