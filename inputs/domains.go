package inputs

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// domain is the set of values that a key takes.
type domain struct {
	// allowed completes "it must be …".
	allowed string
	// parse turns a decoded TOML value into the key's own type, or says what is wrong with it.
	parse   func(decoded any) (any, error)
	choices []string
	// freeText takes any string; perAxis takes a count for each axis; listsReals takes real numbers
	// in a list, where a decimal comma is valid TOML.
	freeText, perAxis, listsReals bool
}

// describe shows a decoded value in a message.
func describe(decoded any) string {
	switch value := decoded.(type) {
	case string:
		return phrase.Quote(value)
	case int64, float64, bool:
		return fmt.Sprint(value)
	case []any:
		return "a list of " + strconv.Itoa(len(value))
	case map[string]any:
		return "a table"
	}
	return "a date or time"
}

func notAllowed(decoded any) error { return fmt.Errorf("%s is not allowed", describe(decoded)) }

// decimal leaves out the hexadecimal, underscored and infinite forms that strconv also reads.
var decimal = regexp.MustCompile(`^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$`)

// toReal reads a finite number. A quoted one is as good, and is how an override arrives.
func toReal(decoded any) (float64, error) {
	switch value := decoded.(type) {
	case int64:
		return float64(value), nil
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return 0, fmt.Errorf("%v is not a finite number", value)
		}
		return value, nil
	case string:
		text := strings.TrimSpace(strings.Map(source.Untypeset, value))
		if number, err := strconv.ParseFloat(text, 64); err == nil && decimal.MatchString(text) {
			return number, nil
		}
		if advice := source.FindSlip(source.NumberSlips, text); advice != "" {
			return 0, errors.New(advice)
		}
	}
	return 0, fmt.Errorf("%s is not a number", describe(decoded))
}

func parseWithin(within source.Interval, decoded any) (float64, error) {
	number, err := toReal(decoded)
	if err == nil && !within.Contains(number) {
		err = fmt.Errorf("%.10g is out of range", number)
	}
	return number, err
}

// parseList reads a list of numbers, or a bare number as a list of one.
func parseList(within source.Interval, decoded any) ([]float64, error) {
	items, isList := decoded.([]any)
	if !isList {
		items = []any{decoded}
	}
	numbers := make([]float64, len(items))
	for n, item := range items {
		var err error
		if numbers[n], err = parseWithin(within, item); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// realNumber gives a float64.
func realNumber(low, high float64) domain {
	within := source.Interval{Low: low, High: high}
	return domain{
		allowed: "a number " + within.String(),
		parse:   func(decoded any) (any, error) { return parseWithin(within, decoded) },
	}
}

// wholeNumber gives an int64.
func wholeNumber(low, high float64) domain {
	within := source.Interval{Low: low, High: high}
	return domain{allowed: "a whole number " + within.String(), parse: func(decoded any) (any, error) {
		value, err := parseWithin(within, decoded)
		if err == nil && value != math.Trunc(value) {
			err = fmt.Errorf("%v is not whole", value)
		}
		return int64(value), err
	}}
}

// perCell gives a float64: a count for the unit cell, which need only be whole in the repeated cell.
func perCell(high float64) domain {
	return domain{
		allowed: "a whole number " + source.Interval{Low: 1, High: high}.String(),
		parse: func(decoded any) (any, error) {
			return parseWithin(source.Interval{Low: math.SmallestNonzeroFloat64, High: high}, decoded)
		},
	}
}

// axisCounts holds one count for each axis, or a bare one for them all.
type axisCounts struct {
	counts []float64
	bare   bool
}

// perAxis gives axisCounts whose items lie in another domain.
func perAxis(item domain) domain {
	return domain{allowed: item.allowed + ", or a list with one for each axis", perAxis: true, parse: func(decoded any) (any, error) {
		items, isList := decoded.([]any)
		if !isList {
			items = []any{decoded}
		}
		result := axisCounts{bare: !isList}
		for _, written := range items {
			if _, err := item.parse(written); err != nil {
				return nil, err
			}
			count, _ := toReal(written) // The item's domain has vouched for it.
			result.counts = append(result.counts, count)
		}
		return result, nil
	}}
}

// anyText gives a string.
var anyText = domain{allowed: "text in quotes", freeText: true, parse: func(decoded any) (any, error) {
	if _, isText := decoded.(string); !isText {
		return nil, notAllowed(decoded)
	}
	return decoded, nil
}}

// yesOrNo gives a bool. A quoted one is as good, and is how an override arrives.
var yesOrNo = domain{allowed: "true or false", choices: []string{"true", "false"}, parse: func(decoded any) (any, error) {
	switch strings.ToLower(fmt.Sprint(decoded)) {
	case "true":
		return true, nil
	case "false":
		return false, nil
	}
	return nil, notAllowed(decoded)
}}

// foldChoice makes "GC-ALB" equal "gcalb", and "Ångström" equal "angstrom".
func foldChoice(word string) string {
	return strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(source.Untypeset(r)); {
		case r == 'å':
			return 'a'
		case r == 'ö':
			return 'o'
		case unicode.IsLetter(r), unicode.IsDigit(r):
			return r
		}
		return -1
	}, word)
}

// choice gives one of the words, as a string.
func choice[Word ~string](words ...Word) domain {
	var choices, quoted []string
	for _, word := range words {
		choices, quoted = append(choices, string(word)), append(quoted, phrase.Quote(string(word)))
	}
	return domain{allowed: phrase.Enumerate(quoted, "or"), choices: choices, parse: func(decoded any) (any, error) {
		written, _ := decoded.(string)
		folded := foldChoice(written)
		if i := slices.IndexFunc(choices, func(c string) bool { return foldChoice(c) == folded }); i >= 0 {
			return choices[i], nil
		}
		return nil, notAllowed(decoded)
	}}
}

// orNumber gives one of the choices, or a float64.
func (d domain) orNumber(low, high float64) domain {
	words, numbers := d, realNumber(low, high)
	d.allowed = strings.Replace(words.allowed, " or ", ", ", 1) + " or " + numbers.allowed
	d.parse = func(decoded any) (any, error) {
		if word, err := words.parse(decoded); err == nil {
			return word, nil
		}
		return numbers.parse(decoded)
	}
	return d
}

// orZero gives a float64 of the domain, or zero.
func (d domain) orZero() domain {
	others := d
	d.allowed += ", or 0"
	d.parse = func(decoded any) (any, error) {
		if number, err := toReal(decoded); err == nil && number == 0 {
			return 0.0, nil
		}
		return others.parse(decoded)
	}
	return d
}

// cellSides gives a []float64.
var cellSides = domain{allowed: "a list of 1 to 3 lengths, each " + source.Sides.String(), listsReals: true, parse: func(decoded any) (any, error) {
	if items, _ := decoded.([]any); slices.ContainsFunc(items, isList) {
		return nil, errors.New("vectors belong in cell.lattice")
	}
	lengths, err := parseList(source.Sides, decoded)
	if err == nil && (len(lengths) < 1 || len(lengths) > 3) {
		err = notAllowed(decoded)
	}
	return lengths, err
}}

// latticeVectors gives a square [][]float64.
var latticeVectors = domain{
	allowed: "2 vectors of 2 numbers or 3 of 3, as in [[2.0, 0.0], [1.0, 1.7]], each " + source.Coordinates.String(), listsReals: true,
	parse: func(decoded any) (any, error) {
		items, _ := decoded.([]any)
		if len(items) < 2 || len(items) > 3 {
			return nil, notAllowed(decoded)
		}
		rows := make([][]float64, len(items))
		for i, item := range items {
			row, err := parseList(source.Coordinates, item)
			if err != nil {
				return nil, fmt.Errorf("in vector %d, %w", i+1, err)
			}
			if len(row) != len(items) {
				return nil, fmt.Errorf("vector %d of %d has %s", i+1, len(items), phrase.Counted(len(row), "number", "numbers"))
			}
			rows[i] = row
		}
		return rows, nil
	},
}

// energyWindow gives a []float64.
var energyWindow = domain{allowed: "two energies [a, b] with a < b", listsReals: true, parse: func(decoded any) (any, error) {
	ends, err := parseList(source.Magnitudes, decoded)
	switch {
	case err != nil:
		return nil, err
	case len(ends) != 2:
		return nil, notAllowed(decoded)
	case ends[0] >= ends[1]:
		return nil, fmt.Errorf("%v is not below %v", ends[0], ends[1])
	}
	return ends, nil
}}

func isList(decoded any) bool {
	_, ok := decoded.([]any)
	return ok
}

// positionList gives a [][]float64 for a list of lists, and a []float64 for a flat list or a bare
// number, whose meaning depends on the cell's dimension.
var positionList = domain{
	allowed: "a list of positions, as in [[0.0, 1.5], [2.0, 1.5]], with coordinates " + source.Coordinates.String(), listsReals: true,
	parse: func(decoded any) (any, error) {
		items, ok := decoded.([]any)
		if ok && len(items) == 0 {
			return nil, errors.New("the list is empty")
		}
		if !slices.ContainsFunc(items, isList) {
			return parseList(source.Coordinates, decoded)
		}
		rows := make([][]float64, len(items))
		for i, item := range items {
			var err error
			if rows[i], err = parseList(source.Coordinates, item); err != nil {
				return nil, fmt.Errorf("in position %d, %w", i+1, err)
			}
		}
		return rows, nil
	},
}

// chemicalElement gives a symbol in its usual letter case.
var chemicalElement = domain{allowed: `a chemical symbol such as "Si"`, parse: func(decoded any) (any, error) {
	written, _ := decoded.(string)
	if number := source.AtomicNumber(written); number > 0 {
		return source.Symbol(number), nil
	}
	return nil, notAllowed(decoded)
}}
