package output

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/validation"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, _ = io.WriteString(w, text)
		return err
	}
}

func TestFilesAppearWholeOrNotAtAll(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "folder")
	folder, err := Open(path)
	must(t, err)
	must(t, folder.Write("a", writing("old", nil)))
	failure := errors.New("out of ink")
	for _, name := range []string{"a", "b"} {
		if err := folder.Write(name, writing(strings.Repeat("new", 1<<17), failure)); !errors.Is(err, failure) {
			t.Errorf("writing %s gave %v", name, err)
		}
	}
	if text, _ := os.ReadFile(folder.Path("a")); string(text) != "old" || !slices.Equal(folder.names(), []string{"a"}) {
		t.Errorf("the folder holds %v, and a has %d bytes", folder.names(), len(text))
	}

	must(t, os.WriteFile(folder.Path("plain"), nil, 0o666))
	ours, _ := os.Stat(folder.Path("a"))
	if usual, _ := os.Stat(folder.Path("plain")); ours.Mode() != usual.Mode() {
		t.Errorf("the file has mode %v where the umask gives %v", ours.Mode(), usual.Mode())
	}
}

func TestOpenClearsPartialFilesOnly(t *testing.T) {
	first, err := Open(t.TempDir())
	must(t, err)
	for _, name := range []string{"notes.txt", "a.npy", "b.npy"} {
		must(t, first.Write(name, writing("", nil)))
	}
	partial, err := first.createPartial("c.npy")
	must(t, err)
	must(t, partial.Close())

	second, err := Open(first.path)
	must(t, err)
	must(t, second.Write("b.npy", writing("", nil)))
	if names, stale := second.names(), second.Stale("*.npy"); len(names) != 3 || !slices.Equal(stale, []string{"a.npy"}) {
		t.Errorf("the folder holds %v, of which %v are stale", names, stale)
	}
	if _, err := Open(first.Path("notes.txt")); err == nil {
		t.Error("a file was opened as a folder")
	}
}

func TestNPYIsReadByAnotherLibrary(t *testing.T) {
	rows, want := dense.New(2, 130), make([]float64, 260) // padded rows
	for i := range want {
		want[i] = math.Sqrt(float64(i))
		rows.Set(i/130, i%130, want[i])
	}
	for _, shape := range [][]int{{260}, {2, 130}, {2, 13, 5, 2}} {
		var file bytes.Buffer
		must(t, NPY(&file, shape, rows))
		if header := file.Len() - 8*len(want); header%64 != 0 {
			t.Errorf("the data start at byte %d", header)
		}
		reader, err := npy.NewReader(&file)
		must(t, err)
		var got []float64
		must(t, reader.Read(&got))
		if !slices.Equal(reader.Header.Descr.Shape, shape) || reader.Header.Descr.Fortran || !slices.Equal(got, want) {
			t.Errorf("shape %v came back as %v", shape, reader.Header)
		}
	}
}

func TestKernel(t *testing.T) {
	got := Kernel(dense.Wrap(2, 2, []float64{1, 2, 3, -1}), []float64{1, 0.5}, 2)
	if want := []float64{5.5, 0.5, 0.5, 4.5}; !slices.Equal(got.Data, want) {
		t.Errorf("got %v, want %v", got.Data, want)
	}
	if empty := Kernel(hamiltonian.Block{}, nil, 2); !slices.Equal(empty.Data, make([]float64, 4)) {
		t.Errorf("no states gave %v", empty.Data)
	}
}

func TestCube(t *testing.T) {
	silicon := &hamiltonian.Pseudopotential{AtomicNumber: 14, Valence: 4}
	model := hamiltonian.Model{Lengths: []float64{2, 3, 14}, Grid: []int{1, 2, 7},
		Ions: []hamiltonian.Ion{silicon.At([]float64{1, 2, 3}), {Charge: 1.5, Position: []float64{0, 0, 4}}}}
	field := make([]float64, 14)
	field[0], field[6], field[7] = 1e-200, -0.25, 3
	var file strings.Builder
	must(t, Cube(&file, "two\nlines\x1b", "density", model, field))
	var got []string
	for line := range strings.Lines(strings.NewReplacer(".0000000000", "", "0.000000000E+00", "0").Replace(file.String())) {
		got = append(got, strings.Join(strings.Fields(line), " "))
	}
	want := []string{"density: two lines", "OUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z",
		"2 0 0 0", "1 2 0 0", "2 0 1.5000000000 0", "7 0 0 2", "14 4 1 2 3", "0 1.5000000000 0 0 4",
		"0 0 0 0 0 0", "-2.500000000E-01", "3.000000000E+00 0 0 0 0 0", "0"}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestStudyKeepsTextAsText(t *testing.T) {
	study := &validation.Study{Keys: []string{"cell.grid", "wells.depth"},
		Rows: []validation.Row{{Values: []string{"[4,5]", "-1"}, Method: "gcalb", Status: validation.OK, Error: new(0.1), DOFs: 7}}}
	var file bytes.Buffer
	must(t, Study(&file, `=SUM(1,"2")`, study))
	rows, err := csv.NewReader(&file).ReadAll()
	must(t, err)
	for heading, want := range map[string]string{
		"cell.grid": "[4,5]", "wells.depth": "-1", "error": "0.1", "total_error": "", "dofs": "7", "title": `'=SUM(1,"2")`,
	} {
		if got := rows[1][slices.Index(rows[0], heading)]; got != want {
			t.Errorf("%s is %q, want %q", heading, got, want)
		}
	}
}
