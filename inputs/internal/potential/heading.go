package potential

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gcalb/gcalb/inputs/internal/source"
)

// potentialColumn is what the names V and potential fold to.
const potentialColumn = "v"

var (
	// absentValue is what programs and spreadsheets write where they have no number.
	absentValue = regexp.MustCompile(`(?i)^(?:[+-]?(?:nan|inf|infinity)|n/?a|null|none|#(?:n/a|div/0!|value!|num!|ref!|name\?))$`)
	// annotation is the "(bohr)" or "[Ha]" after a column's name.
	annotation = regexp.MustCompile(`\s*(?:\([^)]*\)|\[[^\]]*\])`)
)

// heading is the line above a table's numbers that names its columns.
type heading struct {
	// names holds each column's name in lower case and without its unit.
	names []string
	// certain is set if the line is surely a header and not a title that happens to mention V.
	certain bool
	// unit is an energy unit other than hartree that the line gives to the values, and at is its place.
	unit string
	at   source.Place
}

// parseHeading turns "# x (bohr), Potential_Ha" into x and v.
func parseHeading(row string) heading {
	names := source.SplitFields(annotation.ReplaceAllString(strings.ToLower(strings.TrimLeft(row, "#%! \t")), ""))
	for i, name := range names {
		if end := strings.IndexAny(name, "_/ "); end > 0 {
			names[i] = name[:end]
		}
		if names[i] == "potential" {
			names[i] = potentialColumn
		}
	}
	allKnown := len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return !isKnownColumn(name) })
	delimited := strings.ContainsAny(row, ",;\t") && !strings.HasPrefix(row, "#") && !slices.ContainsFunc(names, source.IsNumber)
	return heading{names: names, certain: allKnown || delimited && slices.Contains(names, potentialColumn)}
}

func isKnownColumn(name string) bool {
	return name == potentialColumn || slices.Contains(source.AxisNames, name)
}

// isWord tells a header's field from a number, even a malformed or absent one.
func isWord(field string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(field, "(["))
	return unicode.IsLetter(first) && !absentValue.MatchString(field) || strings.HasPrefix(field, "--")
}

// precedesData reports whether a line above the first row of numbers is more of the heading. Once the
// columns are named, a line with any number in it is data: skipping a faulty row would shift the rest.
func (h heading) precedesData(fields []string) bool {
	if h.certain && slices.ContainsFunc(fields, source.IsNumber) {
		return false
	}
	dashes := len(fields) > 1 && strings.Trim(strings.Join(fields, ""), "-") == ""
	return len(fields) == 0 || dashes || slices.ContainsFunc(fields, isWord)
}

// selectColumns returns the columns to read, coordinates first and the potential last. It returns nil
// if the heading does not name the potential, or does not fit the first row.
func (h heading) selectColumns(first []string, axes int) []int {
	if len(first) != len(h.names) && (!h.certain || len(first) > len(h.names)) {
		return nil
	}
	var selected []int
	for _, axis := range source.AxisNames[:axes] {
		selected = append(selected, slices.Index(h.names, axis))
	}
	value := slices.Index(h.names, potentialColumn)
	if value < 0 && len(h.names) == axes+1 && !slices.Contains(selected, -1) {
		// The one column that is no coordinate holds the potential, whatever its name.
		value = slices.IndexFunc(h.names, func(name string) bool { return !isKnownColumn(name) })
	}
	if value < 0 || slices.Contains(h.names[value+1:], potentialColumn) {
		return nil
	}
	if slices.Contains(selected, -1) || slices.ContainsFunc(source.AxisNames[axes:], func(axis string) bool { return slices.Contains(h.names, axis) }) {
		// The coordinates go by other names: they are the other columns of numbers.
		selected = nil
		for column, field := range first {
			if column != value && source.IsNumber(field) {
				selected = append(selected, column)
			}
		}
	}
	return append(selected, value)
}
