package source

import (
	"regexp"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
)

// CurlyQuoteAdvice is for quotes that a word processor has changed.
const CurlyQuoteAdvice = `curly quotes are not read: write straight ones, "like this"`

// Slip is a common way to miswrite a value or a statement.
type Slip struct {
	pattern *regexp.Regexp
	advice  string
}

// NewSlip pairs a regular expression with advice, which is a template for its groups.
func NewSlip(pattern, advice string) Slip { return Slip{regexp.MustCompile(pattern), advice} }

// NumberSlips are the ways to miswrite a number, in a deck, an override or a side file.
var NumberSlips = []Slip{
	NewSlip(`(?:^|=)\s*([+-]?\d+),(\d+(?:[eE][+-]?\d+)?)\s*$`, "$1,$2 has a decimal comma: write $1.$2"),
	NewSlip(`(?:^|[=\[,\s])([+-]?\d*\.?\d+)\.?[dD]([+-]?\d+)\b`, "Fortran's exponent d is not read: write ${1}e$2"),
	NewSlip(`(?i)(?:^|[=\[,\s])[+-]?(nan|inf|infinity)\s*(?:$|[,\]])`, "$1 is not a finite number"),
	NewSlip(`[–—]([\d.]+)`, "a dash stands for the minus sign: write -$1"),
}

// SlipReach is how many bytes around a fault are searched for its cause.
const SlipReach = 500

// FindSlip returns the advice for the first slip that text shows, or nothing.
func FindSlip(slips []Slip, text string) string {
	if len(text) > 2*SlipReach {
		return ""
	}
	for _, s := range slips {
		if match := s.pattern.FindStringSubmatchIndex(text); match != nil {
			return ShortenAdvice(string(s.pattern.ExpandString(nil, s.advice, text, match)))
		}
	}
	return ""
}

// ShortenAdvice bounds advice that quotes an overlong piece of the input.
func ShortenAdvice(advice string) string {
	if len(advice) > 200 {
		return phrase.Shorten(advice)
	}
	return advice
}
