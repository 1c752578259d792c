package inputs

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// columns is a text table of numbers.
type columns struct {
	at    place
	width int
	// values holds the rows one after another, and lines the line of each row.
	values []float64
	lines  []int32
	// names holds the header's name for each column in lower case, or nothing if no header fits.
	names []string
	// heading is the last line of text above the numbers, comment or not.
	heading string

	// Where the separator is no comma, a comma is the decimal mark, unless the table also has a
	// decimal point or every comma could be grouping thousands.
	firstComma          place
	commaField          string
	hasPoint, notGroups bool
}

var (
	// absentValue is what programs and spreadsheets write where they have no number.
	absentValue = regexp.MustCompile(`(?i)^(?:[+-]?(?:nan|inf|infinity)|n/?a|null|none|#(?:n/a|div/0!|value!|num!|ref!|name\?))$`)
	thousands   = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	// annotation is the "(bohr)" or "[Ha]" after a column's name.
	annotation = regexp.MustCompile(`\s*(?:\([^)]*\)|\[[^\]]*\])`)
	// otherEnergyUnit finds "V (eV)", "V/Ry" and the like.
	otherEnergyUnit = regexp.MustCompile(`(?i)(?:[(\[/_]|\bin )\s*(m?eV|Ry|Rydberg|kcal|kJ)\b`)
)

// parseColumns reads rows of numbers, past titles, headers, comments and blank rows.
func parseColumns(data []byte, at place) (*columns, error) {
	content, err := decodeText(data, at)
	if err != nil {
		return nil, err
	}
	table := &columns{at: at}
	for line, row := range numberedLines(content) {
		fields := splitFields(withoutComment(row))
		if len(table.lines) == 0 && (len(fields) == 0 || slices.ContainsFunc(fields, isWord)) {
			err = table.readHeading(row, at.onLine(line))
		} else if len(fields) > 0 {
			err = table.readRow(fields, at.onLine(line))
		}
		if err != nil {
			return nil, err
		}
	}
	if len(table.lines) == 0 {
		return nil, at.errorf("the file has no rows of numbers")
	}
	if table.commaField != "" && (table.hasPoint || !table.notGroups) {
		return nil, table.firstComma.errorf("%s may have a decimal comma or a thousands separator; write numbers with a decimal point only",
			shorten(table.commaField))
	}
	table.nameColumns()
	return table, nil
}

// withoutComment cuts a row at #, or drops one that starts with % or !. A spreadsheet's #N/A is no comment.
func withoutComment(row string) string {
	if strings.HasPrefix(row, "%") || strings.HasPrefix(row, "!") {
		return ""
	}
	before, after, found := strings.Cut(row, "#")
	if found && absentValue.MatchString(splitFields("#" + after)[0]) {
		return row
	}
	return before
}

// isWord tells a header's field from a number, even a malformed or absent one: skipping that would lose a row.
func isWord(field string) bool {
	first, _ := utf8.DecodeRuneInString(field)
	return unicode.IsLetter(first) && !absentValue.MatchString(field) || strings.HasPrefix(field, "--")
}

func (c *columns) readHeading(row string, at place) error {
	if unit := otherEnergyUnit.FindStringSubmatch(row); unit != nil && row[0] != '#' || unit != nil && c.namesPotential(row) {
		return at.errorf("the header gives %s, but a potential is read in hartree; convert it", unit[1])
	}
	if strings.ContainsFunc(row, unicode.IsLetter) && (c.heading == "" || c.namesPotential(row) || !c.namesPotential(c.heading)) {
		c.heading = row
	}
	return nil
}

func (c *columns) namesPotential(heading string) bool {
	return slices.ContainsFunc(columnNames(heading), isPotentialName)
}

func isPotentialName(name string) bool { return name == "v" || name == "potential" }

// columnNames turns "# x (bohr), V_hartree" into x and v.
func columnNames(heading string) []string {
	names := splitFields(annotation.ReplaceAllString(strings.ToLower(strings.TrimLeft(heading, "#%! \t")), ""))
	for i, name := range names {
		if end := strings.IndexAny(name, "_/ "); end > 0 {
			names[i] = name[:end]
		}
	}
	return names
}

func (c *columns) nameColumns() {
	if names := columnNames(c.heading); len(names) == c.width {
		c.names = names
	}
}

func (c *columns) readRow(fields []string, at place) error {
	if len(c.lines) == 0 {
		c.width = len(fields)
	}
	if len(c.lines) == 2*maxTablePoints {
		return at.errorf("more rows than the limit of %d points allows", maxTablePoints)
	}
	for _, field := range fields {
		c.hasPoint = c.hasPoint || strings.Contains(field, ".")
		if strings.Count(field, ",") == 1 {
			if c.commaField == "" {
				c.firstComma, c.commaField = at, field
			}
			c.notGroups = c.notGroups || !thousands.MatchString(field)
			if _, err := parseField(strings.Replace(field, ",", ".", 1)); err == nil {
				field = strings.Replace(field, ",", ".", 1)
			}
		}
		value, err := parseField(field)
		if err != nil {
			return at.errorf("%v", err)
		}
		if math.Abs(value) > maxMagnitude {
			return at.errorf("%.10g is out of range; it must be %v", value, magnitudes)
		}
		c.values = append(c.values, value)
	}
	if len(fields) != c.width {
		return at.errorf("this row has %s, but line %d has %d%s", counted(len(fields), "column", "columns"), c.lines[0], c.width, c.commaHint())
	}
	c.lines = append(c.lines, int32(at.line))
	return nil
}

// commaHint adds a likely cause to a message about a table that has no decimal point at all.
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

func (c *columns) placeOf(row int) place { return c.at.onLine(int(c.lines[row])) }
