package inputs

import (
	"errors"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"
)

const (
	backslashAdvice  = `a backslash in double quotes starts an escape: write a path with / or in 'single quotes'`
	curlyQuoteAdvice = `curly quotes are not read: write straight ones, "like this"`
)

// slip is a common way to miswrite TOML. Its advice is a template for the pattern's groups.
type slip struct {
	pattern *regexp.Regexp
	advice  string
}

// numberSlips are also looked for in quoted and overriding values.
var numberSlips = []slip{
	{regexp.MustCompile(`(?:^|=)\s*([+-]?\d+),(\d+(?:[eE][+-]?\d+)?)\s*$`), "$1,$2 has a decimal comma: write $1.$2"},
	{regexp.MustCompile(`(?:^|[=\[,\s])([+-]?\d*\.?\d+)\.?[dD]([+-]?\d+)\b`), "Fortran's exponent d is not read: write ${1}e$2"},
	{regexp.MustCompile(`(?i)(?:^|[=\[,\s])[+-]?(nan|inf|infinity)\s*(?:$|[,\]])`), "$1 is not a finite number"},
	{regexp.MustCompile(`[–—]([\d.]+)`), "a dash stands for the minus sign: write -$1"},
}

// syntaxSlips are tried in order on a statement that the TOML library refused, with its strings emptied.
var syntaxSlips = append(append([]slip{
	{regexp.MustCompile(`[“”„‘’«»]`), curlyQuoteAdvice},
	{regexp.MustCompile("^```"), "this is a Markdown fence, not TOML: remove the line"},
	{regexp.MustCompile(`^(;|//|!|%)`), "a comment starts with #, not with $1"},
	{regexp.MustCompile(`^([\w.]+)\s*:`), "write $1 = value, with = for the colon"},
	{regexp.MustCompile(`=\s*$`), "the value is missing"},
}, numberSlips...), []slip{
	{regexp.MustCompile(`\[[^\]]*?([+-]?\d+),(0\d+)`), "$1,$2 has a decimal comma: write $1.$2"},
	{regexp.MustCompile(`[=\[,\s]([+-]?)\.(\d+)`), "a number needs a digit before its point: write ${1}0.$2"},
	{regexp.MustCompile(`[=\[,\s]([+-]?\d+)\.(?:\D|$)`), "a number needs a digit after its point: write $1.0"},
	{regexp.MustCompile(`=\s*(\pL[^"'=]*)$`), `text needs quotes: write "$1"`},
	{regexp.MustCompile(`=\s*(?:\(|[\d.+-]+,?\s+[\d.+-]+)`), "a list needs square brackets and commas, as in [1.0, 2.0]"},
	{regexp.MustCompile(`\[[^=]*(?:[\d\]][\s;]+[\d\[+-])`), "the items of a list need commas between them"},
	{regexp.MustCompile(`=\s*[\d.eE+-]+\s*([*/^]|\pL+\s*$)`), "a value is a plain number, with no unit and no arithmetic"},
}...)

var (
	closedString = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`)
	leadingKey   = regexp.MustCompile(`^([\w.-]+)\s*=`)
)

// slipReach is how many bytes around a fault are searched for its cause.
const slipReach = 500

// findSlip returns the advice for the first slip that text shows, or nothing.
func findSlip(slips []slip, text string) string {
	if len(text) > 2*slipReach {
		return ""
	}
	for _, s := range slips {
		if match := s.pattern.FindStringSubmatchIndex(text); match != nil {
			return shortenAdvice(string(s.pattern.ExpandString(nil, s.advice, text, match)))
		}
	}
	return ""
}

// shortenAdvice bounds advice that quotes an overlong piece of the input.
func shortenAdvice(advice string) string {
	if len(advice) > 200 {
		return shorten(advice)
	}
	return advice
}

// decode parses the statement, which stands under the given table.
func (s statement) decode(table string) (map[string]any, error) {
	var decoded map[string]any
	_, err := toml.Decode(s.text, &decoded)
	if err == nil {
		return decoded, nil
	}
	at, cause := s.at, err.Error()
	if key := leadingKey.FindStringSubmatch(s.text); key != nil {
		at.key = shorten(joinKey(table, key[1]))
	}
	if s.unclosed {
		return nil, at.errorf("a bracket that opens here is never closed")
	}
	offset := len(s.text)
	if parseError, ok := errors.AsType[toml.ParseError](err); ok {
		cause, offset = parseError.Message, min(max(parseError.Position.Start, 0), offset)
	}
	// The cause lies on the line where the library stopped, or at the end of the one before.
	before := strings.Split(s.text[max(offset-slipReach, 0):offset], "\n")
	rest, _, _ := strings.Cut(s.text[offset:min(offset+slipReach, len(s.text))], "\n")
	nearby := strings.Join(before[max(len(before)-2, 0):], "\n") + rest
	if at.line > 0 {
		at.line += strings.Count(s.text[:offset], "\n")
	}
	if advice := findSlip(syntaxSlips, closedString.ReplaceAllString(nearby, `""`)); advice != "" {
		return nil, at.errorf("%s", advice)
	}
	if strings.Contains(nearby, `\`) {
		return nil, at.errorf("%s", backslashAdvice)
	}
	if strings.ContainsAny(nearby, "“”") {
		return nil, at.errorf("%s", curlyQuoteAdvice)
	}
	return nil, at.errorf("cannot read %s as TOML: %s", quote(strings.TrimSpace(before[len(before)-1]+rest)), shortenAdvice(cause))
}

// A decimal comma within a list is valid TOML: [2,5] is two numbers. These find the suspects.
var (
	innermostList = regexp.MustCompile(`\[[^\[\]]*\]`)
	tightIntegers = regexp.MustCompile(`[\[\s]([+-]?\d+),(\d+)(?:[eE][+-]?\d+)?(?:[\s\]]|,[\s\]])`)
	spacedComma   = regexp.MustCompile(`,\s+[^\s\]]`)
)

// decimalComma returns advice if a list in text has two integers joined by a comma and no space.
// The comma stands out if the same list has a space after another comma, as in [2,5, 7,5].
func decimalComma(text string) (advice string, standsOut bool) {
	if !tightIntegers.MatchString(text) {
		return "", false
	}
	for _, list := range innermostList.FindAllString(text, -1) {
		if pair := tightIntegers.FindStringSubmatch(list); pair != nil {
			whole, fraction := shorten(pair[1]), shorten(pair[2])
			advice = whole + "," + fraction + " may have a decimal comma: write " +
				whole + "." + fraction + " for one number, or a space after the comma for two"
			if spacedComma.MatchString(list) {
				return advice, true
			}
		}
	}
	return advice, false
}
