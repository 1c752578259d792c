package inputs

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
)

func deckSamples() []string { return []string{chain, wellsInPlane, molecule, magnesium, radical, dot} }

func checkDeck(t *testing.T, data []byte) {
	deck, err := parse(string(data))
	checkParsed(t, data, deck, err)
}

func checkParsed(t *testing.T, data []byte, deck *Deck, err error) {
	if readertest.Refused(t, data, asFault(t, err)) {
		return
	}
	model := deck.Problem.Model
	inside := func(position []float64) bool {
		return model.Lengths == nil || slices.EqualFunc(position, model.Lengths, func(x, length float64) bool { return x >= 0 && x <= length })
	}
	axes := len(model.Lengths)
	if model.Lengths == nil && model.Isolated && model.HasAtoms() {
		axes = 3
	}
	sound := axes >= 1 && axes <= 3 && (model.States > 0) != (model.Window != nil) &&
		(model.Grid == nil || len(model.Grid) == axes && slices.Min(model.Grid) > 0) &&
		readertest.AllFinite(model.Kernel.ZeroMode) && !strings.ContainsFunc(deck.Title, unicode.IsControl)
	for _, well := range model.Wells {
		sound = sound && well.Sigma > 0 && inside(well.Position)
	}
	for _, ion := range model.Ions {
		sound = sound && ion.Sigma >= 0 && inside(ion.Position)
	}
	if !sound || len(deck.Settings(deck.Problem)) == 0 {
		t.Fatalf("%q gave the unsound %+v", data, model)
	}
}

func FuzzDeck(f *testing.F) { readertest.Fuzz(f, checkDeck, deckSamples()...) }

func FuzzOverride(f *testing.F) {
	var samples []string
	for _, k := range Keys() {
		samples = append(samples, k.Name+"="+changes[k.Name])
	}
	readertest.Fuzz(f, func(t *testing.T, data []byte) {
		deck, err := parse(molecule, string(data))
		checkParsed(t, data, deck, err)
	}, samples...)
}

func TestDamagedDecks(t *testing.T) { readertest.Damage(t, checkDeck, deckSamples()...) }
