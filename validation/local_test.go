package validation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation/internal/harsh"
)

func parsed(t *testing.T, deck string, overrides ...string) scf.Problem {
	t.Helper()
	read, err := inputs.Parse([]byte(deck), "deck", "", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return read.Problem
}

// checkLocal holds the local solver to its accuracy against planewaves, and returns its result.
func checkLocal(t *testing.T, deck string, accuracy float64) *scf.Result {
	t.Helper()
	asked := fmt.Sprint("projector.accuracy=", accuracy)
	got := solve(t, parsed(t, deck, asked, "projector.solver=local", fmt.Sprint("scf.tolerance=", accuracy/30)))
	want := solve(t, parsed(t, deck, "projector.accuracy=1e-10", "projector.method=planewave", "scf.stability=off"))
	if got.Problem.Projector.Solver != "local" {
		checkClose(t, "total", got.Energy.Total, want.Energy.Total, accuracy*math.Abs(want.Energy.Total))
		if !*slow || !warns(got, "gave way") {
			t.Fatal(got.Warnings)
		}
		t.Skip(got.Warnings) // a few of the slow decks converge only by a descent
	}
	m := got.Problem.Model
	levels := float64(m.Occupation) * floats.Norm(want.Eigenvalues, 1)
	checkClose(t, "total", got.Energy.Total, want.Energy.Total, accuracy*levels)
	// Self-consistent levels also feel the density's error, which is first order in the basis's.
	checkLevels(t, got, want.Eigenvalues, 3*accuracy)
	if miss := math.Abs(got.Energy.Total-want.Energy.Total) / levels; *got.ErrorEstimate > accuracy || miss > *got.ErrorEstimate+1e-12 {
		t.Errorf("the estimate is %.1e, and the total is off by %.1e", *got.ErrorEstimate, miss)
	}
	force := 0.0
	if m.Interacting {
		force = floats.Distance(slices.Concat(got.Forces...), slices.Concat(want.Forces...), math.Inf(1))
		// Forces are first order in the orbitals' error.
		checkClose(t, "the largest error of a force", force, 0, 0.3*math.Sqrt(accuracy))
		checkClose(t, "gap", *got.Gap, *want.Gap, math.Sqrt(accuracy))
	}
	t.Logf("%d states, %d steps, %.1f s (planewaves %.1f): estimate %.1e, total %.1e, levels %.1e, forces %.1e", m.States, len(got.SCF),
		got.Timings.Total, want.Timings.Total, *got.ErrorEstimate, math.Abs(got.Energy.Total-want.Energy.Total)/levels, eigenvalueError(got.Eigenvalues, want.Eigenvalues), force)
	return got
}

func TestLocalSolverOnRandomInsulators(t *testing.T) {
	for dimensions, counts := range map[int][2]uint64{1: {4, 24}, 2: {1, 8}, 3: {0, 3}} {
		for seed := range counts[1] {
			t.Run(fmt.Sprintf("%dD,%d", dimensions, seed), func(t *testing.T) {
				if seed >= counts[0] {
					skipUnlessSlow(t)
				}
				checkLocal(t, harsh.Insulator(seed, dimensions), [...]float64{1e-5, 1e-6, 1e-7}[seed%3])
			})
		}
	}
}

func TestLocalSolverWithAtoms(t *testing.T) {
	skipUnlessSlow(t)
	checkLocal(t, `cell = {lengths = [8.0, 8.0, 48.0], grid = [20, 20, 120]}
model.kind = "hartree-fock"
kernel.zero_mode = "madelung"
[[atoms]]
element = "Mg"
pseudopotential_name = "GTH-PADE-q2"
positions = [[4, 4, 0.3], [3.6, 4, 8], [4, 4.5, 15.5], [4, 4, 24.4], [4.2, 3.9, 32], [4, 4, 40]]`, 1e-5)
}

func TestLocalStatesAreThoseOfPlanewaves(t *testing.T) {
	c, err := Compare(t.Context(), parsed(t, harsh.Insulator(1, 1), "projector.solver=local", "projector.accuracy=1e-7"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if c.Difference.Projector > 1e-3 || c.Warning != "" {
		t.Errorf("%+v %s", c.Difference, c.Warning)
	}
	lowest := func(r *scf.Result) []float64 { return r.DensityMatrix().Orbitals.Row(0) }
	checkClose(t, "the overlap of the lowest states", math.Abs(floats.Dot(lowest(c.GCALB), lowest(c.Planewave))), 1, 1e-4)
}

const metal = `cell = {lengths = [6.0], grid = [12], repeat = [256]}
model = {kind = "linear", states = 0.75390625}
wells = [{depth = -0.1, sigma = 1.0, positions = [1.0]}]`

func TestAMetalIsDiagonalisedOrRefused(t *testing.T) {
	problem, notices := parsed(t, metal, "projector.solver=local"), 0
	result, err := scf.Solve(t.Context(), problem, scf.Options{OnNotice: func(string) { notices++ }})
	if err != nil {
		t.Fatal(err)
	}
	if result.Problem.Projector.Solver == "local" || notices != 1 || !strings.Contains(strings.Join(result.Warnings, ""), "not local") {
		t.Errorf("%s after %d notices, with %q", result.Problem.Projector.Solver, notices, result.Warnings)
	}
	checkLevels(t, result, solve(t, parsed(t, metal, "projector.method=planewave")).Eigenvalues, 1e-8)

	_, err = scf.Solve(t.Context(), problem, scf.Options{CheckMemory: func(float64, []string) error { return errors.New("there is no room") }})
	if fault, ok := errors.AsType[*scf.SettingError](err); !ok || !strings.Contains(fault.Reason, "not local") || !strings.Contains(fault.Reason, "no room") {
		t.Errorf("got %v", err)
	}
}

func TestALocalRunResumesByEitherSolver(t *testing.T) {
	problem := parsed(t, harsh.Insulator(1, 1), "projector.solver=local", "projector.accuracy=1e-6")
	want := solve(t, problem)
	var file strings.Builder
	ctx, cancel := context.WithCancel(t.Context())
	_, err := scf.Solve(ctx, problem, scf.Options{OnCheckpoint: func(c *scf.Checkpoint) error {
		if len(c.History) == 3 {
			cancel()
		}
		file.Reset()
		return c.Write(&file)
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	saved, err := scf.ReadCheckpoint(strings.NewReader(file.String()), int64(file.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for _, problem.Projector.Solver = range []projector.Algorithm{projector.Local, projector.Diagonalize} {
		got, err := scf.Solve(t.Context(), problem, scf.Options{Resume: saved})
		if err != nil {
			t.Fatal(err)
		}
		if !got.Converged || got.SCF[1].Total != want.SCF[1].Total || got.SCF[2].Total > got.SCF[1].Total {
			t.Errorf("%s did not go on from the checkpoint: %+v", problem.Projector.Solver, got.SCF)
		}
		checkClose(t, "total", got.Energy.Total, want.Energy.Total, 1e-6*want.Energy.Kinetic)
	}
}
