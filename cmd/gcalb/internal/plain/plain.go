// Package plain keeps text that came from a user, such as a title, from being read as anything else.
package plain

import (
	"strconv"
	"strings"
	"unicode"
)

// Text replaces with a space each character that a terminal or a file format could act on: control
// characters other than the line feed, and the marks that change the direction of writing.
func Text(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && (unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) || r == 0xfffe || r == 0xffff) {
			return ' '
		}
		return r
	}, text)
}

// Line is Text on one line, with single spaces between words.
func Line(text string) string { return strings.Join(strings.Fields(Text(text)), " ") }

// Short is Line, cut to at most limit characters.
func Short(text string, limit int) string {
	line := []rune(Line(text))
	if len(line) <= limit {
		return string(line)
	}
	return string(line[:limit-3]) + "..."
}

// Cell is Line for a CSV file. An apostrophe goes before what a spreadsheet would run as a formula.
func Cell(text string) string {
	line := Line(text)
	if _, err := strconv.ParseFloat(line, 64); err != nil && strings.IndexAny(line, "=+-@") == 0 {
		return "'" + line
	}
	return line
}
