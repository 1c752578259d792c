package krylov

import (
	"math"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// The weights 1 and -i return the two parts of a solution, which H - σ must take back to b.
func TestSolutionsSatisfyTheirSystems(t *testing.T) {
	g := grid.New(grid.Box([]float64{5, 7}), []int{9, 14})
	random := dense.New(4, g.Size)
	grid.Noise(random, 3, 0)
	b, direction := random.Slice(0, 2), random.Row(3)
	h := Operator{Plan: g.Plan, Kinetic: g.Symbol(func(g2 float64) float64 { return g2 }), Local: random.Row(2)}
	h.AddNonlocal = func(dst, src dense.Matrix) {
		for i := range src.Rows {
			vec.Axpy(-0.05*vec.Dot(direction, src.Row(i)), direction, dst.Row(i))
		}
	}
	poles := []complex128{2 + 0.01i, -1 + 3i, 0.5 + 0.2i}
	for _, batch := range []int{1, 4} {
		x := dense.New(2*len(poles), g.Size)
		var systems []System
		for i := range x.Rows {
			systems = append(systems, System{
				Pole: poles[i/2], Shift: poles[i/2] + 0.1i, Weight: []complex128{1, -1i}[i%2],
				Load: func(dst dense.Matrix) { dst.CopyFrom(b) }, Output: x.Row(i),
			})
		}
		if _, failures := Solve(t.Context(), h, systems, Settings{Relative: 1e-12, MaxSteps: 500, Batch: batch}); failures > 0 {
			t.Fatalf("%d solves failed", failures)
		}
		image := dense.New(x.Rows, g.Size)
		g.Plan.Multiply(image, x, h.Kinetic)
		h.AddNonlocal(image, x)
		for p, pole := range poles {
			for j, v := range h.Local {
				got := complex(image.At(2*p, j), image.At(2*p+1, j)) + (complex(v, 0)-pole)*complex(x.At(2*p, j), x.At(2*p+1, j))
				if math.Hypot(real(got)-b.At(0, j), imag(got)-b.At(1, j)) > 1e-9 {
					t.Fatalf("batch %d, pole %v: point %d gives %v", batch, pole, j, got)
				}
			}
		}
		if _, failures := Solve(t.Context(), h, systems, Settings{Relative: 1e-12, MaxSteps: 1, Batch: batch}); failures != len(systems) {
			t.Errorf("one step left %d of %d solves unfinished", failures, len(systems))
		}
	}
}
