package validation

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

var slow = flag.Bool("slow", false, "also run the tests that take minutes")

func skipUnlessSlow(t *testing.T) {
	t.Helper()
	if !*slow {
		t.Skip("needs -slow")
	}
}

func withBothMethods(t *testing.T, problem scf.Problem, test func(*testing.T, scf.Problem)) {
	for _, method := range []projector.Method{projector.Planewave, projector.GCALB} {
		problem.Projector.Method = method
		t.Run(string(method), func(t *testing.T) { test(t, problem) })
	}
}

func exampleDeck(t *testing.T, name string, overrides ...string) *inputs.Deck {
	t.Helper()
	text, err := inputs.Example(name)
	if err != nil {
		t.Fatal(err)
	}
	deck, err := inputs.Parse(text, name, "", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return deck
}

func example(t *testing.T, name string, overrides ...string) scf.Problem {
	t.Helper()
	return exampleDeck(t, name, overrides...).Problem
}

// solve returns a converged result.
func solve(t *testing.T, problem scf.Problem) *scf.Result {
	t.Helper()
	result, err := scf.Solve(t.Context(), problem, scf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !result.Converged {
		t.Fatalf("not converged after %d outer steps: %s", len(result.SCF), result.Advice)
	}
	return result
}

func toAccuracy(accuracy float64, model hamiltonian.Model) scf.Problem {
	return scf.Problem{Model: model, Projector: projector.Settings{Accuracy: accuracy}}
}

func checkClose(t *testing.T, what string, got, want, limit float64) {
	t.Helper()
	if within := math.Abs(got-want) <= limit; !within {
		t.Errorf("%s = %.15g, want %.15g: off by %.1e, limit %.0e", what, got, want, math.Abs(got-want), limit)
	}
}

func checkLevels(t *testing.T, result *scf.Result, want []float64, limit float64) {
	t.Helper()
	if len(result.Eigenvalues) != len(want) {
		t.Fatalf("levels %v, want %v", result.Eigenvalues, want)
	}
	miss := eigenvalueError(result.Eigenvalues, want)
	if within := miss <= limit; !within {
		t.Errorf("eigenvalue error %.1e, limit %.0e; warnings %q", miss, limit, result.Warnings)
	}
}

// lowestSums returns the lowest levels of a separable problem, given those of each axis.
func lowestSums(count int, axes ...[]float64) []float64 {
	sums := []float64{0}
	for _, levels := range axes {
		var next []float64
		for _, sum := range sums {
			for _, level := range levels {
				next = append(next, sum+level)
			}
		}
		slices.Sort(next)
		sums = next[:min(count, len(next))]
	}
	return sums
}

// tabulate sets the model's potential to a sum of one function of each coordinate.
func tabulate(model hamiltonian.Model, term func(axis int, x float64) float64) hamiltonian.Model {
	model.Potential = []float64{0}
	for axis, points := range model.Grid {
		var next []float64
		for _, value := range model.Potential {
			for i := range points {
				next = append(next, value+term(axis, float64(i)*model.Lengths[axis]/float64(points)))
			}
		}
		model.Potential = next
	}
	return model
}
