package curvature

import (
	"math"
	"math/rand/v2"
	"testing"
)

// diagonalProblem has KA = diag(lowest, 0, 0.05 … 3), with a K that is far from the identity.
func diagonalProblem(lowest float64, seed uint64) Problem {
	const n = 2000
	source, start := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for i := range start {
		start[i] = source.NormFloat64()
	}
	return Problem{
		Apply: func(dst, src []float64) error {
			for i, x := range src {
				dst[i] = (0.05 + 3*float64(i)/n) * float64(i+1) * x
			}
			dst[0], dst[1] = lowest*src[0], 0
			return nil
		},
		Precondition: func(dst, src []float64) {
			for i, x := range src {
				dst[i] = x / float64(i+1)
			}
		},
		Start: start, Flat: 1e-5, MaxSteps: 500,
	}
}

func TestAWeakFallingModeIsFoundBesideAFlatOne(t *testing.T) {
	for seed := range uint64(10) {
		result, _ := Lowest(diagonalProblem(-1e-4, seed))
		if result.Mode == nil || math.Abs(result.Lowest/-1e-4-1) > 0.05 || math.Abs(result.Mode[0]) < 0.95 {
			t.Errorf("seed %d: lowest %g, decided %t", seed, result.Lowest, result.Decided)
		}
	}
}

func TestAFlatModeIsNoInstability(t *testing.T) {
	p := diagonalProblem(0.01, 1)
	if result, _ := Lowest(p); !result.Decided || result.Mode != nil || math.Abs(result.Lowest) > 1e-8 {
		t.Errorf("lowest %g, decided %t", result.Lowest, result.Decided)
	}
	p.MaxSteps = 10
	if result, _ := Lowest(p); result.Decided {
		t.Error("ten steps cannot decide")
	}
}
