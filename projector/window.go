package projector

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/projector/internal/zolotarev"
	"gonum.org/v1/gonum/stat"
)

// window is what is known of the spectrum where the filter acts.
type window struct {
	// lowest is the bottom of the spectrum, and [low, high] holds the wanted levels.
	lowest, low, high float64
	// depth, if set, is the distance from high down to a bound on the spectrum that rests on no estimate.
	depth float64
	// edgeLimit is the level up to which the filter's edge takes in no state that matters.
	edgeLimit float64
	// states is the number of wanted states, estimated for an interior window.
	states   int
	interior bool
	// sharp asks for the edge to end at edgeLimit even if that takes more poles.
	sharp bool
}

const (
	// coarseSolveStates is the number of states up to which solving on a coarse grid is the cheaper estimate.
	coarseSolveStates = 64
	// The coarse solve has coarsePointsPerState planewaves for each state, and finds the levels to
	// coarseAccuracy, well within the narrowest edge. No estimate uses fewer than leastPointsPerState.
	coarsePointsPerState, coarseAccuracy, leastPointsPerState = 40, 1e-3, 4
	// lanczosProbes random vectors count n states to within √(2n/lanczosProbes), in lanczosSteps steps
	// on a grid for at least leastCountedStates.
	lanczosProbes, lanczosSteps, leastCountedStates = 16, 100, 32
	// leastEdge and leastSharpEdge bound the filter's edge from below, in spreads. They are empirical:
	// the poles grow as the logarithm of the inverse, and the solves get harder.
	leastEdge, leastSharpEdge = 0.15, 0.03
	// passbandMargin extends the passband below the estimate of the lowest level, which is an upper bound.
	passbandMargin = 1.05
	// leastHeight is the least value of the filter on a level below the estimate. The level is then in the
	// basis, and moves the passband of the next attempt.
	leastHeight = 0.25
	// depthPerKinetic is the empirical ratio of a level's height in its well to its kinetic energy.
	depthPerKinetic = 3
)

// Planewaves for the estimates in one, two and three dimensions.
var (
	// leastCoarsePoints is 128, 32² and 16³.
	leastCoarsePoints = [...]int{128, 1024, 4096}
	// countingPointsPerState is four to six on each axis.
	countingPointsPerState = [...]int{6, 24, 64}
)

// estimateWindow locates the wanted levels without solving on the full grid: from a few
// planewaves when the states are few, and else by counting states with Lanczos quadrature, whose
// cost is linear in the system and which needs no gap.
func estimateWindow(ctx context.Context, h *hamiltonian.Operator, t task, seed uint64) (window, error) {
	t.report("energy window", 0)
	n, d := t.states, len(h.Grid.Shape)
	if t.window != nil {
		a, b := t.window[0], t.window[1]
		staircase, err := countStates(ctx, h, semiclassicalCount(h, b)+1, seed)
		if err != nil {
			return window{}, err
		}
		states := semiclassicalCount(h, b) - semiclassicalCount(h, a) + countMargin
		return window{lowest: staircase.Energy(0), low: a, high: b, edgeLimit: b, states: states, interior: true}, nil
	}
	shape := estimateShape(h.Grid, max(coarsePointsPerState*n, leastCoarsePoints[d-1]))
	if n <= coarseSolveStates && len(h.Sparse) == 0 && grid.Product(shape) >= leastPointsPerState*(n+1) {
		coarse := planewave{settings: Settings{Accuracy: coarseAccuracy, Seed: &seed}}
		s, err := coarse.lowest(ctx, h.Coarsen(shape), task{}, n+1)
		if err != nil {
			return window{}, err
		}
		return window{lowest: s.Values[0], low: s.Values[0], high: s.Values[n-1], edgeLimit: s.Values[n], states: n}, nil
	}
	staircase, err := countStates(ctx, h, n, seed)
	if err != nil {
		return window{}, err
	}
	// One standard deviation of the count to spare; the filter's edge gives more.
	lowest, high := staircase.Energy(0), staircase.Energy(float64(n)+math.Sqrt(2*float64(n)/lanczosProbes))
	return window{lowest: lowest, low: lowest, high: high, edgeLimit: high, states: n}, nil
}

// countStates estimates the low end of the spectrum's staircase, on a grid with some 5 points per
// axis for each of the first n states.
func countStates(ctx context.Context, h *hamiltonian.Operator, n int, seed uint64) (eigen.Staircase, error) {
	points := countingPointsPerState[len(h.Grid.Shape)-1] * max(n, leastCountedStates)
	if shape := estimateShape(h.Grid, points); len(h.Sparse) == 0 && grid.Product(shape) >= leastPointsPerState*n {
		h = h.Coarsen(shape)
	}
	probes := dense.New(lanczosProbes, h.Grid.Size)
	grid.Noise(probes, seed, 0)
	return eigen.CountStates(ctx, h.Apply, probes, lanczosSteps)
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
	spread, least := w.spread(h), leastEdge
	if w.sharp {
		least = leastSharpEdge
	}
	return min(max(w.edgeLimit-w.high, least*spread), spread)
}

func (w window) levels() eigen.Interval { return eigen.Interval{Lowest: w.lowest, Cutoff: w.high} }

// filter designs the filter with the given edge: with that many poles, or, for zero, with that leak.
func (w window) filter(h *hamiltonian.Operator, edgeWidth float64, poles int, leak float64) zolotarev.Filter {
	edges := zolotarev.Window{Below: w.low - edgeWidth, Low: w.low, High: w.high, Above: w.high + edgeWidth}
	if !w.interior {
		edges.Below, edges.Low = math.Inf(-1), w.high-passbandMargin*w.spread(h)
	}
	for {
		var filter zolotarev.Filter
		if poles > 0 {
			filter = zolotarev.New(edges, poles)
		} else {
			filter = zolotarev.Within(edges, leak)
		}
		// Below the passband the filter falls steadily, so every level has at least the floor's height.
		if w.interior || edges.Low <= w.high-w.depth || filter.At(w.high-w.depth) >= leastHeight {
			return filter
		}
		edges.Low = w.high - min(2*(w.high-edges.Low), w.depth)
	}
}

// sampleWave returns the wave number beyond which the random vectors are smoothed. White noise
// lies almost wholly in the highest planewaves, so whatever the filter leaks would swamp the
// samples. Smooth noise reaches every wanted state as well, and leaks little.
func (w window) sampleWave(h *hamiltonian.Operator) float64 {
	top := w.high
	kinetic := max(top-stat.Mean(h.Local, nil), (top-slices.Min(h.Local))/depthPerKinetic, fermiEnergy(h, w.states))
	return math.Sqrt(kinetic / h.Kinetic)
}
