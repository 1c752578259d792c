package validation

import (
	"fmt"
	"math"
	"testing"

	"github.com/gcalb/gcalb/projector"
)

// The expected errors in this file come from a NumPy prototype of the method. They vary about
// twofold with the seed.
const prototypeMargin = 5

func TestErrorAgainstBasisSize(t *testing.T) {
	for _, test := range []struct {
		name      string
		size      int
		prototype float64
		slow      bool
	}{
		{"wells1d", 6, 1e-4, false}, {"wells1d", 8, 6e-8, false}, {"wells1d", 10, 6e-12, false}, {"wells1d", 12, 2e-13, false},
		{"wells2d", 6, 2e-2, true}, {"wells2d", 10, 3e-4, false}, {"wells2d", 14, 3e-6, true}, {"wells2d", 16, 1e-13, false},
		{"wells3d", 10, 6e-2, true}, {"wells3d", 14, 1e-2, true}, {"wells3d", 18, 8e-5, true}, {"wells3d", 20, 1e-14, true},
	} {
		t.Run(fmt.Sprint(test.name, ",", test.size), func(t *testing.T) {
			if test.slow {
				skipUnlessSlow(t)
			}
			c, problem := loadCase(t, test.name)
			problem.Projector.BasisPerElement = test.size
			checkLevels(t, solve(t, problem), c.Expected.Eigenvalues, max(prototypeMargin*test.prototype, roundOff))
		})
	}
}

func TestExchangeErrorAgainstBasisSize(t *testing.T) {
	c, problem := loadCase(t, "hf1d")
	problem.SCF.Tolerance = 1e-10
	previous := math.Inf(1)
	for _, test := range []struct {
		size      int
		prototype float64
	}{{6, 2e-6}, {8, 3e-8}, {12, 6e-10}} {
		problem.Projector.BasisPerElement = test.size
		miss := math.Abs(solve(t, problem).Energy.Exchange - c.Expected.Energy.Exchange)
		if miss > prototypeMargin*test.prototype || miss >= previous {
			t.Errorf("n_b = %d: E_X is off by %.1e after %.1e; the prototype has %.0e", test.size, miss, previous, test.prototype)
		}
		previous = miss
	}
}

// The optimal basis is the best for the projector, not quite for the eigenvalues, hence the noise.
func TestOrderOfTheBases(t *testing.T) {
	const noise = 2
	for _, test := range []struct {
		name string
		size int
	}{{"wells1d", 6}, {"wells1d", 8}, {"wells1d", 10}, {"wells2d", 6}, {"wells2d", 10}, {"wells2d", 14}} {
		t.Run(fmt.Sprint(test.name, ",", test.size), func(t *testing.T) {
			if test.name != "wells1d" {
				skipUnlessSlow(t)
			}
			c, problem := loadCase(t, test.name)
			problem.Projector.BasisPerElement = test.size
			var errors []float64
			for _, method := range []projector.Method{projector.Optimal, projector.GCALB, projector.LCALB} {
				problem.Projector.Method = method
				errors = append(errors, max(eigenvalueError(solve(t, problem).Eigenvalues, c.Expected.Eigenvalues), roundOff))
			}
			if errors[0] > noise*errors[1] || errors[1] > noise*errors[2] {
				t.Errorf("optimal, GC-ALB and LC-ALB have the errors %.1e", errors)
			}
		})
	}
}
