package syntax

import (
	"regexp"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
)

// A decimal comma within a list is valid TOML: [2,5] is two numbers. These find the suspects.
var (
	innermostList = regexp.MustCompile(`\[[^\[\]]*\]`)
	tightIntegers = regexp.MustCompile(`[\[\s]([+-]?\d+),(\d+)(?:[eE][+-]?\d+)?(?:[\s\]]|,[\s\]])`)
	spacedComma   = regexp.MustCompile(`,\s+[^\s\]]`)
)

// DecimalComma returns advice if a list in text has two integers joined by a comma and no space.
// The comma stands out if the same list has a space after another comma, as in [2,5, 7,5].
func DecimalComma(text string) (advice string, standsOut bool) {
	if !tightIntegers.MatchString(text) {
		return "", false
	}
	for _, list := range innermostList.FindAllString(text, -1) {
		if pair := tightIntegers.FindStringSubmatch(list); pair != nil {
			whole, fraction := phrase.Shorten(pair[1]), phrase.Shorten(pair[2])
			advice = whole + "," + fraction + " may have a decimal comma: write " +
				whole + "." + fraction + " for one number, or a space after the comma for two"
			if spacedComma.MatchString(list) {
				return advice, true
			}
		}
	}
	return advice, false
}
