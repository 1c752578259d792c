package readertest

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/gcalb/gcalb/inputs/internal/source"
)

// WantFault checks for a fault on the given line whose message holds every piece.
func WantFault(t *testing.T, err error, line int, pieces ...string) {
	t.Helper()
	fault, ok := errors.AsType[*source.Fault](err)
	if !ok {
		t.Fatalf("got %v, want a fault with %q", err, pieces)
	}
	if fault.Line != line {
		t.Errorf("%v\nwant line %d", err, line)
	}
	for _, piece := range pieces {
		if !strings.Contains(err.Error(), piece) {
			t.Errorf("%v\nwant %q in it", err, piece)
		}
	}
}

// WantEqual checks for deep equality.
func WantEqual(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\ngot  %+v\nwant %+v", what, got, want)
	}
}

// WantClose checks each number to an absolute tolerance.
func WantClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s:\ngot  %v\nwant %v", what, got, want)
	}
}

// Refused reports whether there is an error, which must be a fault that prints as one plain line.
func Refused(t *testing.T, data []byte, err error) bool {
	t.Helper()
	if err == nil {
		return false
	}
	message := err.Error()
	if _, ok := errors.AsType[*source.Fault](err); !ok || !utf8.ValidString(message) || strings.ContainsFunc(message, unicode.IsControl) {
		t.Fatalf("%q gave the unfit error %q", data, message)
	}
	return true
}

// AllFinite reports whether no value is NaN or infinite.
func AllFinite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}
