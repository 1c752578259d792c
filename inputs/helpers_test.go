package inputs

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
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

// sideFile writes a temporary file and returns its path.
func sideFile(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "side")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// asFault checks that an error is an *Error, as the package promises, and returns it as the readers' fault.
func asFault(t *testing.T, err error) error {
	t.Helper()
	if err == nil {
		return nil
	}
	public, ok := errors.AsType[*Error](err)
	if !ok {
		t.Fatalf("%v is a %T, not an *Error", err, err)
	}
	fault := (*source.Fault)(public)
	readertest.WantEqual(t, "message", err.Error(), fault.Error())
	return fault
}

// wantError checks for an *Error on the given line whose message holds every piece.
func wantError(t *testing.T, err error, line int, pieces ...string) {
	t.Helper()
	readertest.WantFault(t, asFault(t, err), line, pieces...)
}
