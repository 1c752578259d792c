package source

import (
	"fmt"
	"strings"
)

// The limits that a deck and its side files share, which docs/deck.md states.
const (
	// MaxCentres bounds the wells, nuclei and atoms together.
	MaxCentres = 1_000_000
	// MaxLength bounds lengths and coordinates, so that wrapping one into the cell keeps ten decimals.
	MaxLength = 1e6
	minLength = 1e-3
	// MaxMagnitude bounds energies and strengths, far from where their squares overflow.
	MaxMagnitude = 1e12
)

// The ranges of a cell's side, of a coordinate, and of an energy or a strength.
var (
	Sides       = Interval{Low: minLength, High: MaxLength}
	Coordinates = Interval{Low: -MaxLength, High: MaxLength}
	Magnitudes  = Interval{Low: -MaxMagnitude, High: MaxMagnitude}
)

// Interval is a closed range of numbers.
type Interval struct{ Low, High float64 }

func (i Interval) String() string {
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(fmt.Sprintf("from %.10g to %.10g", i.Low, i.High))
}

// Contains reports whether x lies in the interval. NaN does not.
func (i Interval) Contains(x float64) bool { return x >= i.Low && x <= i.High }
