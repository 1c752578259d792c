// Package phrase words the parts of a message about the input: quotations, lists and counts.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Shorten cuts a piece of the input to a length that suits a message.
func Shorten(text string) string {
	const longest = 60
	count := 0
	for i := range text {
		if count++; count > longest {
			return text[:i] + "…"
		}
	}
	return text
}

// Quote shortens a piece of the input and puts it in quotes.
func Quote(text string) string { return strconv.Quote(Shorten(text)) }

// Enumerate joins words as "a, b or c".
func Enumerate(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Counted gives "1 axis" or "2 axes".
func Counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Dimensions gives "60 × 40".
func Dimensions[T int | float64](sizes []T) string {
	words := make([]string, len(sizes))
	for axis, size := range sizes {
		words[axis] = fmt.Sprintf("%.10g", float64(size))
	}
	return strings.Join(words, " × ")
}

// Plain puts a space for each character that could move a cursor, break a line, turn the
// direction of writing or be illegal in XML.
func Plain(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			return ' '
		}
		return r
	}, text))
}
