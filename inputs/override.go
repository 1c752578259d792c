package inputs

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/inputs/internal/syntax"
)

var (
	numberedKey = regexp.MustCompile(`^(\w+)\.(\d+)\.(\w+)$`)
	// bareCounts is a list of counts without brackets: 60,60 or 60x60.
	bareCounts = regexp.MustCompile(`^\d+(?:[x×,]\d+)+$`)
	separators = strings.NewReplacer("x", ",", "×", ",")
)

// override applies one "KEY=VALUE".
func (doc *document) override(assignment string) error {
	at := source.Place{File: "--set"}
	written, text, found := strings.Cut(strings.ToValidUTF8(assignment, "?"), "=")
	if !found {
		return at.Errorf("%s is not KEY=VALUE, as in scf.tolerance=1e-6", phrase.Quote(assignment))
	}
	name, number := foldKey(written), ""
	if parts := coordinateKey.FindStringSubmatch(name); parts != nil {
		return doc.overrideCoordinate(parts, strings.TrimSpace(text), at.WithKey(name))
	}
	if parts := numberedKey.FindStringSubmatch(name); parts != nil && isGroup(parts[1]) {
		name, number = parts[1]+"."+parts[3], parts[2]
	}
	k := keyNamed(name)
	if k == nil {
		return unknownOverride(name, at)
	}
	at, text = at.WithKey(name), strings.TrimSpace(text)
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
	value, parsed, err := decodeOverride(k, text, at)
	if err != nil {
		return err
	}
	if err := into.add(k, value, parsed); err != nil {
		return err
	}
	if name == "model.spin" {
		doc.unpairSpins(at)
	}
	return nil
}

// unpairSpins lets an override to unrestricted spins replace the deck's own model.occupation, so that one
// deck serves both. With model.states it would change the number of electrons, so it then does nothing.
func (doc *document) unpairSpins(override source.Place) {
	isDecksOwn := doc.placeOf("model.occupation").File != override.File
	if valueOf[string](doc.section, "model.spin") == unrestricted && isDecksOwn && !doc.has("model.states") {
		delete(doc.section, "model.occupation")
	}
}

// chooseGroup returns the group that an override means. The number after the last starts a new one.
func (doc *document) chooseGroup(k *key, number string, at source.Place) (section, error) {
	groups := doc.groupsOf(k.table())
	have := phrase.Counted(len(groups), "group", "groups") + " of " + header(k.table())
	if number == "" {
		if len(groups) > 1 {
			return nil, at.Errorf("the deck has %s: say which, as in %s", have, groups[1].numbered(k.name))
		}
		number = "1"
	}
	n, err := strconv.Atoi(number)
	switch {
	case err != nil || n < 1 || n > len(groups)+1:
		return nil, at.Errorf("there is no group %s: the deck has %s, counted from 1", phrase.Shorten(number), have)
	case n > len(groups):
		return doc.addGroup(k.table(), at)
	}
	return groups[n-1].section, nil
}

// decodeOverride reads a list or a quoted string as TOML. Anything else stays text, which a key that
// needs a number converts.
func decodeOverride(k *key, text string, at source.Place) (any, syntax.Statement, error) {
	if k.domain.perAxis && bareCounts.MatchString(text) {
		text = "[" + separators.Replace(text) + "]"
	}
	if !syntax.IsQuoted(text) && (k.domain.freeText || text[0] != '[') {
		return text, syntax.Statement{At: at}, nil
	}
	parsed, _, err := syntax.FirstStatement("value = "+strings.ReplaceAll(text, "\n", " "), source.Place{File: at.File})
	if err != nil {
		return nil, parsed, err
	}
	parsed.RowLines = nil
	decoded, err := parsed.Decode("")
	if fault, ok := errors.AsType[*source.Fault](err); ok {
		fault.Key = at.Key
	}
	return decoded["value"], parsed, err
}
