package pseudo

import (
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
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
	file, err := Read([]byte(content), source.Place{File: "file"})
	if err != nil {
		return nil, err
	}
	found, err := file.Find(element, name, Pade, source.Place{})
	if err != nil {
		return nil, err
	}
	return found.Parse()
}

func TestPseudopotentialFiles(t *testing.T) {
	forms := readertest.SavedForms(t, siliconEntry)
	for name, content := range map[string]string{
		"one line for h":      readertest.Edit(siliconEntry, "397\n", "397"),
		"Fortran":             readertest.Edit(siliconEntry, "0.44000000", "4.4D-01", "Si", "SI", "2    2", "2 2 0 ! s p d"),
		"only entry":          readertest.Edit(siliconEntry, "GTH-PADE-q4 GTH-PADE", "MINE"),
		"among unusable ones": "Si NLCC-q4\n2 2\n0.4 0\nNLCC 1\n" + siliconEntry + "Ce BROKEN\n1 x\n",
	} {
		forms[name] = content
	}
	for name, content := range forms {
		got, err := readPseudopotential(content, "Si", "")
		readertest.WantEqual(t, name, []any{got, err}, []any{silicon, nil})
	}
}

func TestFaultyPseudopotentialFiles(t *testing.T) {
	for _, c := range []struct {
		content, name string
		line          int
		want          string
	}{
		{"<UPF version=\"2.0.1\">", "", 0, "CP2K's format"},
		{readertest.Edit(siliconEntry, "Si", "Ge"), "", 0, "no pseudopotential for Si"},
		{siliconEntry, "GTH-PBE", 0, `no entry "GTH-PBE" for Si; set atoms.pseudopotential_name to "GTH-PADE-q4"`},
		{"Si A\nSi B\n", "", 0, `several entries for Si; set atoms.pseudopotential_name to "A" or "B"`},
		{"Si A\n NA\n", "", 1, "no parameters"},
		{"Si ALLELECTRON ALL\n6 8\n0.4 0\n", "", 1, "all-electron"},
		{readertest.Edit(siliconEntry, "    2\n     0.42", "NLCC 1\n0.4 1 3.0\n2\n0.42"), "", 5, "nonlinear core correction"},
		{readertest.Edit(siliconEntry, "    2\n     0.42", "4\n0.42") + "0.5 0\n0.3 1 -20.0\n", "", 10, "l = 3"},
		{siliconEntry + "0.001\n", "", 9, "spin-orbit"},
		{readertest.Edit(siliconEntry, "2    2", "10 10"), "", 3, "a valence of 20 is impossible"},
		{readertest.Edit(siliconEntry, "0.44000000", "0,44"), "", 4, "decimal comma"},
		{readertest.Edit(siliconEntry, "0.44000000", "0"), "", 4, "r_loc"},
		{readertest.Edit(siliconEntry, "-7.33610297", "-7.3 1"), "", 4, "more numbers than"},
		{readertest.Edit(siliconEntry, "-7.33610297", ""), "", 6, "the number of channels is expected"},
		{readertest.Edit(siliconEntry, "0.48427842", "0"), "", 8, "needs a radius"},
		{readertest.Edit(siliconEntry, "2.72701346", ""), "", 8, "ends where a coupling h should follow"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := readPseudopotential(c.content, "Si", c.name)
			readertest.WantFault(t, err, c.line, c.want)
		})
	}
}

func checkPseudopotential(t *testing.T, data []byte) {
	parsed, err := readPseudopotential(string(data), "Si", "")
	if readertest.Refused(t, data, err) {
		return
	}
	sound := parsed.Valence >= 1 && parsed.Valence <= 14 && parsed.Radius > 0 && len(parsed.Channels) <= 3 && readertest.AllFinite(parsed.Local...)
	for _, channel := range parsed.Channels {
		for _, row := range channel.Coupling {
			sound = sound && channel.Radius > 0 && len(row) == len(channel.Coupling) && readertest.AllFinite(row...)
		}
	}
	if !sound {
		t.Fatalf("%q gave the unsound %+v", data, parsed)
	}
}

func FuzzPseudopotential(f *testing.F) { readertest.Fuzz(f, checkPseudopotential, siliconEntry) }

func TestDamagedPseudopotentialFiles(t *testing.T) {
	readertest.Damage(t, checkPseudopotential, siliconEntry)
}
