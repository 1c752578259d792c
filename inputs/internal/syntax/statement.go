// Package syntax cuts TOML into statements that know their lines, decodes them, and says how to mend
// one that is miswritten. It knows no key of the deck.
package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/gcalb/gcalb/inputs/internal/source"
)

// maxNesting bounds brackets and dotted keys, as docs/deck.md states.
const maxNesting = 8

// Statement is one [header] or one key = value, without its comments.
//
// The TOML library tells neither the line of a key nor a key repeated in another letter case, and
// its time grows faster than the nesting. So a deck is cut into statements, which it decodes one by one.
type Statement struct {
	Text string
	At   source.Place
	// RowLines holds the line of each list within the value's list.
	RowLines []int
	// unclosed is set if a bracket is still open at the end of the deck.
	unclosed bool
}

// EachStatement cuts text at the line ends that lie outside strings and brackets.
func EachStatement(text string, start source.Place, visit func(Statement) error) error {
	for line := start.Line; text != ""; {
		next, length, err := FirstStatement(text, start.OnLine(line))
		if err != nil {
			return err
		}
		if next.Text != "" {
			if err := visit(next); err != nil {
				return err
			}
		}
		line += strings.Count(text[:length], "\n")
		text = text[length:]
	}
	return nil
}

// FirstStatement returns the statement that starts text, and the bytes that it takes.
func FirstStatement(text string, at source.Place) (Statement, int, error) {
	var (
		kept        strings.Builder
		depth, dots int
		result      = Statement{At: at}
		line        = at.Line
		offset      = 0
	)
	for ended := false; !ended && offset < len(text); {
		r, size := utf8.DecodeRuneInString(text[offset:])
		tooDeep := false
		switch r = source.Untypeset(r); r {
		case '#':
			comment, _, _ := strings.Cut(text[offset:], "\n")
			offset += len(comment)
			continue
		case '"', '\'':
			literal := leadingString(text[offset:])
			kept.WriteString(literal)
			line += strings.Count(literal, "\n")
			offset += len(literal)
			continue
		case '[', '{':
			if depth++; depth == 2 {
				result.RowLines = append(result.RowLines, line)
			}
		case ']', '}':
			depth--
		case '.':
			dots++
		case ',':
			dots = 0
		case '=':
			// The dots before an equals sign nest the tables of a key.
			tooDeep, dots = dots > maxNesting, 0
		case '\n':
			line, dots, ended = line+1, 0, depth <= 0
		}
		if tooDeep || depth > maxNesting {
			return result, 0, at.OnLine(line).Errorf("nesting deeper than the limit of %d levels", maxNesting)
		}
		kept.WriteRune(r)
		offset += size
	}
	result.Text, result.unclosed = strings.TrimSpace(kept.String()), depth > 0
	return result, offset, nil
}

// IsQuoted reports whether text is one TOML string, with nothing after it.
func IsQuoted(text string) bool {
	return text != "" && strings.ContainsAny(text[:1], `"'`) && leadingString(text) == text
}

// leadingString returns the TOML string that starts text, with its quotes. One that is not closed
// ends with its line, or with the text if it is a multi-line string.
func leadingString(text string) string {
	mark := text[:1]
	closing := mark
	if strings.HasPrefix(text, mark+mark+mark) {
		closing = text[:3]
	}
	for i := len(closing); i < len(text); i++ {
		switch {
		case text[i] == '\n' && closing == mark:
			return text[:i]
		case text[i] == '\\' && mark == `"`:
			i++
		case strings.HasPrefix(text[i:], closing):
			end := i + len(closing)
			// Up to two quotes may stand just inside the closing three.
			for closing != mark && end < i+5 && strings.HasPrefix(text[end:], mark) {
				end++
			}
			return text[:end]
		}
	}
	return text
}
