package inputs

import (
	"strings"
	"unicode/utf8"
)

// statement is one [header] or one key = value, without its comments.
//
// The TOML library tells neither the line of a key nor a key repeated in another letter case, and
// its time grows faster than the nesting. So a deck is cut into statements, which it decodes one by one.
type statement struct {
	text string
	at   place
	// rowLines holds the line of each list within the value's list.
	rowLines []int
	// unclosed is set if a bracket is still open at the end of the deck.
	unclosed bool
}

// eachStatement cuts text at the line ends that lie outside strings and brackets.
func eachStatement(text string, start place, visit func(statement) error) error {
	for line := start.line; text != ""; {
		next, length, err := firstStatement(text, start.onLine(line))
		if err != nil {
			return err
		}
		if next.text != "" {
			if err := visit(next); err != nil {
				return err
			}
		}
		line += strings.Count(text[:length], "\n")
		text = text[length:]
	}
	return nil
}

// firstStatement returns the statement that starts text, and the bytes that it takes.
func firstStatement(text string, at place) (statement, int, error) {
	var (
		kept        strings.Builder
		depth, dots int
		result      = statement{at: at}
		line        = at.line
		offset      = 0
	)
	for ended := false; !ended && offset < len(text); {
		r, size := utf8.DecodeRuneInString(text[offset:])
		tooDeep := false
		switch r = untypeset(r); r {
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
				result.rowLines = append(result.rowLines, line)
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
			return result, 0, at.onLine(line).errorf("nesting deeper than the limit of %d levels", maxNesting)
		}
		kept.WriteRune(r)
		offset += size
	}
	result.text, result.unclosed = strings.TrimSpace(kept.String()), depth > 0
	return result, offset, nil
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
