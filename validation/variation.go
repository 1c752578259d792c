package validation

import (
	"errors"
	"fmt"
	"strings"
)

// MaxScanRows bounds the number of combinations in one scan.
const MaxScanRows = 2000

// Variation lists the values that a scan gives to one deck key, each written as in a deck.
type Variation struct {
	Key    string
	Values []string
}

// ParseVariation reads KEY=V1,V2,…. A comma inside brackets or quotes belongs to its value, as in
// cell.grid=[40,40],[60,60]. A value FIRST:LAST:STEP stands for the numbers of that range.
func ParseVariation(text string) (Variation, error) {
	key, list, found := strings.Cut(text, "=")
	variation := Variation{Key: strings.TrimSpace(key)}
	if !found || variation.Key == "" {
		return Variation{}, fmt.Errorf("cannot vary %q: write KEY=V1,V2,…, such as projector.basis_per_element=6,8,10", text)
	}
	values, balanced := splitList(list)
	if !balanced {
		return Variation{}, fmt.Errorf("cannot vary %q: its brackets or quotes do not pair up", text)
	}
	for i, value := range values {
		if value = strings.TrimSpace(value); value == "" {
			return Variation{}, fmt.Errorf("cannot vary %q: value %d is empty", text, i+1)
		}
		expanded, err := expandRange(value)
		if err != nil {
			return Variation{}, fmt.Errorf("cannot vary %s: %w", variation.Key, err)
		}
		variation.Values = append(variation.Values, expanded...)
	}
	return variation, nil
}

// splitList cuts a list at the commas outside brackets and quotes.
func splitList(list string) (items []string, balanced bool) {
	var depth, start int
	var quote rune
	for i, c := range list {
		switch {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '[':
			depth++
		case c == ']':
			if depth--; depth < 0 {
				return nil, false
			}
		case c == ',' && depth == 0:
			items, start = append(items, list[start:i]), i+1
		}
	}
	return append(items, list[start:]), depth == 0 && quote == 0
}

// foldKey spells a key as the deck reads it, where case and hyphens do not count.
func foldKey(key string) string { return strings.ReplaceAll(strings.ToLower(key), "-", "_") }

// combinations lists every choice of one value for each key. The last key varies fastest.
func combinations(variations []Variation) ([][]string, error) {
	if len(variations) == 0 {
		return nil, errors.New("a scan needs a key to vary, such as projector.basis_per_element=6,8,10")
	}
	rows, seen := [][]string{nil}, map[string]bool{}
	for _, variation := range variations {
		key := foldKey(variation.Key)
		switch {
		case seen[key]:
			return nil, fmt.Errorf("%s is varied twice: give all its values in one list", variation.Key)
		case len(variation.Values) == 0:
			return nil, fmt.Errorf("%s is given no values", variation.Key)
		case len(rows)*len(variation.Values) > MaxScanRows:
			return nil, fmt.Errorf("with %s the scan has more than the limit of %d rows: split it", variation.Key, MaxScanRows)
		}
		seen[key] = true
		var longer [][]string
		for _, row := range rows {
			for _, value := range variation.Values {
				longer = append(longer, append(row[:len(row):len(row)], value))
			}
		}
		rows = longer
	}
	return rows, nil
}
