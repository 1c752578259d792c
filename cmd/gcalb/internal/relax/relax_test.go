package relax

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// morse gives every pair the energy D(1 - exp(1.4 - r))², so three ions relax to a triangle of side 1.4.
func morse(positions [][]float64) Move {
	const depth = 0.17
	m := Move{Positions: positions}
	for _, a := range positions {
		force := make([]float64, 2)
		for _, b := range positions {
			if r := floats.Distance(a, b, 2); r > 0 {
				e := math.Exp(1.4 - r)
				m.Energy += depth * (1 - e) * (1 - e) / 2
				floats.AddScaled(force, 2*depth*(1-e)*e/r, floats.SubTo(make([]float64, 2), b, a))
			}
		}
		m.Forces = append(m.Forces, force)
	}
	return m
}

func TestATriangleRelaxesFromSteepAndConcaveStarts(t *testing.T) {
	for _, size := range []float64{0.4, 1.5, 4} {
		path := Path{Fixed: [][3]bool{{true, true}, {false, true}, {}}}
		path.Add(morse([][]float64{{0, 0}, {size, 0}, {0.2 * size, size}}))
		for path.Last().MaxForce > 1e-8 {
			path.Add(morse(path.Next()))
			if path.Last().Move > 40 {
				t.Fatalf("size %g: still at %+v", size, path.Last())
			}
		}
		for i, want := range [][]float64{{0, 0}, {1.4, 0}, {0.7, 0.7 * math.Sqrt(3)}} {
			if got := path.Last().Positions[i]; !floats.EqualApprox(got, want, 1e-6) {
				t.Errorf("size %g: ion %d is at %v, want %v", size, i, got, want)
			}
		}
	}
}
