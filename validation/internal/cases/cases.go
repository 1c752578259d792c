// Package cases reads the reference cases in validation/cases and measures results against them.
package cases

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/scf"
)

// Case is a deck with reference values.
type Case struct {
	Name string
	// Deck is the path of the deck: beside the values, or else the example of the same name.
	Deck string
	// Limits bounds the errors of some of "total", "ceiling", "exchange", "eigenvalues" and "forces".
	Limits map[string]float64
	// Expected has the fields that Limits names.
	Expected scf.Result
}

// Load reads a case from the checkout at root.
func Load(root, name string) (*Case, error) {
	stem := filepath.Join(root, "validation", "cases", name)
	text, err := os.ReadFile(stem + ".expected.json")
	if err != nil {
		return nil, err
	}
	var file struct {
		scf.Result
		Limits map[string]float64 `json:"limits"`
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("case %s: %w", name, err)
	}
	if len(file.Limits) == 0 {
		return nil, fmt.Errorf("case %s has no limits", name)
	}
	c := &Case{Name: name, Deck: stem + ".toml", Limits: file.Limits, Expected: file.Result}
	if _, err := os.Stat(c.Deck); err != nil {
		c.Deck = filepath.Join(root, "inputs", "examples", name+".toml")
	}
	return c, nil
}

// Error returns the error of one quantity: Σ|δε| / Σ|ε| for eigenvalues, otherwise the largest
// absolute one. It is infinite if the result has the wrong number of values. The error of "ceiling"
// is the excess over the lowest total known, so a lower state has none.
func Error(quantity string, result, expected *scf.Result) float64 {
	switch quantity {
	case "total":
		return math.Abs(result.Energy.Total - expected.Energy.Total)
	case "ceiling":
		return max(result.Energy.Total-expected.Energy.Total, 0)
	case "exchange":
		return math.Abs(result.Energy.Exchange - expected.Energy.Exchange)
	case "eigenvalues":
		return distance(result.Eigenvalues, expected.Eigenvalues, 1) / floats.Norm(expected.Eigenvalues, 1)
	case "forces":
		return distance(slices.Concat(result.Forces...), slices.Concat(expected.Forces...), math.Inf(1))
	}
	panic("cases: unknown quantity " + quantity)
}

func distance(a, b []float64, norm float64) float64 {
	switch {
	case len(a) != len(b):
		return math.Inf(1)
	case floats.HasNaN(a):
		return math.NaN()
	}
	return floats.Distance(a, b, norm)
}

// Check lists the errors of a result and reports whether all are within their limits.
func (c *Case) Check(result *scf.Result) (errors string, good bool) {
	var parts []string
	good = true
	for _, quantity := range slices.Sorted(maps.Keys(c.Limits)) {
		found := Error(quantity, result, &c.Expected)
		part := fmt.Sprintf("%s %.1e", quantity, found)
		if within := found <= c.Limits[quantity]; !within {
			part, good = fmt.Sprintf("%s (limit %.0e)", part, c.Limits[quantity]), false
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", "), good
}

// Scaled returns the case of a cell with factor times the copies: its energies and their limits scale.
func (c *Case) Scaled(factor float64) *Case {
	scaled := &Case{Name: c.Name, Deck: c.Deck, Limits: map[string]float64{}}
	for _, quantity := range []string{"total", "exchange"} {
		scaled.Limits[quantity] = factor * c.Limits[quantity]
	}
	scaled.Expected.Energy.Total, scaled.Expected.Energy.Exchange = factor*c.Expected.Energy.Total, factor*c.Expected.Energy.Exchange
	return scaled
}
