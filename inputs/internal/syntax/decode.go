package syntax

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// BackslashAdvice is for a Windows path in double quotes.
const BackslashAdvice = `a backslash in double quotes starts an escape: write a path with / or in 'single quotes'`

// syntaxSlips are tried in order on a statement that the TOML library refused, with its strings emptied.
var syntaxSlips = slices.Concat([]source.Slip{
	source.NewSlip(`[“”„‘’«»]`, source.CurlyQuoteAdvice),
	source.NewSlip("^```", "this is a Markdown fence, not TOML: remove the line"),
	source.NewSlip(`^(;|//|!|%)`, "a comment starts with #, not with $1"),
	source.NewSlip(`^([\w.]+)\s*:`, "write $1 = value, with = for the colon"),
	source.NewSlip(`=\s*$`, "the value is missing"),
}, source.NumberSlips, []source.Slip{
	source.NewSlip(`\[[^\]]*?([+-]?\d+),(0\d+)`, "$1,$2 has a decimal comma: write $1.$2"),
	source.NewSlip(`[=\[,\s]([+-]?)\.(\d+)`, "a number needs a digit before its point: write ${1}0.$2"),
	source.NewSlip(`[=\[,\s]([+-]?\d+)\.(?:\D|$)`, "a number needs a digit after its point: write $1.0"),
	source.NewSlip(`=\s*(\pL[^"'=]*)$`, `text needs quotes: write "$1"`),
	source.NewSlip(`=\s*(?:\(|[\d.+-]+,?\s+[\d.+-]+)`, "a list needs square brackets and commas, as in [1.0, 2.0]"),
	source.NewSlip(`\[[^=]*(?:[\d\]][\s;]+[\d\[+-])`, "the items of a list need commas between them"),
	source.NewSlip(`=\s*[\d.eE+-]+\s*([*/^]|\pL+\s*$)`, "a value is a plain number, with no unit and no arithmetic"),
})

var (
	closedString = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`)
	leadingKey   = regexp.MustCompile(`^([\w.-]+)\s*=`)
)

// Decode parses the statement, which stands under the given table.
func (s Statement) Decode(table string) (map[string]any, error) {
	var decoded map[string]any
	_, err := toml.Decode(s.Text, &decoded)
	if err == nil {
		return decoded, nil
	}
	at, cause := s.At, err.Error()
	if key := leadingKey.FindStringSubmatch(s.Text); key != nil {
		at.Key = phrase.Shorten(JoinKey(table, key[1]))
	}
	if s.unclosed {
		return nil, at.Errorf("a bracket that opens here is never closed")
	}
	offset := len(s.Text)
	if parseError, ok := errors.AsType[toml.ParseError](err); ok {
		cause, offset = parseError.Message, min(max(parseError.Position.Start, 0), offset)
	}
	// The cause lies on the line where the library stopped, or at the end of the one before.
	before := strings.Split(s.Text[max(offset-source.SlipReach, 0):offset], "\n")
	rest, _, _ := strings.Cut(s.Text[offset:min(offset+source.SlipReach, len(s.Text))], "\n")
	nearby := strings.Join(before[max(len(before)-2, 0):], "\n") + rest
	if at.Line > 0 {
		at.Line += strings.Count(s.Text[:offset], "\n")
	}
	if advice := source.FindSlip(syntaxSlips, closedString.ReplaceAllString(nearby, `""`)); advice != "" {
		return nil, at.Errorf("%s", advice)
	}
	if strings.Contains(nearby, `\`) {
		return nil, at.Errorf("%s", BackslashAdvice)
	}
	if strings.ContainsAny(nearby, "“”") {
		return nil, at.Errorf("%s", source.CurlyQuoteAdvice)
	}
	return nil, at.Errorf("cannot read %s as TOML: %s", phrase.Quote(strings.TrimSpace(before[len(before)-1]+rest)), source.ShortenAdvice(cause))
}

// JoinKey gives the full name of a key in a table. The top of a deck is the table with no name.
func JoinKey(table, leaf string) string {
	if table == "" {
		return leaf
	}
	return table + "." + leaf
}
