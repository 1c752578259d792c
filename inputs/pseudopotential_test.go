package inputs

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
)

const siliconEntry = `# A comment
Si GTH-PADE-q4 GTH-PADE
    2    2
     0.44000000    1    -7.33610297
    2
     0.42273813    2     5.90692831    -1.26189397
                                        3.25819622
     0.48427842    1     2.72701346
`

var silicon = &hamiltonian.Pseudopotential{
	Element: "Si", AtomicNumber: 14, Valence: 4, Radius: 0.44, Local: []float64{-7.33610297},
	Channels: []hamiltonian.Channel{
		{Radius: 0.42273813, Coupling: [][]float64{{5.90692831, -1.26189397}, {-1.26189397, 3.25819622}}},
		{Radius: 0.48427842, Coupling: [][]float64{{2.72701346}}},
	},
}

func readPseudopotential(content, element, name string) (*hamiltonian.Pseudopotential, error) {
	file, err := parseLibrary([]byte(content), place{file: "file"})
	if err != nil {
		return nil, err
	}
	found, err := file.find(element, name, place{})
	if err != nil {
		return nil, err
	}
	return found.parse()
}

func TestBuiltInValences(t *testing.T) {
	want := []int{
		1, 2, 3, 4, 3, 4, 5, 6, 7, 8, 9, 10, 3, 4, 5, 6, 7, 8,
		9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 11, 12, 13, 4, 5, 6, 7, 8,
	}
	for i, valence := range want {
		got, err := Pseudopotential(symbols[i])
		if err != nil {
			t.Fatal(err)
		}
		wantEqual(t, symbols[i], []int{got.AtomicNumber, got.Valence}, []int{i + 1, valence})
	}
	got, err := Pseudopotential("si")
	wantEqual(t, "silicon", []any{got, err}, []any{silicon, nil})
	_, err = Pseudopotential("Rb")
	wantFault(t, err, 0, "H to Kr")
	_, err = Pseudopotential("silicon")
	wantFault(t, err, 0, "not a chemical symbol")
	wantEqual(t, "the periodic table", []int{atomicNumber("Au"), atomicNumber("U"), len(symbols)}, []int{79, 92, 118})
}

// Hartwigsen, Goedecker and Hutter tie the off-diagonal couplings to the diagonal ones, so these
// relations hold only if every number of the table lands in its place.
func TestBuiltInCouplingsObeyThePublishedRelations(t *testing.T) {
	ratio12 := []float64{-math.Sqrt(3./5) / 2, -math.Sqrt(5./7) / 2, -math.Sqrt(7./9) / 2}
	checked := 0
	for _, entries := range builtIn().entries {
		for _, entry := range entries {
			parsed, err := entry.parse()
			if err != nil {
				t.Fatal(err)
			}
			// CP2K's table departs from the relations in these three entries.
			if slices.Contains([]string{"Cu19", "Zn20", "Ga13"}, entry.element+strconv.Itoa(parsed.Valence)) {
				continue
			}
			for l, channel := range parsed.Channels {
				h := channel.Coupling
				if len(h) >= 2 {
					wantClose(t, entry.element+" h12", []float64{h[0][1], h[1][0]}, []float64{ratio12[l] * h[1][1], ratio12[l] * h[1][1]}, 1e-6)
					checked++
				}
				if len(h) == 3 && l == 0 {
					want := []float64{math.Sqrt(5./21) / 2 * h[2][2], -math.Sqrt(100./63) / 2 * h[2][2]}
					wantClose(t, entry.element+" h13, h23", []float64{h[2][0], h[1][2]}, want, 1e-6)
				}
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d channels checked", checked)
	}
}

func TestPseudopotentialFiles(t *testing.T) {
	forms := savedForms(t, siliconEntry)
	for name, content := range map[string]string{
		"one line for h":      edit(siliconEntry, "397\n", "397"),
		"Fortran":             edit(siliconEntry, "0.44000000", "4.4D-01", "Si", "SI", "2    2", "2 2 0 ! s p d"),
		"only entry":          edit(siliconEntry, "GTH-PADE-q4 GTH-PADE", "MINE"),
		"among unusable ones": "Si NLCC-q4\n2 2\n0.4 0\nNLCC 1\n" + siliconEntry + "Ce BROKEN\n1 x\n",
	} {
		forms[name] = content
	}
	for name, content := range forms {
		got, err := readPseudopotential(content, "Si", "")
		wantEqual(t, name, []any{got, err}, []any{silicon, nil})
	}
	ion := mustParse(t, magnesium, "atoms.pseudopotential=custom.gth").Problem.Model.Ions[0]
	wantEqual(t, "from a deck", []any{ion.Charge, ion.Sigma, ion.Pseudopotential.Local}, []any{2.0, 0.6, []float64{-3}})
}

func TestFaultyPseudopotentialFiles(t *testing.T) {
	for _, c := range []struct {
		content, name string
		line          int
		want          string
	}{
		{"<UPF version=\"2.0.1\">", "", 0, "CP2K's format"},
		{edit(siliconEntry, "Si", "Ge"), "", 0, "no pseudopotential for Si"},
		{siliconEntry, "GTH-PBE", 0, `no entry "GTH-PBE" for Si; set atoms.pseudopotential_name to "GTH-PADE-q4"`},
		{"Si A\nSi B\n", "", 0, `several entries for Si; set atoms.pseudopotential_name to "A" or "B"`},
		{"Si A\n NA\n", "", 1, "no parameters"},
		{"Si ALLELECTRON ALL\n6 8\n0.4 0\n", "", 1, "all-electron"},
		{edit(siliconEntry, "    2\n     0.42", "NLCC 1\n0.4 1 3.0\n2\n0.42"), "", 5, "nonlinear core correction"},
		{edit(siliconEntry, "    2\n     0.42", "4\n0.42") + "0.5 0\n0.3 1 -20.0\n", "", 10, "l = 3"},
		{siliconEntry + "0.001\n", "", 9, "spin-orbit"},
		{edit(siliconEntry, "2    2", "10 10"), "", 3, "a valence of 20 is impossible"},
		{edit(siliconEntry, "0.44000000", "0,44"), "", 4, "decimal comma"},
		{edit(siliconEntry, "0.44000000", "0"), "", 4, "r_loc"},
		{edit(siliconEntry, "-7.33610297", "-7.3 1"), "", 4, "more numbers than"},
		{edit(siliconEntry, "-7.33610297", ""), "", 6, "the number of channels is expected"},
		{edit(siliconEntry, "0.48427842", "0"), "", 8, "needs a radius"},
		{edit(siliconEntry, "2.72701346", ""), "", 8, "ends where a coupling h should follow"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := readPseudopotential(c.content, "Si", c.name)
			wantFault(t, err, c.line, c.want)
		})
	}
}
