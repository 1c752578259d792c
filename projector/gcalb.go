package projector

import (
	"cmp"
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// leakShare times √accuracy is the leak of a final answer, which then costs a quarter of the accuracy.
	leakShare = 0.5
	// firstStepLeak is the leak of an SCF's first step over its state error. It is empirical.
	firstStepLeak = 100
	// leastResidual is about the relative residual that round-off lets a solve reach.
	leastResidual = 1e-14
	// Past capacityPerState functions for each wanted state and spareCapacity more, what fills an
	// element is the filter's leak.
	capacityPerState, spareCapacity = 2, 10
)

// gcalb builds the globally constructed adaptive local basis: it applies a filter f(H) that covers
// the wanted states to a few random vectors, and keeps each element's leading singular vectors.
type gcalb struct {
	settings Settings
	mesh     *dg.Mesh
	sizer    *sizer
	window   window
	// edgeWidth is b₊ - b of the last filter.
	edgeWidth float64
	// capacity is the number of functions that an element may keep; the samples are c more.
	capacity int
	// leakScale scales the errors that the filter may make. It starts at one; the error estimate lowers it.
	leakScale float64
	// widened and narrowed record the corrections of the window for the present request.
	widened, narrowed bool
	// random holds the fixed random vectors of an SCF run.
	random dense.Matrix
	anchor *anchor
	// sparse holds the local terms of the last step.
	sparse  []*patch.LowRank
	upkeep  upkeep
	inverse kineticInverse
}

func (g *gcalb) build(ctx context.Context, h *hamiltonian.Operator, t task, previous previousStep) (*builtBasis, error) {
	g.widened, g.narrowed = false, false
	if previous != nil && previous.wanted() == t.states {
		if g.capacity == 0 {
			g.reserve(t.states)
		}
		if g.corrects() {
			return g.correct(ctx, h, t, previous)
		}
		return g.recycle(ctx, h, t, previous)
	}
	w, err := estimateWindow(ctx, h, t, *g.settings.Seed)
	if err != nil {
		return nil, err
	}
	g.window, g.anchor, g.leakScale, g.upkeep = w, nil, 1, upkeep{}
	g.reserve(w.states)
	return g.rebuild(ctx, h, t)
}

func (g *gcalb) reserve(states int) {
	components := g.mesh.Grid.Components()
	g.capacity = max(g.capacity, components*g.settings.StartingSize(states/components))
}

// rebuild filters random vectors for the window as it stands.
func (g *gcalb) rebuild(ctx context.Context, h *hamiltonian.Operator, t task) (*builtBasis, error) {
	// Eigenvalues err by the square of what the filter lets through or the solves leave. The first
	// step of an SCF needs little: the next ones refine it.
	leak := g.leakScale * max(leakShare*math.Sqrt(g.settings.Accuracy), min(firstStepLeak*t.stateError, recycledLeak))
	g.edgeWidth = cmp.Or(g.settings.Gap, g.window.gap(h))
	g.window.depth = g.window.high - spectrumFloor(h)
	job := &filterJob{
		filter:           g.window.filter(h, g.edgeWidth, g.settings.Poles, leak),
		relativeResidual: cmp.Or(g.settings.solveResidual(), max(leak, leastResidual)),
	}
	wave := g.window.sampleWave(h)
	// Coarser grids are for the first attempt only, and not for a deck that sets the solves' residual.
	grids := samplingGrids{coarse: h, fine: h}
	if t.mode == finalAnswer && h.IsLocal() && g.leakScale == 1 && g.settings.solveResidual() == 0 {
		grids = chooseGrids(h, g.window, g.settings.Accuracy, wave)
	}
	if t.mode == scfStep && g.corrects() && len(h.Sparse) == 0 && h.Exchange == nil {
		// The next steps supply the missing waves along with their own change.
		if shape, _ := coarserProblem(h, g.window.states, eigen.Settings{Tolerance: func([]float64) float64 { return t.stateError }}); shape != nil {
			grids.coarse = h.Coarsen(shape)
			grids.fine = grids.coarse
		}
	}
	job.h = grids.coarse

	if t.mode == scfStep && g.corrects() {
		g.sizer.restart(1, leak*leak*magnitude(h, []float64{g.window.low, g.window.high}))
	}
	var samples dense.Matrix
	iterations := 0.0
	for {
		fresh, err := g.sample(ctx, job, grids, wave, samples.Rows, t)
		if err != nil {
			return nil, err
		}
		samples = stack(samples, fresh)
		c, err := g.cut(ctx, h, t, grids.fine.Grid, samples, job)
		if err != nil {
			return nil, err
		}
		iterations += c.iterations
		if t.mode == scfStep || !g.grow(c.basis) {
			c.iterations, c.settings.Tolerance = iterations, job.relativeResidual
			return c, nil
		}
		c.basis.Release()
	}
}

// sample filters the random vectors from the given one up to the n_b + c that the capacity calls
// for. Each rank takes its share of them the whole way on its own.
func (g *gcalb) sample(ctx context.Context, job *filterJob, grids samplingGrids, wave float64, first int, t task) (dense.Matrix, error) {
	world, count := comm.From(ctx), g.capacity+*g.settings.Oversampling-first
	from, to := comm.Share(world, count)
	alone := comm.With(ctx, comm.Single{})
	own := dense.New(to-from, job.h.Grid.Size)
	job.h.Grid.SmoothNoise(own, wave, *g.settings.Seed, first+from)
	if err := job.applyTo(alone, own, t); err != nil {
		return dense.Matrix{}, err
	}
	own, refinement, err := grids.refine(alone, own, t)
	if err != nil {
		return dense.Matrix{}, err
	}
	all := own
	if own.Rows < count {
		all = dense.New(count, own.Cols)
		all.Slice(from, to).CopyFrom(own)
	}
	counts := []float64{job.steps + refinement.steps, job.failures + refinement.failures}
	world.Sum(all.Data)
	world.Sum(counts)
	job.steps, job.failures = counts[0], counts[1]
	return all, nil
}

func stack(top, bottom dense.Matrix) dense.Matrix {
	if top.Rows == 0 {
		return bottom
	}
	both := dense.New(top.Rows+bottom.Rows, top.Cols)
	both.Slice(0, top.Rows).CopyFrom(top)
	both.Slice(top.Rows, both.Rows).CopyFrom(bottom)
	return both
}

// cut takes the basis from filtered samples on a grid.
func (g *gcalb) cut(ctx context.Context, h *hamiltonian.Operator, t task, on *grid.Grid, samples dense.Matrix, job *filterJob) (*builtBasis, error) {
	t.report("local bases", 0)
	c := &builtBasis{trialSpace: trialSpace{levels: g.window.levels(), samples: samples.Rows}, settings: g.settings}
	c.settings.Gap, c.settings.Poles = g.edgeWidth, len(job.filter.Poles)
	if job.failures > 0 {
		c.stop = shiftedSolveLimit
	}
	c.iterations = job.steps / float64(samples.Rows)
	job.steps = 0
	var err error
	keep := g.sizer.rule(h, c.levels, g.window.states, samples.Rows, g.capacity)
	c.basis, err = g.mesh.BasisFrom(ctx, on, g.settings.quadraturePoints(on.Shape), samples, keep)
	return c, err
}

// grow raises the capacity if an element that sizes itself has filled it, and reports whether it did.
func (g *gcalb) grow(basis *dg.Basis) bool {
	limit := min(capacityPerState*g.window.states+spareCapacity, g.mesh.Nodes)
	if g.sizer.fixed > 0 || basis.Largest() < g.capacity || g.capacity >= limit {
		return false
	}
	g.capacity = min(enlarged(g.capacity), limit)
	return true
}
