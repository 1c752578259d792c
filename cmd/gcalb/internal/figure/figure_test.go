package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation"
)

// resultOn returns a result whose fields are zero but for a peak, on a grid of spacing 1.
func resultOn(counts []int, peak int, height float64) *scf.Result {
	model, points := hamiltonian.Model{Grid: counts}, 1
	for _, count := range counts {
		model.Lengths, points = append(model.Lengths, float64(count)), points*count
	}
	result := &scf.Result{Problem: scf.Problem{Model: model}, Density: make([]float64, points), Potential: make([]float64, points)}
	result.Density[peak] = height
	return result
}

// texts returns the strings of a figure's SVG form, which must be well-formed XML.
func texts(t *testing.T, f Figure, title string) []string {
	t.Helper()
	var file bytes.Buffer
	if err := f.Write(&file, title, SVG); err != nil {
		t.Fatal(err)
	}
	var found []string
	for decoder := xml.NewDecoder(&file); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatalf("%s: %v", f.Name, err)
		}
		if text, ok := token.(xml.CharData); ok {
			found = append(found, string(text))
		}
	}
}

func TestATitleStaysText(t *testing.T) {
	const title = `</text><b>a & "b"</b> $\x^{$`
	if found := texts(t, Fields(resultOn([]int{4}, 1, 1)), title+"\x00\n\uffff"); !slices.Contains(found, title) {
		t.Errorf("the title is not among %q", found)
	}
}

func TestSlicesPassThroughThePeak(t *testing.T) {
	result := resultOn([]int{3, 4, 5}, (2*4+1)*5+3, 7)
	found := texts(t, Fields(result), "")
	for _, title := range []string{"Density at z = 3 bohr", "Density at y = 1 bohr", "Potential at x = 2 bohr"} {
		if !slices.Contains(found, title) {
			t.Errorf("no panel is titled %q", title)
		}
	}
	if slice := gridOf(result).slice(field{values: result.Density}, 0, 2); slice.value(2-slice.x.first, 3-slice.y.first) != 7 || slice.x.count != 3 || slice.y.count != 5 {
		t.Error("the x-z slice misses the peak")
	}
}

// cornerPeak peaks at large x and small y, too faintly to be centred. Elsewhere it is drawn black.
func cornerPeak() Figure {
	result := resultOn([]int{2, 2}, 0, 0)
	result.Density = []float64{10, 10, 11, 10}
	return Fields(result)
}

func TestAHeatMapIsUpright(t *testing.T) {
	var file bytes.Buffer
	if err := cornerPeak().Write(&file, "", PNG); err != nil {
		t.Fatal(err)
	}
	requireUpright(t, &file)
}

func TestAHeatMapIsUprightInPDF(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("needs pdftoppm, of Poppler")
	}
	var file, picture bytes.Buffer
	if err := cornerPeak().Write(&file, "Γ′ \U0001f600", PDF); err != nil {
		t.Fatal(err)
	}
	render := exec.Command("pdftoppm", "-png", "-r", strconv.Itoa(dotsPerInch), "-")
	render.Stdin, render.Stdout, render.Stderr = &file, &picture, os.Stderr
	if err := render.Run(); err != nil {
		t.Fatal(err)
	}
	requireUpright(t, &picture)
}

func requireUpright(t *testing.T, file io.Reader) {
	t.Helper()
	picture, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	const pixelsPerPoint = dotsPerInch / 72.0
	for _, corner := range []struct {
		x, y   float64 // in points, from the top left
		bright bool
	}{{75, 80, false}, {205, 80, false}, {75, 205, false}, {205, 205, true}} {
		red, _, _, _ := picture.At(int(corner.x*pixelsPerPoint), int(corner.y*pixelsPerPoint)).RGBA()
		if (red > 0x8000) != corner.bright {
			t.Errorf("%+v has red %#x", corner, red)
		}
	}
}

func TestSVGImagesAreLabelledAndStretched(t *testing.T) {
	var file strings.Builder
	if err := Fields(resultOn([]int{2, 9}, 2, 1)).Write(&file, "", SVG); err != nil {
		t.Fatal(err)
	}
	for _, part := range []string{`<image preserveAspectRatio="none"`, "data:image/png;base64,iVBOR"} {
		if count := strings.Count(file.String(), part); count != 4 { // two maps and their colour bars
			t.Errorf("%s appears %d times", part, count)
		}
	}
}

func TestTintsKeepTheInks(t *testing.T) {
	want := append([]color.RGBA{{0xff, 0xff, 0xff, 0xff}, {0, 0, 0, 0xff}, {0x7f, 0x7f, 0x7f, 0xff}}, inks...)
	picture := image.NewRGBA(image.Rect(0, 0, 3, 3))
	for i, colour := range want {
		picture.SetRGBA(i%3, i/3, colour)
	}
	reduced := inTints(picture)
	for i, colour := range want {
		if got := color.RGBAModel.Convert(reduced.At(i%3, i/3)); got != colour {
			t.Errorf("%v became %v", colour, got)
		}
	}
}

func TestKernelFollowsTheLineThroughThePeak(t *testing.T) {
	g := gridOf(resultOn([]int{2, 3}, 4, 1))
	kernel := g.kernel(Projector{dense.Wrap(2, 6, []float64{9, 1, 9, 9, 2, 9, 9, 3, 9, 9, -1, 9}), []float64{1, 0.5}})
	if want := []float64{5.5, 0.5, 0.5, 4.5}; !slices.Equal(kernel.Data, want) {
		t.Errorf("got %v, want %v", kernel.Data, want)
	}
}

func TestScanHasACurveForEachMethod(t *testing.T) {
	study := &validation.Study{Keys: []string{"projector.basis_per_element", "projector.method"}}
	for i, values := range [][]string{{"10", "gcalb"}, {"10", "lcalb"}, {"8", "gcalb"}, {"8", "lcalb"}} {
		study.Rows = append(study.Rows, validation.Row{Values: values, Status: validation.OK, Error: new(float64(i + 1))})
	}
	study.Rows[3].Status = validation.NotConverged
	_, place := axisFor(study, abscissa(study))
	curves := curvesOf(study, abscissa(study), place, func(row validation.Row) *float64 { return row.Error })
	if len(curves) != 2 || curves[1].name != "method lcalb" || len(curves[1].points) != 1 ||
		!slices.Equal(curves[0].points, plotter.XYs{{X: 8, Y: 3}, {X: 10, Y: 1}}) {
		t.Errorf("got %v", curves)
	}
}

func TestDegenerateDataCanBeDrawn(t *testing.T) {
	noisy := resultOn([]int{3, 1}, 0, 1)
	noisy.Density = []float64{1, math.Nextafter(1, 2), 1}
	point, empty := resultOn([]int{1}, 0, 1), resultOn([]int{2, 2, 2}, 0, 0)
	scanOf := func(status validation.Status, values ...string) Figure {
		study := &validation.Study{Keys: []string{"key"}}
		for _, value := range values {
			study.Rows = append(study.Rows, validation.Row{Values: []string{value}, Status: status, Error: new(1e-3)})
		}
		return Scan(study)
	}
	for _, f := range []Figure{
		Fields(noisy), Fields(point), Densities(point, point), Densities(empty, empty), Kernels(empty, Projector{}, Projector{}),
		Convergence(History{}), Convergence(History{Steps: []scf.Step{{InnerResiduals: []float64{0}}, {Outer: 1, RelativeChange: 1}}}),
		scanOf(validation.Failed, "1e-8", "1e-2"), scanOf(validation.OK, "4"), scanOf(validation.OK, "a", "nan"),
		scanOf(validation.OK, "inf", "nan"), scanOf(validation.OK, "0.1", "0.1"),
	} {
		if all := strings.Join(texts(t, f, "title"), " "); !strings.Contains(all, "title") || strings.Contains(all, "NaN") {
			t.Errorf("%s shows %q", f.Name, all)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	result := resultOn([]int{160}, 0, 1)
	for i := range result.Density {
		result.Density[i], result.Potential[i] = math.Sin(float64(i)/3), math.Cos(float64(i)/3)
	}
	for _, format := range []Format{PNG, SVG} {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				if err := Fields(result).Write(io.Discard, "A title", format); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAMoleculeAtTheOriginIsCentredWithItsMarks(t *testing.T) {
	result := resultOn([]int{8, 8}, 0, 1)
	result.Problem.Model.Ions = []hamiltonian.Ion{{Position: []float64{7, 1}}}
	result.Problem.Projector.Elements = []int{2, 1}
	slice := gridOf(result).slice(field{values: result.Density}, 0, 1)
	if slice.value(4, 4) != 1 || !slices.Equal(slice.marks.nuclei, plotter.XYs{{X: -1, Y: 1}}) {
		t.Errorf("the middle holds %g, and the nuclei are at %v", slice.value(4, 4), slice.marks.nuclei)
	}
	if borders := slice.marks.borders; len(borders) != 2 || borders[0][0].X != 0 || borders[1][1].X != -4 {
		t.Errorf("the borders are %v", borders)
	}
	result.Density[4*8+4] = 1 // a crystal has no middle
	if first := gridOf(result).first; !slices.Equal(first, []int{0, 0}) {
		t.Errorf("a crystal is drawn from %v", first)
	}
}

func TestMarksFollowASkewCell(t *testing.T) {
	result := resultOn([]int{4, 4}, 2*4+2, 1)
	g := gridOf(result)
	g.cell = hamiltonian.Model{Lattice: [][]float64{{4, 0}, {2, 4}}, Lengths: []float64{4, math.Sqrt(20)}}.Cell()
	g.ions, g.elements = []hamiltonian.Ion{{Position: []float64{7, 2}}}, []int{2, 1}
	m := g.slice(field{values: result.Density}, 0, 1).marks
	ends := m.borders[1]
	if math.Hypot(m.nuclei[0].X-3, m.nuclei[0].Y-2) > 1e-12 || math.Hypot(ends[1].X-ends[0].X-2, ends[1].Y-ends[0].Y-4) > 1e-12 {
		t.Errorf("got %v", m)
	}
}

func TestErrorsBesidePlanewavesCountDegreesOfFreedom(t *testing.T) {
	points := []validation.CurvePoint{{BasisPerElement: 14, DOFs: 896, Computed: 1e-2, Published: 2e-2}}
	table := validation.Table{Curves: []validation.Curve{{Method: projector.GCALB, Points: points}}}
	if got := errorChart(table).curves[0].points[0]; got != (plotter.XY{X: 14, Y: 1e-2}) {
		t.Errorf("ours is at %v", got)
	}
	table.Curves = append(table.Curves, validation.Curve{Method: projector.Planewave})
	if got := errorChart(table).curves[1].points[0]; got != (plotter.XY{X: 896, Y: 2e-2}) {
		t.Errorf("the published one is at %v", got)
	}
}
