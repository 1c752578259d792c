package projector

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
)

// window is what is known of the spectrum where the filter acts.
type window struct {
	// lowest is the bottom of the spectrum, and [low, high] holds the wanted levels.
	lowest, low, high float64
	// clear is the level up to which the filter's edge takes in no state that matters.
	clear float64
	// states is the number of wanted states, estimated for an interior window.
	states   int
	interior bool
	// sharp asks for the edge to end at clear even if that takes more poles.
	sharp bool
}

const (
	// coarseSolveStates is the number of states up to which solving on a coarse grid is the cheaper estimate.
	coarseSolveStates = 64
	lanczosProbes     = 16
)

// estimateWindow locates the wanted levels without solving on the full grid: from a few
// planewaves when the states are few, and else by counting states with Lanczos quadrature, whose
// cost is linear in the system and which needs no gap.
func estimateWindow(ctx context.Context, h *hamiltonian.Operator, request Request, seed uint64) (window, error) {
	request.report("energy window", 0)
	n, d := request.States, len(h.Grid.Shape)
	if request.Window != nil {
		a, b := request.Window[0], request.Window[1]
		staircase, err := countStates(ctx, h, semiclassicalCount(h, b)+1, seed)
		if err != nil {
			return window{}, err
		}
		states := semiclassicalCount(h, b) - semiclassicalCount(h, a) + 2
		return window{lowest: staircase.Energy(0), low: a, high: b, clear: b, states: states, interior: true}, nil
	}
	shape := estimateShape(h.Grid, max(40*n, [...]int{128, 1024, 4096}[d-1]))
	if n <= coarseSolveStates && grid.Product(shape) >= 4*(n+1) {
		coarse := planewave{settings: Settings{Accuracy: 1e-3, Seed: &seed}}
		s, err := coarse.lowest(ctx, h.Coarsen(shape), Request{}, n+1)
		if err != nil {
			return window{}, err
		}
		return window{lowest: s.Values[0], low: s.Values[0], high: s.Values[n-1], clear: s.Values[n], states: n}, nil
	}
	staircase, err := countStates(ctx, h, n, seed)
	if err != nil {
		return window{}, err
	}
	// One standard deviation of the count to spare; the filter's edge gives more.
	lowest, high := staircase.Energy(0), staircase.Energy(float64(n)+math.Sqrt(2*float64(n)/lanczosProbes))
	return window{lowest: lowest, low: lowest, high: high, clear: high, states: n}, nil
}

// countStates estimates the low end of the spectrum's staircase, on a grid with some 5 points per
// axis for each of the first n states.
func countStates(ctx context.Context, h *hamiltonian.Operator, n int, seed uint64) (eigen.Staircase, error) {
	points := [...]int{6, 24, 64}[len(h.Grid.Shape)-1] * max(n, 32)
	if shape := estimateShape(h.Grid, points); grid.Product(shape) >= 4*n {
		h = h.Coarsen(shape)
	}
	probes := dense.New(lanczosProbes, h.Grid.Size)
	grid.Noise(probes, seed, 0)
	return eigen.CountStates(ctx, h.Apply, probes, 100)
}

// spread returns the energy scale of the wanted states.
func (w window) spread(h *hamiltonian.Operator) float64 {
	if w.interior {
		return w.high - w.low
	}
	return max(w.high-w.low, fermiEnergy(h, w.states))
}

// gap returns the width of the filter's edge. A wide edge needs fewer poles and easier solves, and
// its only price is the unwanted states that it lets into the basis.
func (w window) gap(h *hamiltonian.Operator) float64 {
	spread, least := w.spread(h), 0.15
	if w.sharp {
		least = 0.03
	}
	return min(max(w.clear-w.high, least*spread), spread)
}

func (w window) levels() eigen.Interval { return eigen.Interval{Lowest: w.lowest, Cutoff: w.high} }
