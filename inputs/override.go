package inputs

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	numberedKey = regexp.MustCompile(`^(\w+)\.(\d+)\.(\w+)$`)
	// bareCounts is a list of counts without brackets: 60,60 or 60x60.
	bareCounts = regexp.MustCompile(`^\d+(?:[x×,]\d+)+$`)
	separators = strings.NewReplacer("x", ",", "×", ",")
)

// override applies one "KEY=VALUE".
func (doc *document) override(assignment string) error {
	at := place{file: "--set"}
	written, text, found := strings.Cut(strings.ToValidUTF8(assignment, "?"), "=")
	if !found {
		return at.errorf("%s is not KEY=VALUE, as in scf.tolerance=1e-6", quote(assignment))
	}
	name, number := foldKey(written), ""
	if parts := numberedKey.FindStringSubmatch(name); parts != nil && isGroup(parts[1]) {
		name, number = parts[1]+"."+parts[3], parts[2]
	}
	k := keyNamed(name)
	if k == nil {
		return unknownOverride(name, at)
	}
	at, text = at.withKey(name), strings.TrimSpace(text)
	into := doc.section
	if isGroup(k.table()) {
		var err error
		if into, err = doc.chooseGroup(k, number, at); err != nil {
			return err
		}
	}
	delete(into, name)
	if text == "" {
		return nil
	}
	value, source, err := decodeOverride(k, text, at)
	if err != nil {
		return err
	}
	return into.add(k, value, source)
}

// chooseGroup returns the group that an override means. The number after the last starts a new one.
func (doc *document) chooseGroup(k *key, number string, at place) (section, error) {
	groups := doc.groupsOf(k.table())
	have := counted(len(groups), "group", "groups") + " of " + header(k.table())
	if number == "" {
		if len(groups) > 1 {
			return nil, at.errorf("the deck has %s: say which, as in %s", have, groups[1].numbered(k.name))
		}
		number = "1"
	}
	n, err := strconv.Atoi(number)
	switch {
	case err != nil || n < 1 || n > len(groups)+1:
		return nil, at.errorf("there is no group %s: the deck has %s, counted from 1", shorten(number), have)
	case n > len(groups):
		return doc.addGroup(k.table(), at)
	}
	return groups[n-1].section, nil
}

// decodeOverride reads a list or a quoted string as TOML. Anything else stays text, which a key that
// needs a number converts.
func decodeOverride(k *key, text string, at place) (any, statement, error) {
	if k.domain.perAxis && bareCounts.MatchString(text) {
		text = "[" + separators.Replace(text) + "]"
	}
	quoted := strings.ContainsAny(text[:1], `"'`) && leadingString(text) == text
	if !quoted && (k.domain.freeText || text[0] != '[') {
		return text, statement{at: at}, nil
	}
	source, _, err := firstStatement("value = "+strings.ReplaceAll(text, "\n", " "), place{file: at.file})
	if err != nil {
		return nil, source, err
	}
	source.rowLines = nil
	decoded, err := source.decode("")
	if fault, ok := errors.AsType[*Error](err); ok {
		fault.Key = at.key
	}
	return decoded["value"], source, err
}
