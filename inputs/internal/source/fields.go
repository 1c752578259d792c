package source

import (
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
)

// Lines yields each line of a side file, trimmed, with its number.
func Lines(content string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(content) {
			if number++; !yield(number, strings.TrimSpace(strings.Map(Untypeset, line))) {
				return
			}
		}
	}
}

// commaNumber is a number with a decimal comma, or with a comma after its thousands.
var commaNumber = regexp.MustCompile(`^"?[+-]?[\d.]+,[\d.]+(?:[eEdD][+-]?\d+)?"?$`)

// SplitFields cuts a row at its semicolons, or else at its commas, or else at its blanks. Commas
// that lie inside blank-separated fields, as in "0,5 1,5", do not separate. Empty fields at the end
// are dropped.
func SplitFields(row string) []string {
	fields := strings.Fields(row)
	separates := func(field string) bool { return strings.Contains(field, ",") && !commaNumber.MatchString(field) }
	switch {
	case strings.Contains(row, ";"):
		fields = splitAt(row, ';')
	case strings.Contains(row, ",") && (len(fields) == 1 || slices.ContainsFunc(fields, separates)):
		fields = splitAt(row, ',')
	}
	for i, field := range fields {
		fields[i] = strings.Trim(field, "\"' \t")
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func splitAt(row string, separator rune) []string {
	if strings.Contains(row, `"`) {
		reader := csv.NewReader(strings.NewReader(row))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, true
		if fields, err := reader.Read(); err == nil {
			return fields
		}
	}
	return strings.Split(row, string(separator))
}

var otherExponents = strings.NewReplacer("d", "e", "D", "e", "*^", "e")

// ParseNumber reads a finite number from a side file. Programs write these, so Fortran's 1.0D-3 and
// Mathematica's 1.0*^-3 are read too.
func ParseNumber(field string) (float64, error) {
	value, err := strconv.ParseFloat(field, 64)
	if err != nil {
		value, err = strconv.ParseFloat(otherExponents.Replace(field), 64)
	}
	switch {
	case field == "":
		return 0, errors.New("a value is missing")
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, fmt.Errorf("%s is not a finite number", phrase.Shorten(field))
	case err == nil && !strings.ContainsAny(field, "xX_"):
		return value, nil
	}
	if advice := FindSlip(NumberSlips, field); advice != "" {
		return 0, errors.New(advice)
	}
	return 0, fmt.Errorf("%s is not a number", phrase.Quote(field))
}

// IsNumber reports whether a field is a number, be it with a decimal comma.
func IsNumber(field string) bool {
	_, err := ParseNumber(strings.Replace(field, ",", ".", 1))
	return err == nil
}
