package projector

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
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

// tabulated returns a potential that only a table gives: a needle -V sech² on random hills, beside a
// wide well of about its level.
func tabulated(t *testing.T, random *rand.Rand, g *grid.Grid) *hamiltonian.Operator {
	h := hamiltonian.NewOperator(g, 0.5, make([]float64, g.Size))
	g.SmoothNoise(dense.Wrap(1, g.Size, h.Local), 1, random.Uint64(), 0)
	centre, width, depth := (0.1+0.1*random.Float64())*float64(g.Size), 4+random.Float64(), 20+20*random.Float64()
	for i := range h.Local {
		h.Local[i] -= depth / math.Pow(math.Cosh((float64(i)-centre)/width), 2)
	}
	levels, _ := allStates(t, h)
	vec.Axpy(levels[0]*(1-math.Pow(10, -3*random.Float64())), bump(g, 0.6*g.Lengths[0], 0.12*g.Lengths[0]), h.Local)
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
	box := grid.New(grid.Box([]float64{4, 4, 4}), []int{14, 14, 14})
	kinds := []struct {
		name        string
		quick, slow int
		operator    func(t *testing.T, random *rand.Rand) *hamiltonian.Operator
	}{
		{"needles", 3, 40, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, line, false) }},
		{"projectors", 2, 20, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, line, true) }},
		{"needles in 2D", 0, 6, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, square, false) }},
		{"needles in 3D", 0, 2, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return needles(t, r, box, false) }},
		{"table", 2, 20, func(t *testing.T, r *rand.Rand) *hamiltonian.Operator { return tabulated(t, r, line) }},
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

func defaultSolver(t *testing.T, method Method, h *hamiltonian.Operator, n int) Solver {
	t.Helper()
	settings, err := Settings{Method: method}.Resolve(hamiltonian.Model{Lengths: h.Grid.Lengths, Grid: h.Grid.Shape, States: n})
	if err != nil {
		t.Fatal(err)
	}
	return New(settings)
}

// eachNeedleLine runs a test by both methods on seeded needles, with their exact levels and a count of them.
func eachNeedleLine(t *testing.T, test func(t *testing.T, solver Solver, h *hamiltonian.Operator, levels []float64, n int)) {
	cases := 2
	if *slow {
		cases = 20
	}
	for seed := range cases {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		h, n := needles(t, random, grid.New(grid.Box([]float64{30}), []int{600}), false), 3+random.IntN(3)
		levels, _ := allStates(t, h)
		for _, method := range []Method{Planewave, GCALB} {
			t.Run(fmt.Sprint(method, " ", seed), func(t *testing.T) { test(t, defaultSolver(t, method, h, n), h, levels, n) })
		}
	}
}

func TestNoLevelIsLostFromAWindow(t *testing.T) {
	eachNeedleLine(t, func(t *testing.T, solver Solver, h *hamiltonian.Operator, levels []float64, n int) {
		window := []float64{levels[0] - 1, (levels[n-1] + levels[n]) / 2}
		checkLevels(t, solve(t, solver, h, Request{Window: window}), levels[:n])
	})
}

// The steps of an SCF run, whose needles start out a little shallow and sink past other levels.
func TestNoLevelIsLostInSteps(t *testing.T) {
	eachNeedleLine(t, func(t *testing.T, solver Solver, h *hamiltonian.Operator, levels []float64, n int) {
		var s *Spectrum
		for change := 0.1; change > 1e-11; change /= 3 {
			local := slices.Clone(h.Local)
			vec.Axpy(change*-levels[0], bump(h.Grid, 3, 3), local)
			s = solve(t, solver, hamiltonian.NewOperator(h.Grid, h.Kinetic, local), Request{States: n, Tolerance: max(change/100, 1e-8)})
		}
		checkLevels(t, s, levels[:n])
	})
}

func checkAgainstDense(t *testing.T, h *hamiltonian.Operator, n int) {
	levels, states := allStates(t, h)
	if floor := spectrumFloor(h); floor > levels[0] {
		t.Errorf("the floor %g lies above the level %g", floor, levels[0])
	}
	for _, method := range []Method{Planewave, GCALB} {
		t.Run(string(method), func(t *testing.T) {
			checkLevels(t, solve(t, defaultSolver(t, method, h, n), h, Request{States: n}), levels[:n])
		})
	}
	// The guards are exact states, but leave out the level that is asked for.
	rows := stack(states.Slice(0, n-1), states.Slice(n, n+leastGuards))
	known := NewSpectrum(h, append(levels[:n-1:n-1], levels[n:n+leastGuards]...), rows, n-1)
	empty, err := EmptyLevels(t.Context(), h, states.Slice(0, n-1), known, EmptyRequest{Count: 1})
	if err != nil {
		t.Fatal(err)
	}
	if want := levels[n-1]; empty.Unfinished != "" || !(math.Abs(empty.Values[0]-want) < 1e-6*max(math.Abs(want), 1)) {
		t.Errorf("empty level %.9g (unfinished: %q), want %.9g", empty.Values[0], empty.Unfinished, want)
	}
}

func TestMisplacementStaysWithinItsBound(t *testing.T) {
	g := grid.New(grid.Box([]float64{30}), []int{300})
	for seed := range uint64(4) {
		h := needles(t, rand.New(rand.NewPCG(seed, 0)), g, false)
		for _, points := range []int{20, 75, 200} {
			dropped := droppedWaves(g, []int{points})
			if value, bound := misplacement(h, dropped), misplacementBound(h, g.Power(h.Local), dropped); !(value <= bound*(1+1e-9)) {
				t.Errorf("seed %d, %d points: %g exceeds the bound %g", seed, points, value, bound)
			}
		}
	}
}

// Enough states for the DG eigensolver to take Chebyshev steps.
func TestManyStatesBesideNeedles(t *testing.T) {
	for seed := range uint64(2) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := grid.New(grid.Box([]float64{60}), []int{800})
		checkAgainstDense(t, needles(t, random, g, false), 40+random.IntN(10))
	}
}
