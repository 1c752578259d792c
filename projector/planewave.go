package projector

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// coarseFraction is the part of each axis that a coarser grid keeps: with the states' own waves, about half.
	coarseFraction = 0.45
	// finerGrid is the ratio of the sides of one grid that is tried and the last.
	finerGrid = 1.2
	// A still coarser grid must lose coarseLossMargin times less energy than the states may.
	coarseLossMargin = 10
	// A coarse grid pays from startPointsPerState planewaves for each state, twice the three blocks of
	// LOBPCG, and from leastStartPoints in all.
	startPointsPerState, leastStartPoints = 6, 256
	// A coarse solve stops at coarseErrorShare of its grid's own error, or after maxCoarseSteps. Both
	// are empirical, and shape only the start.
	coarseErrorShare, maxCoarseSteps = 0.2, 100
)

// planewave runs LOBPCG on the grid.
type planewave struct {
	settings Settings
	// states holds the last solve's vectors, guards included.
	states dense.Matrix
	steps  int
	// guarded holds the levels of all those vectors as LOBPCG last found them, of which it was asked for
	// wanted. following says that steps have followed them since, with that inverse.
	guarded   []float64
	wanted    int
	following bool
	inverse   kineticInverse
}

func (p *planewave) Report() Report {
	return Report{Settings: p.settings, DOFs: p.states.Cols, Iterations: float64(p.steps)}
}

func (p *planewave) Solve(ctx context.Context, h *hamiltonian.Operator, request Request) (*Spectrum, error) {
	return p.solve(ctx, h, request.task())
}

func (p *planewave) solve(ctx context.Context, h *hamiltonian.Operator, t task) (*Spectrum, error) {
	if t.window == nil {
		return p.lowest(ctx, h, t, t.states)
	}
	// Solving from the bottom of the spectrum up is the one way to be sure of every state in a window.
	spectrum, err := solveUpTo(h, t.window[1], h.Grid.Size, func(count int) (*Spectrum, error) { return p.lowest(ctx, h, t, count) })
	if err != nil {
		return nil, err
	}
	return spectrum.inWindow(t), nil
}

func (p *planewave) lowest(ctx context.Context, h *hamiltonian.Operator, t task, wanted int) (*Spectrum, error) {
	if s, err := p.follow(ctx, h, t, wanted); s != nil || err != nil {
		return s, err
	}
	stop := t.stopping(h, "planewave eigensolver", wanted, p.settings.Accuracy)
	count := blockSize(h.Grid, wanted+guards(wanted))
	if p.states.Rows == 0 && t.start.Rows >= wanted {
		p.states = withGuards(h, t.start, count, *p.settings.Seed)
	}
	if known := p.states; known.Rows < count {
		var err error
		p.states, err = coarseStart(ctx, h, count, stop, *p.settings.Seed)
		if err != nil {
			return nil, err
		}
		if known.Rows > 0 {
			p.states.Slice(0, known.Rows).CopyFrom(known)
		}
		stop.Reduction, stop.MaxSteps = 0, maxColdSteps
	}
	for {
		result, err := lowestOn(ctx, h.Grid, preconditioned(h, p.states), p.states, stop)
		p.steps += result.Steps
		if !result.Crowded {
			if t.mode == scfStep {
				p.guarded, p.wanted, p.following = result.Values, wanted, false
			}
			return newSpectrum(h, nil, p.states, wanted, result), err
		}
		count = blockSize(h.Grid, uncrowded(p.states.Rows, wanted))
		fresh := dense.New(count-p.states.Rows, h.Grid.Size)
		startingNoise(h, fresh, count, *p.settings.Seed, count)
		p.states = stack(p.states, fresh)
	}
}

// blockSize returns the rows that hold count states: whole pairs of Bloch states, and no more than the grid has.
func blockSize(g *grid.Grid, count int) int { return min(count+count%g.Components(), g.Size) }

// solvesAsComplex reports whether a block's states come in pairs, and leave room for complex arithmetic.
func solvesAsComplex(g *grid.Grid, rows, wanted int) bool {
	return g.Components() == 2 && rows%2 == 0 && wanted%2 == 0 && 3*rows <= g.Points
}

// lowestOn runs LOBPCG on a grid.
func lowestOn(ctx context.Context, g *grid.Grid, p eigen.Problem, x dense.Matrix, s eigen.Settings) (eigen.Result, error) {
	if solvesAsComplex(g, x.Rows, s.Wanted) {
		return eigen.ComplexLOBPCG(ctx, p, x, s)
	}
	return eigen.LOBPCG(ctx, p, x, s)
}

// withGuards returns the first count rows of a start, and noise for those that it lacks.
func withGuards(h *hamiltonian.Operator, start dense.Matrix, count int, seed uint64) dense.Matrix {
	x, known := dense.New(count, start.Cols), min(start.Rows, count)
	x.Slice(0, known).CopyFrom(start.Slice(0, known))
	startingNoise(h, x.Slice(known, count), count, seed, known)
	return x
}

// preconditioned pairs H with 1/√(T² + s²), which is flat over the waves that the states live in
// and 1/T beyond. The states' mean kinetic energy sets s.
func preconditioned(h *hamiltonian.Operator, states dense.Matrix) eigen.Problem {
	return preconditionedAt(h, meanKineticEnergy(h, states))
}

func preconditionedAt(h *hamiltonian.Operator, shift float64) eigen.Problem {
	g := h.Grid
	symbol := g.Symbol(func(g2 float64) float64 { return 1 / math.Sqrt(h.Kinetic*h.Kinetic*g2*g2+shift*shift) })
	return eigen.Problem{Apply: h.Apply, Precondition: func(dst, src dense.Matrix) { g.Plan.Multiply(dst, src, symbol) }}
}

// meanKineticEnergy estimates that of the states from their sum. It is at least that of free states.
func meanKineticEnergy(h *hamiltonian.Operator, states dense.Matrix) float64 {
	_, kinetic := sumWithKineticEnergy(h, states)
	return max(kinetic, fermiEnergy(h, states.Rows))
}

func sumWithKineticEnergy(h *hamiltonian.Operator, states dense.Matrix) (sum []float64, kinetic float64) {
	probe := dense.New(2, h.Grid.Size)
	sum = probe.Row(0)
	for i := range states.Rows {
		vec.Axpy(1, states.Row(i), sum)
	}
	h.Grid.Plan.Multiply(probe.Slice(1, 2), probe.Slice(0, 1), h.Symbol)
	return sum, vec.Dot(sum, probe.Row(1)) / vec.Dot(sum, sum)
}

// coarseStart returns count vectors to start from: the eigenvectors on a coarser grid, found the
// same way, or smooth noise when a coarser grid would not pay or could lose a level.
func coarseStart(ctx context.Context, h *hamiltonian.Operator, count int, stop eigen.Settings, seed uint64) (dense.Matrix, error) {
	g := h.Grid
	start := dense.New(count, g.Size)
	shape, loose := coarserProblem(h, count, stop)
	if shape == nil {
		startingNoise(h, start, count, seed, 0)
		return start, nil
	}
	coarse := h.Coarsen(shape)
	vectors, err := coarseStart(ctx, coarse, count, loose, seed)
	if err == nil {
		_, err = lowestOn(ctx, coarse.Grid, preconditioned(coarse, vectors), vectors, loose)
	}
	if err != nil {
		return dense.Matrix{}, err
	}
	coarse.Grid.ResampleOrbitals(start, g, vectors)
	renewLastGuard(g, start, stop.Wanted, count, seed)
	return start, nil
}

// renewLastGuard puts fresh noise in the last guard, if there are guards. It reaches a state that a
// coarse grid put just beyond the block, which ends with the given state of the spectrum.
func renewLastGuard(g *grid.Grid, x dense.Matrix, wanted, state int, seed uint64) {
	if x.Rows > wanted+1 {
		last := x.Rows - g.Components()
		g.SmoothNoise(x.Slice(last, last+1), 2*g.FermiWave(state), seed, state)
		vec.Scale(1/vec.Norm(x.Row(last)), x.Row(last))
	}
}

// coarserProblem returns a grid from which to start the count lowest states, and when to stop on it.
// The shape is nil if no coarser grid pays without the risk of losing a level.
func coarserProblem(h *hamiltonian.Operator, count int, stop eigen.Settings) (shape []int, loose eigen.Settings) {
	g := h.Grid
	wave, power := g.FermiWave(count), g.Power(h.Local)
	scatter := newScattering(h, power)
	fraction := coarseFraction
	if h.IsLocal() {
		// Where a much coarser grid would do, go straight there.
		stateError := stop.Tolerance([]float64{fermiEnergy(h, count) / 2})
		fraction = min(fraction, scatter.fractionFor(stateError*stateError/coarseLossMargin))
	}
	shape = reducedShape(g, fraction, wave/2)
	if grid.Product(shape) < max(startPointsPerState*count/g.Components(), leastStartPoints) {
		return nil, stop
	}
	for 2*grid.Product(shape) <= g.Points && !resolves(h, power, shape, count) {
		fraction = finerGrid * max(fraction, float64(shape[0])/float64(g.Shape[0]))
		shape = reducedShape(g, fraction, wave/2)
	}
	if 2*grid.Product(shape) > g.Points {
		return nil, stop
	}
	// There is no use in converging below the coarse grid's own error.
	loose, floor := stop, coarseErrorShare*math.Sqrt(scatter.loss(float64(shape[0])/float64(g.Shape[0])))
	loose.Tolerance = func(values []float64) float64 { return max(stop.Tolerance(values)/2, floor) }
	loose.Reduction, loose.AssumedGap, loose.MaxSteps = 0, 0, maxCoarseSteps
	return shape, loose
}

// semiclassicalCount returns Weyl's estimate of the number of states below an energy.
func semiclassicalCount(h *hamiltonian.Operator, energy float64) int {
	d := len(h.Grid.Shape)
	sum := 0.0
	for _, v := range h.Local {
		sum += math.Pow(max(energy-v, 0)/h.Kinetic, float64(d)/2)
	}
	phaseSpace := [...]float64{1 / math.Pi, 1 / (4 * math.Pi), 1 / (6 * math.Pi * math.Pi)}[d-1]
	return int(min(math.Ceil(sum*phaseSpace*h.Grid.Weight), float64(h.Grid.Size)))
}
