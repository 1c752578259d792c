package bands

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
)

// The radii of the corners, in units of 2π/a, are those of the textbook zones.
func TestDefaultPathIgnoresTheChoiceOfVectors(t *testing.T) {
	r2, r3 := math.Sqrt2, math.Sqrt(3)
	for _, c := range []struct {
		name    string
		vectors [][]float64
		radii   []float64
	}{
		{"chain", [][]float64{{1}}, []float64{0, 0.5}},
		{"square", [][]float64{{0.6, 0.8}, {-0.8, 0.6}}, []float64{0, 0.5, r2 / 2, 0}},
		{"hexagonal", [][]float64{{1, 0}, {0.5, r3 / 2}}, []float64{0, 1 / r3, 2.0 / 3, 0}},
		{"rectangular", [][]float64{{1, 0}, {0, 2}}, nil},
		{"generic", [][]float64{{1, 0}, {0.3, 2}}, nil},
		{"cubic", [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, []float64{0, 0.5, r2 / 2, 0, r3 / 2, 0.5}},
		{"fcc", [][]float64{{0, 0.5, 0.5}, {0.5, 0, 0.5}, {0.5, 0.5, 0}}, []float64{r3 / 2, 0, 1, math.Sqrt(1.25), 0.75 * r2, 0}},
		{"bcc", [][]float64{{-0.5, 0.5, 0.5}, {0.5, -0.5, 0.5}, {0.5, 0.5, -0.5}}, []float64{0, 1, r2 / 2, 0, r3 / 2, 1}},
		{"hexagonal", [][]float64{{0, 0, 2}, {1, 0, 0}, {-0.5, r3 / 2, 0}},
			[]float64{0, 1 / r3, 2.0 / 3, 0, 0.25, math.Hypot(1/r3, 0.25), math.Hypot(2.0/3, 0.25), 0.25}},
		{"generic", [][]float64{{1, 0, 0}, {0.3, 2, 0}, {0.1, 0.2, 3}}, nil},
	} {
		for shear := range 4 {
			cell := hamiltonian.Model{Lattice: c.vectors}.Cell()
			name, corners := DefaultPath(cell)
			var radii []float64
			for _, corner := range corners {
				radii = append(radii, floats.Norm(cartesian(cell, corner.K), 2)/(2*math.Pi))
			}
			if name != c.name || c.radii != nil && !floats.EqualApprox(radii, c.radii, 1e-9) {
				t.Errorf("%v: %s with radii %v, want %s with %v", c.vectors, name, radii, c.name, c.radii)
			}
			if n := len(c.vectors); n > 1 {
				floats.AddScaled(c.vectors[shear%n], float64(shear+1), c.vectors[(shear+1)%n])
			}
		}
	}
}

func TestPathsOfTheUser(t *testing.T) {
	cell := hamiltonian.Model{Lengths: []float64{math.Pi, math.Pi}}.Cell()
	_, known := DefaultPath(cell)
	corners, err := ParsePath("Γ X Q=1/2,0.25", known)
	if err != nil {
		t.Fatal(err)
	}
	path := Sample(cell, corners, 7)
	if len(path) != 7 || path[4].Label != "X" || !slices.Equal(path[5].K, []float64{0.5, 0.125}) || math.Abs(path[6].Distance-1.5) > 1e-14 {
		t.Errorf("got %v", path)
	}
	for _, text := range []string{"", "G", "G G", "G K", "G Q=1", "G Q=1/0,0", "G Q=nan,0", "G 0.5,0", "G,X"} {
		if _, err := ParsePath(text, known); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// The band -cos 2πk has the density 1/(π√(1 - E²)), and its mirror image 3 + cos 2πk lies 1 above it.
func TestCosineBands(t *testing.T) {
	mesh, levels := NewMesh([]int{400}), make([][][]float64, 1)
	for _, k := range mesh.KPoints {
		cosine := math.Cos(2 * math.Pi * k[0])
		levels[0] = append(levels[0], []float64{-cosine, 3 + cosine})
	}
	for _, width := range []float64{0, 0.02, 1e-6} {
		d := mesh.DOS(levels, width)
		if integral := floats.Sum(d.States[0]) * (d.Energies[1] - d.Energies[0]); math.Abs(integral-2) > 1e-7 {
			t.Errorf("width %g: the integral is %v", width, integral)
		}
		middle, _ := slices.BinarySearch(d.Energies, 0)
		if got := d.States[0][middle]; d.Width > 0.005 && math.Abs(got-1/math.Pi) > 1e-3 {
			t.Errorf("width %g: g(0) = %v", width, got)
		}
	}
	if e := FindEdges(mesh.KPoints, 0, levels, []int{1}); math.Abs(e.Gap-1) > 1e-14 || !e.Direct || e.Valence.K[0] != 0.5 {
		t.Errorf("got %+v", e)
	}
}
