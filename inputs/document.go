package inputs

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/syntax"
)

// document holds a deck's values, each checked on its own and in the deck's own terms.
type document struct {
	name, dir string
	// section holds the keys that a deck has once.
	section
	// groups holds the [[wells]], [[nuclei]] and [[atoms]] in deck order.
	groups []group
	// structureMoves holds the overridden coordinates of the atoms in structure.file.
	structureMoves []coordinate
	// guessedEncoding is set if the text was read as Windows-1252 for not being Unicode.
	guessedEncoding bool
}

// section maps full key names, such as "cell.grid", to their values.
type section map[string]entry

// group is one [[wells]], [[nuclei]] or [[atoms]].
type group struct {
	section
	table string
	// number counts the groups of one table from 1.
	number int
	at     source.Place
}

// entry is the value of a key, of the type that the key's domain gives.
type entry struct {
	value any
	at    source.Place
	// rowLines holds the line of each position, where it is known.
	rowLines []int
	// commaAdvice is set if a list might hold a decimal comma.
	commaAdvice string
}

// errorf adds the suspicion of a decimal comma, which would explain a list's wrong length or value.
func (e entry) errorf(format string, args ...any) error {
	if e.commaAdvice != "" {
		return e.at.Errorf(format+" (%s)", append(args, e.commaAdvice)...)
	}
	return e.at.Errorf(format, args...)
}

func (s section) has(key string) bool {
	_, given := s[key]
	return given
}

// valueOf returns the value of a key, or else its fixed default, or else zero.
func valueOf[T any](s section, key string) T {
	if given, ok := s[key]; ok {
		return given.value.(T)
	}
	value, _ := keyNamed(key).fallback.(T)
	return value
}

// placeOf returns the place of a key, which is the deck as a whole if the key is absent.
func (doc *document) placeOf(key string) source.Place {
	if given, ok := doc.section[key]; ok {
		return given.at
	}
	return source.Place{File: doc.name, Key: key}
}

func (doc *document) clone() *document {
	copied := *doc
	copied.section, copied.groups = maps.Clone(doc.section), slices.Clone(doc.groups)
	for i := range copied.groups {
		copied.groups[i].section = maps.Clone(doc.groups[i].section)
	}
	return &copied
}

// groupsOf returns the groups of one table.
func (doc *document) groupsOf(table string) []group {
	return slices.DeleteFunc(slices.Clone(doc.groups), func(g group) bool { return g.table != table })
}

func (doc *document) addGroup(table string, at source.Place) (section, error) {
	if len(doc.groups) == maxGroups {
		return nil, at.Errorf("more groups than the limit of %d; list several positions in one", maxGroups)
	}
	added := group{section: section{}, table: table, number: 1, at: at.WithKey(table)}
	for _, earlier := range slices.Backward(doc.groups) {
		if earlier.table == table {
			added.number = earlier.number + 1
			break
		}
	}
	doc.groups = append(doc.groups, added)
	return added.section, nil
}

// hasCentres reports whether the group gives positions, in either form.
func (g group) hasCentres() bool { return g.has(g.table+".positions") || g.has(g.table+".fractions") }

// numbered turns "wells.depth" into "wells.2.depth".
func (g group) numbered(key string) string {
	return g.table + "." + strconv.Itoa(g.number) + strings.TrimPrefix(key, g.table)
}

// documentReader fills a document from its statements.
type documentReader struct {
	*document
	// table is the name of the last header, and open receives its keys.
	table string
	open  section
	// headers holds the line of each table's first header.
	headers map[string]int
	// lists holds the line of each table that is given as a list, which TOML closes to additions.
	lists map[string]int
}

func parseDocument(data []byte, name, dir string) (*document, error) {
	at := source.Place{File: name}
	if len(data) > MaxDeckBytes {
		return nil, at.Errorf("the deck is larger than the limit of %d MiB", MaxDeckBytes>>20)
	}
	text, err := source.Decode(data, at)
	if err != nil {
		return nil, err
	}
	doc := &document{name: name, dir: dir, section: section{}, guessedEncoding: source.GuessesEncoding(data)}
	reader := documentReader{document: doc, open: doc.section, headers: map[string]int{}, lists: map[string]int{}}
	err = syntax.EachStatement(text, at.OnLine(1), reader.read)
	if fault, ok := errors.AsType[*source.Fault](err); ok && doc.guessedEncoding && fault.Reason == syntax.BackslashAdvice {
		// In Shift JIS and GBK the second byte of a letter can be a backslash.
		fault.Reason = "the deck is not UTF-8, and a byte here reads as a backslash; save it as UTF-8, and write a path with /"
	}
	return doc, err
}

func (r *documentReader) read(s syntax.Statement) error {
	if strings.HasPrefix(s.Text, "[") {
		return r.readHeader(s)
	}
	decoded, err := s.Decode(r.table)
	if err != nil {
		return err
	}
	return r.readPairs(r.open, r.table, decoded, s)
}

var headerLine = regexp.MustCompile(`^(?:\[([^\[\],]*)\]|\[\[([^\[\],]*)\]\])$`)

// readHeader opens a table. Single and double brackets are taken for each other where no group can be lost.
func (r *documentReader) readHeader(s syntax.Statement) (err error) {
	name := headerLine.FindStringSubmatch(s.Text)
	if name == nil {
		line, _, _ := strings.Cut(s.Text, "\n")
		return s.At.Errorf("cannot read %s: a line that starts with [ must hold one header, such as [cell] or [[wells]]", phrase.Quote(line))
	}
	table := foldKey(strings.Trim(name[1]+name[2], " \t\"'"))
	if !slices.Contains(tables(), table) {
		return unknownTable(table, s.At)
	}
	if err := r.checkNotListed(table, s.At); err != nil {
		return err
	}
	first, repeated := r.headers[table]
	switch {
	case !repeated:
		r.headers[table] = s.At.Line
	case !isGroup(table):
		return s.At.Errorf("[%s] is given twice, first on line %d; join the two", table, first)
	case !strings.HasPrefix(s.Text, "[["):
		return s.At.Errorf("[%s] is given twice, first on line %d; write [[%s]] for each group", table, first, table)
	}
	r.table, r.open = table, r.section
	if isGroup(table) {
		r.open, err = r.addGroup(table, s.At)
	}
	return err
}

func (r *documentReader) checkNotListed(table string, at source.Place) error {
	if first, listed := r.lists[table]; listed {
		return at.WithKey(table).Errorf("given twice, first as a list on line %d; join the two", first)
	}
	return nil
}

// readPairs stores what a statement decoded to: one pair, or more in an inline table.
func (r *documentReader) readPairs(into section, table string, pairs map[string]any, whole syntax.Statement) error {
	for _, written := range slices.Sorted(maps.Keys(pairs)) {
		name, value := syntax.JoinKey(table, foldKey(written)), pairs[written]
		s := whole
		if table != r.table {
			s = whole.Pair(written)
		}
		var err error
		if k := keyNamed(name); k != nil && k.table() == table {
			err = into.add(k, value, s)
		} else if slices.Contains(tables(), name) {
			err = r.readInline(name, value, s)
		} else {
			err = unknownKey(table, dottedPath(written, value), s.At)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readInline reads a table that has no header: cell.grid = …, cell = {…} or wells = [{…}, {…}].
func (r *documentReader) readInline(table string, value any, s syntax.Statement) error {
	if err := r.checkNotListed(table, s.At); err != nil {
		return err
	}
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	} else {
		r.lists[table] = s.At.Line
	}
	written := s.Items()
	for i, item := range items {
		if isList && len(written) == len(items) {
			s = written[i]
		}
		pairs, isTable := item.(map[string]any)
		if !isTable {
			return s.At.WithKey(table).Errorf("this is a table: write %s on a line, and its keys below", header(table))
		}
		into := r.section
		if isGroup(table) {
			var err error
			if into, err = r.inlineGroup(table, isList, s.At); err != nil {
				return err
			}
		}
		if err := r.readPairs(into, table, pairs, s); err != nil {
			return err
		}
	}
	return nil
}

// inlineGroup starts a group for each item of a list, while dotted keys share one.
func (r *documentReader) inlineGroup(table string, isListItem bool, at source.Place) (section, error) {
	if !isListItem {
		if existing := r.groupsOf(table); len(existing) > 0 {
			return existing[len(existing)-1].section, nil
		}
	}
	return r.addGroup(table, at)
}

// dottedPath restores a key such as scf.tolerance, which decodes to nested tables.
func dottedPath(first string, value any) string {
	if pairs, ok := value.(map[string]any); ok && len(pairs) == 1 {
		for next, inner := range pairs {
			return first + "." + dottedPath(next, inner)
		}
	}
	return first
}

// add checks a decoded value against its key's domain and stores it.
func (s section) add(k *key, decoded any, from syntax.Statement) error {
	added := entry{at: from.At.WithKey(k.name), rowLines: from.RowLines}
	if earlier, given := s[k.name]; given {
		return added.at.Errorf("given twice, first on %s; keep one", earlier.at.SeenFrom(added.at))
	}
	if k.domain.listsReals {
		var standsOut bool
		if added.commaAdvice, standsOut = syntax.DecimalComma(from.Text); standsOut {
			return added.at.Errorf("%s", added.commaAdvice)
		}
	}
	var err error
	if added.value, err = k.domain.parse(decoded); err != nil {
		return added.errorf("%v; it must be %s", err, k.domain.allowed)
	}
	s[k.name] = added
	return nil
}
