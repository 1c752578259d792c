package projector

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

var slow = flag.Bool("slow", false, "also run the tests that take minutes")

// bump returns a periodic Gaussian of unit height on a cube, centred at the same place on every axis.
func bump(g *grid.Grid, centre, sigma float64) []float64 {
	return grid.Tabulate(g.Shape, 1, func(value float64, axis, i int) float64 {
		side, sum := g.Lengths[axis], 0.0
		for image := -3.0; image <= 3; image++ {
			x := (float64(i)/float64(g.Shape[axis])+image)*side - centre
			sum += math.Exp(-x * x / (2 * sigma * sigma))
		}
		return value * sum
	})
}

func allStates(t *testing.T, h *hamiltonian.Operator) ([]float64, dense.Matrix) {
	t.Helper()
	matrix := dense.New(h.Grid.Size, h.Grid.Size)
	h.Apply(matrix, dense.Identity(h.Grid.Size))
	values, vectors, err := dense.SymmetricEigen(matrix)
	if err != nil {
		t.Fatal(err)
	}
	return values, vectors
}

// needles returns narrow wells, or narrow projectors, beside a wide well whose levels lie among theirs.
func needles(t *testing.T, random *rand.Rand, g *grid.Grid, projectors bool) *hamiltonian.Operator {
	side := g.Lengths[0]
	h := hamiltonian.NewOperator(g, 0.5, make([]float64, g.Size))
	sigma := (2.2 + random.Float64()) * side / float64(g.Shape[0])
	depth := (0.3 + 0.3*random.Float64()) * float64(len(g.Shape)) / (sigma * sigma)
	for i := range 1 + random.IntN(3) {
		shape, own := bump(g, side*(0.1*float64(i)+0.02*random.Float64()), sigma), depth*(1+0.01*random.Float64())
		if projectors {
			vec.Scale(1/vec.Norm(shape), shape)
			h.LowRank = append(h.LowRank, &hamiltonian.LowRank{Vectors: dense.Wrap(1, g.Size, shape), Weights: []float64{-own}})
		} else {
			vec.Axpy(-own, shape, h.Local)
		}
	}
	levels, _ := allStates(t, h)
	vec.Axpy(levels[0]*(1-math.Pow(10, -3*random.Float64())), bump(g, 0.6*side, 0.12*side), h.Local)
	return h
}

// narrowBand returns a row of wells that differ by little or nothing.
func narrowBand(random *rand.Rand) *hamiltonian.Operator {
	count, spacing, disorder := 6+random.IntN(10), 4+2*random.Float64(), math.Pow(10, -2-6*random.Float64())
	g := grid.New(grid.Box([]float64{spacing * float64(count)}), []int{40 * count})
	local := make([]float64, g.Size)
	for i := range count {
		vec.Axpy(-10-disorder*random.Float64(), bump(g, spacing*float64(i), 0.5), local)
	}
	return hamiltonian.NewOperator(g, 0.5, local)
}

func TestNoLevelIsLost(t *testing.T) {
	line, square := grid.New(grid.Box([]float64{30}), []int{600}), grid.New(grid.Box([]float64{8, 8}), []int{36, 36})
	kinds := []struct {
		name        string
		quick, slow int
		operator    func(t *testing.T, random *rand.Rand) *hamiltonian.Operator
	}{
		{"needles", 3, 40, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, line, false) }},
		{"projectors", 2, 20, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, line, true) }},
		{"needles in 2D", 0, 6, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, square, false) }},
		{"band", 3, 40, func(_ *testing.T, r *rand.Rand) *hamiltonian.Operator { return narrowBand(r) }},
	}
	for _, kind := range kinds {
		cases := kind.quick
		if *slow {
			cases = kind.slow
		}
		for seed := range cases {
			t.Run(fmt.Sprint(kind.name, " ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(uint64(seed), 0))
				checkAgainstDense(t, kind.operator(t, random), 1+random.IntN(4))
			})
		}
	}
}

func checkAgainstDense(t *testing.T, h *hamiltonian.Operator, n int) {
	levels, states := allStates(t, h)
	if floor := spectrumFloor(h); floor > levels[0] {
		t.Errorf("the floor %g lies above the level %g", floor, levels[0])
	}
	for _, method := range []Method{Planewave, GCALB} {
		t.Run(string(method), func(t *testing.T) {
			settings, err := Settings{Method: method}.Resolve(hamiltonian.Model{Lengths: h.Grid.Lengths, Grid: h.Grid.Shape, States: n})
			if err != nil {
				t.Fatal(err)
			}
			checkLevels(t, solve(t, New(settings), h, Request{States: n}), levels[:n])
		})
	}
	// The guards are exact states, but leave out the level that is asked for.
	rows := stack(states.Slice(0, n-1), states.Slice(n, n+leastGuards))
	known := NewSpectrum(h, append(levels[:n-1:n-1], levels[n:n+leastGuards]...), rows, n-1)
	empty, err := EmptyLevels(t.Context(), h, states.Slice(0, n-1), known, 1)
	if err != nil {
		t.Fatal(err)
	}
	if want := levels[n-1]; empty.Unfinished != "" || !(math.Abs(empty.Values[0]-want) < 1e-6*max(math.Abs(want), 1)) {
		t.Errorf("empty level %.9g (unfinished: %q), want %.9g", empty.Values[0], empty.Unfinished, want)
	}
}
