package inputs

import (
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

func TestBuiltInValences(t *testing.T) {
	want := []int{
		1, 2, 3, 4, 3, 4, 5, 6, 7, 8, 9, 10, 3, 4, 5, 6, 7, 8,
		9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 11, 12, 13, 4, 5, 6, 7, 8,
	}
	for i, valence := range want {
		got, err := Pseudopotential(source.Symbol(i + 1))
		if err != nil {
			t.Fatal(err)
		}
		readertest.WantEqual(t, source.Symbol(i+1), []int{got.AtomicNumber, got.Valence}, []int{i + 1, valence})
	}
	got, err := Pseudopotential("si")
	if err != nil {
		t.Fatal(err)
	}
	readertest.WantEqual(t, "silicon", []any{got.Element, got.Radius, got.Local}, []any{"Si", 0.44, []float64{-7.33610297}})
	_, err = Pseudopotential("Rb")
	wantError(t, err, 0, "H to Kr")
	_, err = Pseudopotential("silicon")
	wantError(t, err, 0, "not a chemical symbol")
}

func TestPseudopotentialFileOfADeck(t *testing.T) {
	ion := mustParse(t, magnesium, "atoms.pseudopotential=custom.gth").Problem.Model.Ions[0]
	readertest.WantEqual(t, "from a deck", []any{ion.Charge, ion.Sigma, ion.Pseudopotential.Local}, []any{2.0, 0.6, []float64{-3}})
}
