package inputs

import (
	"slices"
	"strings"
	"testing"
)

func TestCutoffSetsTheGrid(t *testing.T) {
	// 50 hartree is |G| = 10, or 14.3 waves in 9 bohr: 29 points, and 30 is the next fast size.
	deck := mustParse(t, magnesium, "cell.cutoff=50", "cell.repeat=[1,1,2]")
	want := []int{30, 30, 60}
	if got := deck.Problem.Model.Grid; !slices.Equal(got, want) {
		t.Errorf("grid %v, want %v", got, want)
	}
	if got := fromSettings(t, deck, mustResolve(t, deck)).Problem.Model.Grid; !slices.Equal(got, want) {
		t.Errorf("the printed settings give the grid %v, want %v", got, want)
	}
	for override, reason := range map[string]string{
		"cell.grid=30": "give one of the two", "potential.file=plane.npy": "give one of the two", "cell.cutoff=1e9": "the limit",
	} {
		if _, err := deck.With(override); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want a refusal with %q", override, err, reason)
		}
	}
}
