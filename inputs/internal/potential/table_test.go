package potential

import (
	"os"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

var (
	segment = Layout{Lengths: []float64{2}}
	plane   = Layout{Lengths: []float64{1, 3}}
	// planeValues is the array of the .npy files in testdata, which NumPy wrote.
	planeValues = []float64{-2.5, -1.5, -0.5, 0.5, 1.5, 2.5}
)

const (
	lineTable  = "0.0 1.5\n0.5 -2.25\n1.0 3.0\n1.5 0.125\n"
	planeTable = "0 0 -2.5\n0 1 -1.5\n0 2 -0.5\n\n0.5 0 0.5\n0.5 1 1.5\n0.5 2 2.5\n"
)

func (l Layout) on(grid ...int) Layout {
	l.Grid = grid
	return l
}

func readTestdata(t testing.TB, name string) string {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func wantTable(t *testing.T, name, content string, layout Layout, wantGrid []int, wantValues []float64) {
	t.Helper()
	table, err := Read([]byte(content), layout, source.Place{File: "table"})
	readertest.WantEqual(t, name, []any{table.Grid, table.Values, err}, []any{wantGrid, wantValues, nil})
}

func TestTextTablesInOneDimension(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(lineTable) }
	forms := readertest.SavedForms(t, "# x (Å) V\n"+lineTable)
	for name, content := range map[string]string{
		"values alone":      "V\n1.5\n-2.25\n\n3\n0.125",
		"one row":           "1.5, -2.25, 3, 0.125",
		"commas":            "x (bohr),V (Ha)\n" + with(" ", ","),
		"quoted":            "\"x\",\"U\"\n\"" + strings.TrimSuffix(with(" ", `","`, "\n", "\"\n\""), `"`),
		"spreadsheet":       "sep=;\nTheory of 2024;;\n;;\nx;V;\nbohr;hartree;\n" + with(" ", ";", ".", ",", "\n", ";\n;;\n"),
		"tabs and commas":   with(" ", "\t", ".", ","),
		"comments":          "% made by a script\n# cutoff 100 Ry\n" + with("\n", " # note\n"),
		"x and y":           "x y\n" + lineTable,
		"Fortran":           with("1.5\n", "0.15D+01\n"),
		"far face too":      lineTable + "2.0 1.500001\n",
		"far face instead":  with("0.0 ", "2.0 "),
		"centred, reversed": "0.5 -2.25\n0 1.5\n-0.5 0.125\n-1 3\n",
		"rounded":           with("0.5 ", "0.501 "),
		"named columns":     ",potential,note,x\n0,1.5,a b,0\n1,-2.25,,0.5\n2,3,c,1\n3,0.125,d,1.5\n",
		"beside a density":  "# x density potential\n" + with(" ", " 9 "),
		"potential first":   "V r\n1.5 0\n-2.25 0.5\n3 1\n0.125 1.5\n",
	} {
		forms[name] = content
	}
	for name, content := range forms {
		wantTable(t, name, content, segment, []int{4}, []float64{1.5, -2.25, 3, 0.125})
	}
}

func TestTablesInMoreDimensions(t *testing.T) {
	grid := []int{2, 3}
	wantTable(t, "coordinates", planeTable, plane, grid, planeValues)
	wantTable(t, "y first", "y,x,V\n0,0,-2.5\n0,.5,.5\n1,0,-1.5\n1,.5,1.5\n2,0,-.5\n2,.5,2.5", plane, grid, planeValues)
	wantTable(t, "matrix", "-2.5 -1.5 -0.5\n0.5 1.5 2.5", plane.on(2, 3), grid, planeValues)
	wantTable(t, "flat", "-2.5\n-1.5\n-0.5\n0.5\n1.5\n2.5", plane.on(2, 3), grid, planeValues)
	for _, name := range []string{"fortran-float32.npy", "big-endian.npy", "version3.npy"} {
		wantTable(t, name, readTestdata(t, name), plane, grid, planeValues)
	}
	wantTable(t, "integers", readTestdata(t, "int16.npy"), plane, grid, []float64{-2, -1, 0, 1, 2, 3})
	var counting []float64
	for i := range 24 {
		counting = append(counting, float64(i)-2.5)
	}
	wantTable(t, "3D", readTestdata(t, "fortran-big-endian-3d.npy"), Layout{Lengths: []float64{1, 1, 1}}, []int{2, 3, 4}, counting)
}

func TestFaultyTables(t *testing.T) {
	npy := readTestdata(t, "big-endian.npy")
	for _, c := range []struct {
		content string
		layout  Layout
		line    int
		want    string
	}{
		{"x V\n", segment, 0, "no row of numbers"},
		{"nan\n1\n2\n", segment, 1, "not a finite number"},
		{"1\n#N/A\n2\n", segment, 2, `"#N/A" is not a number`},
		{"V\n1\n\"\"\n2\n", segment, 3, "a value is missing"},
		{"V\nabout 1\n2\n3\n", segment, 2, `"about" is not a number`},
		{"x\n0\n0.5\n1\n1.5\n", segment, 2, "names coordinates only"},
		{"x,V\n0,\n1,\n", segment, 2, "the header names 2 columns"},
		{"x,V (eV)\n0,1\n1,2\n", segment, 1, "gives eV"},
		{"x,U (eV)\n0,1\n1,2\n", segment, 1, "gives eV"},
		{"# Energy (eV)\n1\n2\n", segment, 1, "gives eV"},
		{"x,V (cm-1)\n0,1\n1,2\n", segment, 1, "gives cm-1"},
		{"x U[K]\n0 1\n1 2\n", segment, 1, "gives K"},
		{"x,V (millihartree)\n0,1\n1,2\n", segment, 1, "gives millihartree"},
		{"x,U\nbohr,kJ/mol\n0,1\n1,2\n", segment, 2, "gives kJ"},
		{"x,V\nbohr,Ry\n0,1\n1,2\n", segment, 2, "gives Ry"},
		{"0,5\n0,25\n0,75\n", segment, 1, "decimal commas"},
		{"0,0,1,5\n1,0,2,5\n", segment, 1, "decimal commas"},
		{"0;1,500\n1;2,250\n", segment, 1, "thousands separator"},
		{"0.0;1,5\n1.0;2,5\n", segment, 1, "decimal comma"},
		{readertest.Edit(lineTable, "1.0 3.0", "1.0"), segment, 3, "this row has 1 value, but line 1 has 2"},
		{readertest.Edit(lineTable, "0.5 -2.25\n", ""), segment, 2, "x = 1 is not on the cell's grid"},
		{lineTable, Layout{Lengths: []float64{3.78}}, 2, "L = 3.78"},
		{"0 1\n1 2\n2 3\n3 4\n", segment, 1, "is not on the cell's grid"},
		{"0.25 1\n0.75 2\n1.25 3\n1.75 4\n", segment, 1, "is not on the cell's grid"},
		{lineTable + "2.0 1.6\n", segment, 5, "the point of line 1 again"},
		{lineTable, segment.on(5), 0, "the table has 4 points, but cell.grid has 5"},
		{readertest.Edit(planeTable, "0.5 1 1.5", "0.5 0 0.5"), plane, 0, "no row gives point [1 1]"},
		{readertest.Edit(planeTable, "0.5 1 1.5\n", ""), plane, 0, "5 rows are too few"},
		{"1\n2\n3\n4\n", plane, 0, "give cell.grid"},
		{"0 0 0 1.5\n1 0 1 2.5\n", plane, 1, "a 2D cell takes 1 (V) or 3 (x, y, V)"},
		{npy, plane.on(3, 2), 0, "the table has 2 × 3 points, but cell.grid has 3 × 2"},
		{npy, segment, 0, "the table has 2 axes"},
		{npy[:len(npy)-1], plane, 0, "announces 48 bytes of data, but the file has 47"},
		{npy[:40], plane, 0, "header is damaged"},
		{npy[:len(npy)-8] + "\x7f\xf8\x00\x00\x00\x00\x00\x00", plane, 0, "index [1 2] is NaN"},
		{readertest.Edit(npy, "(2, 3), }          ", "(999999, 999999), }"), plane, 0, "from 1 to 33554432 points"},
		{readTestdata(t, "complex.npy"), plane, 0, "must hold real numbers"},
		{"PK\x03\x04", plane, 0, ".npz"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := Read([]byte(c.content), c.layout, source.Place{File: "table"})
			readertest.WantFault(t, err, c.line, c.want)
		})
	}
}

func tableSamples(t testing.TB) []string {
	return []string{
		lineTable, "x;V\n0;1,5\n1;2,5\n", "# x y V\n" + planeTable,
		readTestdata(t, "fortran-float32.npy"), readTestdata(t, "version3.npy"),
	}
}

func checkTable(t *testing.T, data []byte) {
	for _, layout := range []Layout{segment, plane, plane.on(2, 3), {Lengths: []float64{1, 1, 1}}} {
		table, err := Read(data, layout, source.Place{})
		grid, values := table.Grid, table.Values
		if readertest.Refused(t, data, err) {
			continue
		}
		if len(grid) != len(layout.Lengths) || len(values) == 0 || array.Size(grid) != float64(len(values)) || !readertest.AllFinite(values...) {
			t.Fatalf("%q gave %v on the grid %v", data, values, grid)
		}
	}
}

func FuzzTable(f *testing.F) { readertest.Fuzz(f, checkTable, tableSamples(f)...) }

func TestDamagedTables(t *testing.T) { readertest.Damage(t, checkTable, tableSamples(t)...) }
