package scf_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// solveOnGrid solves by planewaves, and reports whether the grid drew a warning.
func solveOnGrid(t *testing.T, m hamiltonian.Model, grid []int) (result *scf.Result, warned bool) {
	t.Helper()
	m.Grid = grid
	problem := scf.Problem{Model: m, Projector: projector.Settings{Method: projector.Planewave}}
	if m.Interacting {
		problem.SCF.Stability = scf.SkipStability
	}
	result, err := scf.Solve(context.Background(), problem, scf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result, slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, "does not resolve") })
}

func TestChosenGridResolvesOverlappingWells(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 11))
	for trial := range 20 {
		m := hamiltonian.Model{Lengths: []float64{6 + 6*random.Float64()}, States: 1 + random.IntN(12)}
		for range 2 + random.IntN(12) {
			well := hamiltonian.Well{Depth: -2 - 15*random.Float64(), Sigma: 0.4 + 0.6*random.Float64(), Position: []float64{random.Float64() - 0.5}}
			m.Wells = append(m.Wells, well)
		}
		chosen, warned := solveOnGrid(t, m, nil)
		fine, _ := solveOnGrid(t, m, []int{3 * chosen.Problem.Model.Grid[0]})
		if miss := math.Abs(chosen.Energy.Total/fine.Energy.Total - 1); warned || !(miss < projector.DefaultAccuracy) {
			t.Errorf("trial %d: relative error %.1e, warnings %q", trial, miss, chosen.Warnings)
		}
	}
}

func TestChosenGridResolvesAtoms(t *testing.T) {
	// Beryllium's difficulty is its polynomial, and argon's its projectors. An atom on a grid point errs most.
	for _, element := range []string{"Be", "Ar"} {
		p, err := inputs.Pseudopotential(element)
		if err != nil {
			t.Fatal(err)
		}
		m := hamiltonian.Model{Lengths: []float64{4, 4, 4}, Interacting: true, States: p.Valence / 2, Ions: []hamiltonian.Ion{p.At([]float64{0, 0, 0})}}
		chosen, warned := solveOnGrid(t, m, nil)
		n := chosen.Problem.Model.Grid[0]
		fine, _ := solveOnGrid(t, m, slices.Repeat([]int{4 * n / 3}, 3))
		if miss := math.Abs(chosen.Energy.Total - fine.Energy.Total); warned || !(miss < 1.5e-5) {
			t.Errorf("%s on %d points: error %.1e hartree, warnings %q", element, n, miss, chosen.Warnings)
		}
		coarse, warned := solveOnGrid(t, m, slices.Repeat([]int{3 * n / 4}, 3))
		if miss := math.Abs(coarse.Energy.Total - fine.Energy.Total); !warned || miss < 1e-5 {
			t.Errorf("%s on three quarters of the grid: error %.1e hartree, warnings %q", element, miss, coarse.Warnings)
		}
	}
}
