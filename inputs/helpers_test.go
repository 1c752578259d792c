package inputs

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// chain is a clean Hartree-Fock deck. Tests of messages count on its line numbers.
const chain = `title = "A chain"
[cell]
lengths = [80.0]
grid = [160]
[model]
kind = "hartree-fock"
states = 4
exchange_fraction = 0.05
[kernel]
mu = 0.01
[[nuclei]]
charge = 2.0
sigma = 3.0
positions = [[5.0], [45.0]]
[projector]
method = "gcalb"
elements = [8]
basis_per_element = 12
[scf]
tolerance = 1e-9
`

const wellsInPlane = `[cell]
lengths = [4.0, 6.0]
[model]
kind = "linear"
states = 3
[[wells]]
depth = -1.0
sigma = 0.5
positions = [
  [1.0, 2.0],
  [3.0, 5.0],
]
`

const molecule = `[cell]
lengths = [10.0, 11.0, 12.0]
[model]
kind = "hartree-fock"
[[atoms]]
element = "O"
positions = [[5.0, 5.0, 5.0]]
[[atoms]]
element = "H"
positions = [
  [6.4, 6.1, 5.0],
  [3.6, 6.1, 5.0],
]
`

func parse(deck string, overrides ...string) (*Deck, error) {
	return Parse([]byte(deck), "deck.toml", "testdata", overrides...)
}

func mustParse(t testing.TB, deck string, overrides ...string) *Deck {
	t.Helper()
	parsed, err := parse(deck, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

// edit replaces pairs of old and new text. It panics if one is absent, which would leave a test idle.
func edit(text string, pairs ...string) string {
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			panic("no " + pair[0] + " to edit")
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

// sideFile writes a temporary file and returns its path.
func sideFile(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "side")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantFault checks for an *Error on the given line whose message holds every piece.
func wantFault(t *testing.T, err error, line int, pieces ...string) {
	t.Helper()
	fault, ok := errors.AsType[*Error](err)
	if !ok {
		t.Fatalf("got %v, want an *Error with %q", err, pieces)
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

func wantEqual(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\ngot  %+v\nwant %+v", what, got, want)
	}
}

func wantClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s:\ngot  %v\nwant %v", what, got, want)
	}
}
