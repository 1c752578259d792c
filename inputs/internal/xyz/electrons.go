package xyz

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// wholeWithin is how far the rounded values of a column may sum from a whole number.
const wholeWithin = 0.01

// atomColumn is a number that each atom's line has.
type atomColumn struct {
	// index is negative if the file has no such column.
	index  int
	values []float64
}

func (c *atomColumn) read(fields []string, at source.Place) error {
	if c.index < 0 {
		return nil
	}
	value, err := source.ParseNumber(fields[c.index])
	if err != nil {
		return at.Errorf("%v", err)
	}
	c.values = append(c.values, value)
	return nil
}

// isSet is false for a column of zeros too, which programs write when they know nothing.
func (c *atomColumn) isSet() bool { return floats.Norm(c.values, 1) > 0 }

// whole rounds a count. It warns of one that is not whole, and gives nil.
func (r *reader) whole(what string, count float64) *float64 {
	if rounded := math.Round(count); math.Abs(count-rounded) <= wholeWithin {
		return &rounded
	}
	r.warnf(r.Header, "%s is ignored, as %.10g is not a whole number", what, count)
	return nil
}

// readCount reads a whole number of the comment line. It gives nil, with a warning, for anything else.
func (r *reader) readCount(p pair) *float64 {
	count, err := source.ParseNumber(p.value)
	if err != nil {
		r.warnf(r.Header, "%s is ignored, as %s is not a number", p.key, phrase.Quote(p.value))
		return nil
	}
	return r.whole(p.key, count)
}

// readMultiplicity reads 2S + 1.
func (r *reader) readMultiplicity(p pair) error {
	multiplicity := r.readCount(p)
	switch {
	case multiplicity == nil:
	case *multiplicity < 1:
		return r.Header.Errorf("%s is 2S + 1, so it must be at least 1", p.key)
	default:
		r.Magnetization = new(*multiplicity - 1)
	}
	return nil
}

// sumColumns takes from the atoms' own charges and moments what the comment line has not given.
func (r *reader) sumColumns() {
	if r.Charge == nil && r.charges.isSet() {
		r.Charge = r.whole("the sum of initial_charges", floats.Sum(r.charges.values))
	}
	if r.Magnetization == nil && r.moments.isSet() {
		r.Magnetization = r.whole("the sum of initial_magmoms", floats.Sum(r.moments.values))
	}
	r.Polarized = r.moments.isSet() || r.Magnetization != nil && *r.Magnetization != 0
}
