package inputs

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// refused reports whether there is an error, which must be an *Error that prints as one plain line.
func refused(t *testing.T, data []byte, err error) bool {
	t.Helper()
	if err == nil {
		return false
	}
	message := err.Error()
	if _, ok := errors.AsType[*Error](err); !ok || !utf8.ValidString(message) || strings.ContainsFunc(message, unicode.IsControl) {
		t.Fatalf("%q gave the unfit error %q", data, message)
	}
	return true
}

func allFinite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

func deckSamples() []string { return []string{chain, wellsInPlane, molecule, magnesium} }

func checkDeck(t *testing.T, data []byte) {
	deck, err := parse(string(data))
	checkParsed(t, data, deck, err)
}

func checkParsed(t *testing.T, data []byte, deck *Deck, err error) {
	if refused(t, data, err) {
		return
	}
	model := deck.Problem.Model
	inside := func(position []float64) bool {
		return slices.EqualFunc(position, model.Lengths, func(x, length float64) bool { return x >= 0 && x <= length })
	}
	sound := len(model.Lengths) >= 1 && len(model.Lengths) <= 3 && (model.States > 0) != (model.Window != nil) &&
		(model.Grid == nil || len(model.Grid) == len(model.Lengths) && slices.Min(model.Grid) > 0) &&
		allFinite(model.Kernel.ZeroMode) && !strings.ContainsFunc(deck.Title, unicode.IsControl)
	for _, well := range model.Wells {
		sound = sound && well.Sigma > 0 && inside(well.Position)
	}
	for _, ion := range model.Ions {
		sound = sound && ion.Sigma > 0 && inside(ion.Position)
	}
	if !sound || len(deck.Settings(deck.Problem)) == 0 {
		t.Fatalf("%q gave the unsound %+v", data, model)
	}
}

func tableSamples(t testing.TB) []string {
	return []string{
		lineTable, "x;V\n0;1,5\n1;2,5\n", "# x y V\n" + planeTable,
		readTestdata(t, "fortran-float32.npy"), readTestdata(t, "version3.npy"),
	}
}

func checkTable(t *testing.T, data []byte) {
	for _, layout := range []tableLayout{segment, plane, plane.on(2, 3), {lengths: []float64{1, 1, 1}}} {
		grid, values, err := parseTable(data, layout, place{})
		if refused(t, data, err) {
			continue
		}
		if len(grid) != len(layout.lengths) || len(values) == 0 || product(grid) != float64(len(values)) || !allFinite(values...) {
			t.Fatalf("%q gave %v on the grid %v", data, values, grid)
		}
	}
}

func checkXYZ(t *testing.T, data []byte) {
	file, err := parseXYZ(data, place{})
	if refused(t, data, err) {
		return
	}
	unsound := func(atom site) bool {
		return len(atom.position) != 3 || !allFinite(atom.position...) || atomicNumber(atom.element) == 0
	}
	if len(file.atoms) == 0 || slices.ContainsFunc(file.atoms, unsound) || file.lengths != nil && slices.Min(file.lengths) <= 0 {
		t.Fatalf("%q gave the unsound %+v", data, file)
	}
}

func checkPseudopotential(t *testing.T, data []byte) {
	parsed, err := readPseudopotential(string(data), "Si", "")
	if refused(t, data, err) {
		return
	}
	sound := parsed.Valence >= 1 && parsed.Valence <= 14 && parsed.Radius > 0 && len(parsed.Channels) <= 3 && allFinite(parsed.Local...)
	for _, channel := range parsed.Channels {
		for _, row := range channel.Coupling {
			sound = sound && channel.Radius > 0 && len(row) == len(channel.Coupling) && allFinite(row...)
		}
	}
	if !sound {
		t.Fatalf("%q gave the unsound %+v", data, parsed)
	}
}

func fuzz(f *testing.F, check func(*testing.T, []byte), samples ...string) {
	for _, sample := range samples {
		f.Add([]byte(sample))
	}
	f.Fuzz(check)
}

func FuzzDeck(f *testing.F)            { fuzz(f, checkDeck, deckSamples()...) }
func FuzzTable(f *testing.F)           { fuzz(f, checkTable, tableSamples(f)...) }
func FuzzXYZ(f *testing.F)             { fuzz(f, checkXYZ, waterXYZ) }
func FuzzPseudopotential(f *testing.F) { fuzz(f, checkPseudopotential, siliconEntry) }

func FuzzOverride(f *testing.F) {
	var samples []string
	for _, k := range Keys() {
		samples = append(samples, k.Name+"="+changes[k.Name])
	}
	fuzz(f, func(t *testing.T, data []byte) {
		deck, err := parse(molecule, string(data))
		checkParsed(t, data, deck, err)
	}, samples...)
}
