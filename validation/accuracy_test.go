package validation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// randomWells returns wells and a barrier or two in an uneven cell, without a grid. The dimension
// cycles with the seed.
func randomWells(seed int) hamiltonian.Model {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	axes := seed%3 + 1
	model := hamiltonian.Model{States: 1 + random.IntN(24/axes), Kinetic: between(0.5, 1)}
	for range axes {
		model.Lengths = append(model.Lengths, between(4, []float64{20, 10, 6}[axes-1]))
	}
	for range 1 + random.IntN(6) {
		narrowest := []float64{0.15, 0.25, 0.45}[axes-1]
		well := hamiltonian.Well{Depth: between(-15, 4), Sigma: between(narrowest, 0.9)}
		for _, length := range model.Lengths {
			well.Position = append(well.Position, between(0, length))
		}
		model.Wells = append(model.Wells, well)
	}
	return model
}

func TestAccuracyOnRequest(t *testing.T) {
	const decks, quickDecks = 30, 6
	for seed := range decks {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			if seed >= quickDecks {
				skipUnlessSlow(t)
			}
			model := randomWells(seed)
			var exact []float64
			for _, accuracy := range []float64{1e-10, 1e-7, 1e-4} {
				result := solve(t, toAccuracy(accuracy, model))
				grid := result.Problem.Model.Grid
				if exact == nil {
					exact = solve(t, referenceOn(model, finer(grid))).Eigenvalues
				}
				miss := eigenvalueError(result.Eigenvalues, exact)
				if miss > accuracy {
					t.Errorf("asked for %.0e, got %.1e on grid %v", accuracy, miss, grid)
				}
				checkEstimate(t, result, miss)
			}
		})
	}
}

func finer(grid []int) []int {
	grid = slices.Clone(grid)
	for axis, points := range grid {
		grid[axis] = fft.GoodSize(points * 3 / 2)
	}
	return grid
}

// checkEstimate holds the error estimate to between a third and 100 times the error.
func checkEstimate(t *testing.T, result *scf.Result, miss float64) {
	t.Helper()
	const noise = 1e-13
	if result.ErrorEstimate == nil {
		t.Fatal("no error estimate")
	}
	estimate := *result.ErrorEstimate
	t.Logf("accuracy %.0e, grid %v: error %.1e, estimate %.1e", result.Problem.Projector.Accuracy, result.Problem.Model.Grid, miss, estimate)
	if within := miss <= 3*max(estimate, noise) && estimate <= 100*max(miss, noise); !within {
		t.Errorf("the estimate is %.1e for an error of %.1e", estimate, miss)
	}
}

func TestEstimateOfAFixedBasis(t *testing.T) {
	c, problem := loadCase(t, "wells1d")
	for _, method := range []projector.Method{projector.GCALB, projector.LCALB, projector.Optimal} {
		for _, size := range []int{5, 6, 8} {
			t.Run(fmt.Sprint(method, ",", size), func(t *testing.T) {
				problem.Projector.Method, problem.Projector.BasisPerElement = method, size
				result := solve(t, problem)
				checkEstimate(t, result, eigenvalueError(result.Eigenvalues, c.Expected.Eigenvalues))
			})
		}
	}
}

func TestWarnings(t *testing.T) {
	// A uniform gas has its second and third levels at ±G. The standing wave that it fills repels itself,
	// and so lies above the empty one, unless the interaction is faint.
	gas := hamiltonian.Model{Lengths: []float64{10}, Grid: []int{32}, States: 2, Interacting: true, Kernel: hamiltonian.Kernel{Mu: 3}}
	faint := gas
	faint.Kernel.Epsilon0 = 1e9
	free := hamiltonian.Model{Lengths: gas.Lengths, Grid: gas.Grid, States: gas.States}
	for _, test := range []struct {
		name    string
		problem scf.Problem
		word    string // that a warning must hold; empty if there must be none
	}{
		{"sound linear deck", example(t, "wells1d", "projector.accuracy=1e-10"), ""},
		{"sound Hartree-Fock deck", example(t, "hf1d"), ""},
		{"poor basis", example(t, "wells1d", "projector.basis_per_element=5"), "estimate"},
		{"coarse grid", example(t, "wells1d", "cell.grid=[28]"), "grid"},
		{"coarse grid, planewave", example(t, "wells1d", "cell.grid=[28]", "projector.method=planewave"), "grid"},
		{"degenerate levels, linear", scf.Problem{Model: free}, "degenerate"},
		{"an empty level below", scf.Problem{Model: gas}, "fractional occupations"},
		{"degenerate Fermi level", scf.Problem{Model: faint}, "degenerate"},
		{"degenerate Fermi level, planewave", scf.Problem{Model: faint, Projector: projector.Settings{Method: projector.Planewave}}, "degenerate"},
	} {
		t.Run(test.name, func(t *testing.T) {
			result, err := scf.Solve(t.Context(), test.problem, scf.Options{})
			if err != nil {
				t.Fatal(err)
			}
			warnings := strings.Join(result.Warnings, "\n")
			if (warnings == "") != (test.word == "") || !strings.Contains(warnings, test.word) {
				t.Errorf("warnings %q, want the word %q", warnings, test.word)
			}
		})
	}
}
