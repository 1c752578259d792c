package syntax

import "strings"

// Items returns the items of the list that is the statement's value, each on its own line.
func (s Statement) Items() []Statement { return s.parts('[') }

// Pair returns the key = value of the statement's inline table that has this key. Where there is
// none, as with a dotted key, it returns the statement itself.
func (s Statement) Pair(key string) Statement {
	for _, pair := range s.parts('{') {
		if written, _, _ := strings.Cut(pair.Text, "="); strings.Trim(written, " \t\"'") == key {
			return pair
		}
	}
	return s
}

// parts cuts what the first bracket holds at its own commas. It returns nil for another kind of bracket.
func (s Statement) parts(bracket byte) []Statement {
	var parts []Statement
	depth, start, line, counted := 0, 0, s.At.Line, 0
	keep := func(end int) {
		text := strings.TrimLeft(s.Text[start:end], " \t\n")
		line += strings.Count(s.Text[counted:end-len(text)], "\n")
		counted, start = end-len(text), end+1
		// A part nests less deeply than its statement, which has passed that limit.
		if part, _, _ := FirstStatement(text, s.At.OnLine(line)); part.Text != "" {
			parts = append(parts, part)
		}
	}
	for i := 0; i < len(s.Text); i++ {
		switch c := s.Text[i]; c {
		case '"', '\'':
			i += len(leadingString(s.Text[i:])) - 1
		case '[', '{':
			if depth == 0 && c != bracket {
				return nil
			}
			if depth == 0 {
				start = i + 1
			}
			depth++
		case ',':
			if depth == 1 {
				keep(i)
			}
		case ']', '}':
			if depth == 1 {
				keep(i)
				return parts
			}
			depth--
		}
	}
	return parts
}
