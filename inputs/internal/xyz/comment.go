package xyz

import (
	"regexp"
	"slices"
	"strings"
)

// quoted is a string of the libAtoms grammar, in which a backslash escapes the next character.
const quoted = `"(?:[^"\\]|\\.)*"`

var (
	// keyValue finds key=value, with a value that is quoted, bracketed or one word. It also finds a
	// string that stands alone, so that nothing inside one is taken for a key.
	keyValue = regexp.MustCompile(`(?:^|[\s,;])(?:"?(\w+)"?\s*=\s*(` + quoted + `|'[^']*'|\{[^}]*\}|\[\s*\[.*?\]\s*\]|\[[^\]]*\]|\S+)|` + quoted + `)`)
	// tightKey is a key with no blank before it, as in charge=1,mult=2.
	tightKey     = regexp.MustCompile(`[,;](\pL\w*=)`)
	listBrackets = strings.NewReplacer(`"`, " ", "'", " ", "[", " ", "]", " ", "{", " ", "}", " ")
)

// pair is a key of the comment line, as it is written, and its value without quotes and brackets.
type pair struct{ key, value string }

// standardKeys are the format's own. Keys are case-sensitive there, so another spelling stands for
// one of these only if the line lacks the standard one.
var standardKeys = []string{"Lattice", "Properties", "pbc"}

// splitComment returns the pairs of a comment line, and the free text around them.
func splitComment(row string) (pairs []pair, freeText string) {
	row = tightKey.ReplaceAllString(row, " $1")
	for _, found := range keyValue.FindAllStringSubmatch(row, -1) {
		pairs = append(pairs, pair{found[1], strings.Trim(listBrackets.Replace(found[2]), " \t,;")})
	}
	for _, standard := range standardKeys {
		if slices.ContainsFunc(pairs, func(p pair) bool { return p.key == standard }) {
			pairs = slices.DeleteFunc(pairs, func(p pair) bool { return p.key != standard && strings.EqualFold(p.key, standard) })
		}
	}
	return pairs, keyValue.ReplaceAllString(row, " ")
}
