package dg

import (
	"math"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

func TestNestedStartLeadsToTheLowestLevels(t *testing.T) {
	const wanted, count, samples = 36, 48, 16
	g := grid.New(grid.Box([]float64{12, 13}), []int{21, 21})
	hills := dense.New(1, g.Size)
	g.SmoothNoise(hills, 1, 1, 0)
	vec.Scale(3, hills.Row(0))
	h, matrix := hamiltonian.NewOperator(g, 0.5, hills.Row(0)), dense.New(g.Size, g.Size)
	h.Apply(matrix, dense.Identity(g.Size))
	levels, states, err := dense.SymmetricEigen(matrix)
	if err != nil {
		t.Fatal(err)
	}
	mixed := dense.Product(dense.Plain, dense.Plain, noise(samples, count, 2), states.Slice(0, count))
	b, err := NewMesh(g, []int{8, 8}, []int{12, 12}, 0, comm.Single{}).BasisFrom(t.Context(), g, nil, mixed, keepAll)
	if err != nil {
		t.Fatal(err)
	}
	a, err := b.Discretize(t.Context(), h, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, exact, err := diagonalize(t.Context(), func(dst, src dense.Matrix) { a.apply(t.Context(), dst, src) }, b.Size(), count)
	if err != nil {
		t.Fatal(err)
	}
	guess := eigen.Interval{Lowest: levels[0], Cutoff: levels[count]}
	start, err := a.nestedStart(t.Context(), dense.New(count, b.Size()), guess, wanted)
	if err != nil || start == nil {
		t.Fatalf("no smaller basis was used (%v): sizes %v", err, a.nestedSizes(count, guess))
	}
	if top := start[wanted-1]; !(exact.Values[wanted-1] <= top && top < exact.Values[count-1]) {
		t.Errorf("the smaller basis puts level %g at %g", exact.Values[wanted-1], top)
	}
	for _, tolerance := range []float64{1e-3, 1e-7} {
		stop := eigen.Settings{Wanted: wanted, MaxSteps: 100, Tolerance: func([]float64) float64 { return tolerance }}
		_, result, err := a.Lowest(t.Context(), dense.Matrix{}, count, guess, stop)
		near := func(x, y float64) bool { return math.Abs(x-y) < 1e3*tolerance*tolerance+1e-10 }
		if err != nil || !result.Converged || !slices.EqualFunc(result.Values[:wanted], exact.Values[:wanted], near) {
			t.Errorf("tolerance %g: levels %v (%v), want %v", tolerance, result.Values, err, exact.Values)
		}
	}
}
