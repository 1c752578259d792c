// Package pseudo reads GTH pseudopotentials in CP2K's format, and holds the built-in table.
package pseudo

import (
	"slices"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// Library is a file in CP2K's format. Entries are parsed when chosen, so that one which this program
// cannot use does not spoil the rest.
type Library struct {
	name    string
	entries map[string][]*Entry
}

// Read finds the entries of a file. Their faults name at, with their lines.
func Read(data []byte, at source.Place) (*Library, error) {
	content, err := source.Decode(data, at)
	if err != nil {
		return nil, err
	}
	file := &Library{name: at.File, entries: map[string][]*Entry{}}
	var open *Entry
	for line, row := range source.Lines(content) {
		if comment := strings.IndexAny(row, "#!"); comment >= 0 {
			row = row[:comment]
		}
		words := strings.Fields(row)
		// CP2K writes NA where an entry is not available: it is no sodium.
		if len(words) == 0 || slices.Equal(words, []string{"NA"}) {
			continue
		}
		if number := source.AtomicNumber(words[0]); number > 0 {
			open = &Entry{element: source.Symbol(number), names: words[1:], at: at.OnLine(line)}
			file.entries[open.element] = append(file.entries[open.element], open)
		} else if open != nil && !strings.HasPrefix(words[0], "&") {
			open.rows = append(open.rows, libraryRow{line, words})
		}
	}
	if open == nil {
		return nil, at.Errorf(`no pseudopotential in CP2K's format, which starts with a line such as "Si GTH-PADE-q4"`)
	}
	return file, nil
}

// Find returns the entry of that name, for a symbol in its usual letter case. A fault names at.
// With no name it takes the element's only entry, or else the one that has the usual family as a name.
func (l *Library) Find(element, name string, usual Family, at source.Place) (*Entry, error) {
	candidates := l.entries[element]
	if len(candidates) == 0 {
		return nil, noElement(l.name, element, at)
	}
	if name == "" && len(candidates) == 1 {
		return candidates[0], nil
	}
	wanted, problem := strings.TrimSpace(name), "no entry "+phrase.Quote(name)
	if name == "" {
		wanted, problem = string(usual), "several entries"
	}
	var names []string
	for _, candidate := range candidates {
		// As in CP2K, the first entry with the name wins.
		if slices.ContainsFunc(candidate.names, func(alias string) bool { return strings.EqualFold(alias, wanted) }) {
			return candidate, nil
		}
		if len(names) < 20 {
			names = append(names, phrase.Quote(candidate.Name()))
		}
	}
	return nil, noEntry(l.name, problem, element, names, at)
}

func noElement(table, element string, at source.Place) error {
	return at.Errorf("%s has no pseudopotential for %s; name a file that has one in atoms.pseudopotential", table, element)
}

func noEntry(table, problem, element string, names []string, at source.Place) error {
	return at.Errorf("%s has %s for %s; set atoms.pseudopotential_name to %s", table, problem, element, phrase.Enumerate(names, "or"))
}
