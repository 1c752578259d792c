package projector

import (
	"fmt"
	"math"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"gonum.org/v1/gonum/floats"
)

func TestLowestStatesMatchDenseDiagonalisation(t *testing.T) {
	h := wells(4)
	levels, states := denseStates(t, h)
	for _, method := range allMethods {
		t.Run(string(method), func(t *testing.T) {
			s := solve(t, New(resolved(t, Settings{Method: method})), h, Request{States: 8})
			checkLevels(t, s, levels[:8])
			checkDensity(t, s, states, 1e-3)
		})
	}
}

func TestFreeParticleHasExactLevels(t *testing.T) {
	var levels []float64
	for _, k := range []float64{0, 1, 1, 2, 2, 3, 3} {
		wave := 2 * math.Pi * k / ringLength
		levels = append(levels, wave*wave/2)
	}
	for _, method := range allMethods {
		t.Run(string(method), func(t *testing.T) {
			h := ring(func(float64) float64 { return 0 })
			checkLevels(t, solve(t, New(resolved(t, Settings{Method: method})), h, Request{States: len(levels)}), levels)
		})
	}
}

// One solver takes all the windows, so none may be answered from the one before.
func TestWindowsHoldExactlyTheirStates(t *testing.T) {
	h := wells(4)
	levels, _ := denseStates(t, h)
	for _, method := range []Method{Planewave, GCALB, Optimal} {
		solver := New(resolved(t, Settings{Method: method}))
		for _, span := range [][2]int{{4, 8}, {21, 25}} {
			t.Run(fmt.Sprint(method, span), func(t *testing.T) {
				from, to := span[0], span[1]
				window := []float64{(levels[from-1] + levels[from]) / 2, (levels[to-1] + levels[to]) / 2}
				checkLevels(t, solve(t, solver, h, Request{Window: window}), levels[from:to])
			})
		}
	}
}

func TestStepsFollowAConvergingPotential(t *testing.T) {
	levels, states := denseStates(t, wells(4))
	for _, method := range allMethods {
		t.Run(string(method), func(t *testing.T) {
			settings := Settings{Method: method}
			if method == LCALB {
				settings.BasisPerElement = 20 // it sizes itself from the error estimate, which a step does not make
			}
			solver := New(resolved(t, settings))
			var s *Spectrum
			for change := 1.0; change > 1e-10; change /= 5 {
				s = solve(t, solver, wells(4+change), Request{States: 4, Tolerance: max(change/100, 1e-8)})
			}
			checkLevels(t, s, levels[:4])
			checkDensity(t, s, states, 1e-3)
			// Final answers may follow, for other numbers of states too.
			checkLevels(t, solve(t, solver, wells(4), Request{States: 4}), levels[:4])
			checkLevels(t, solve(t, solver, wells(4), Request{States: 8}), levels[:8])
		})
	}
}

// In a basis too small for the accuracy the steps must still come to rest, above the exact levels.
func TestStepsSettleInASmallBasis(t *testing.T) {
	const states = 12
	h := wells(4)
	levels, _ := denseStates(t, h)
	for _, poles := range []int{0, 3} { // by corrected samples, and by a filter
		solver := newGalerkin(resolved(t, Settings{BasisPerElement: 6, Poles: poles}))
		var sums []float64
		settled := false
		for range 30 {
			s := solve(t, solver, h, Request{States: states, Tolerance: 1e-9})
			sums, settled = append(sums, floats.Sum(s.Values[:states])), s.Settled || solver.builder.(*gcalb).anchor.settled()
		}
		last, exact := sums[len(sums)-1], floats.Sum(levels[:states])
		if !settled || math.Abs(last-sums[len(sums)-2]) > 1e-10 {
			t.Errorf("the sum of the levels still moves: %v", sums)
		}
		if !(exact < last && last < exact+1e-2*math.Abs(exact)) {
			t.Errorf("the levels sum to %g, want a little above %g", last, exact)
		}
	}
}

func TestCallersSpectrum(t *testing.T) {
	h := wells(4)
	levels, states := denseStates(t, h)
	for _, c := range []struct{ wanted, guards int }{{4, 0}, {4, 2}, {12, 0}, {0, 0}} {
		count := c.wanted + c.guards
		s := NewSpectrum(h, levels[:count], states.Slice(0, count), c.wanted)
		checkDensity(t, s, states, 1e-12)
		if a := s.Assess(c.wanted); !(a.Basis < 1e-11) || !(a.Grid < 1e-12) {
			t.Errorf("%+v: exact, smooth states are assessed as %+v", c, a)
		}
		got, err := LowestEmpty(t.Context(), h, s.Orbitals(0, c.wanted), s)
		if err != nil || !(math.Abs(got-levels[c.wanted]) < 1e-5) {
			t.Errorf("%+v: lowest empty level %g (%v), want %g", c, got, err, levels[c.wanted])
		}
	}
}

func TestNewSpectrumPanicsOnMismatch(t *testing.T) {
	h := wells(4)
	_, states := denseStates(t, h)
	for name, c := range map[string]struct {
		values   []float64
		orbitals hamiltonian.Block
		wanted   int
	}{
		"rows":   {[]float64{1, 2}, states.Slice(0, 3), 2},
		"points": {[]float64{1, 2}, states.View(0, 2, 0, 5), 2},
		"wanted": {[]float64{1, 2}, states.Slice(0, 2), 3},
		"order":  {[]float64{2, 1}, states.Slice(0, 2), 2},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			NewSpectrum(h, c.values, c.orbitals, c.wanted)
		})
	}
}

// Four states lie below a clear gap, and twelve are more than an element has room for.
func TestNewtonStepsAndMixturesFollowThePotential(t *testing.T) {
	for _, method := range []Method{Planewave, GCALB} {
		for _, states := range []int{4, 12} {
			solver := New(resolved(t, Settings{Method: method}))
			var h *hamiltonian.Operator
			var s *Spectrum
			for change := 0.1; change > 1e-10; change /= 4 {
				h = wells(4 + change)
				s = solve(t, solver, h, Request{States: states, Tolerance: change / 300})
			}
			levels, _ := denseStates(t, h)
			checkLevels(t, s, levels[:states])
			if p, isPlanewave := solver.(*planewave); isPlanewave && states == 4 && !p.following {
				t.Error("LOBPCG took the last step, below a clear gap")
			}
		}
	}
}
