package projector

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/projector/internal/dg"
	"github.com/gcalb/gcalb/projector/internal/zolotarev"
	"gonum.org/v1/gonum/stat"
)

// gcalb builds the globally constructed adaptive local basis: it applies a filter f(H) that covers
// the wanted states to a few random vectors, and keeps each element's leading singular vectors.
type gcalb struct {
	*galerkin
	window window
	// capacity is the number of functions that an element may keep; the samples are c more.
	capacity int
	// care scales the errors that the filter may make; the error estimate lowers it.
	care float64
	// widened and narrowed count the corrections of the window for the present request.
	widened, narrowed int
	// random holds the fixed random vectors of an SCF run.
	random dense.Matrix
	anchor *anchor
}

func (g *gcalb) build(ctx context.Context, h *hamiltonian.Operator, request Request) (*candidate, error) {
	if g.last != nil && g.last.Wanted == request.States {
		return g.recycle(ctx, h, request)
	}
	if g.care == 0 || g.last != nil {
		var err error
		if g.window, err = estimateWindow(ctx, h, request, *g.settings.Seed); err != nil {
			return nil, err
		}
		g.anchor, g.care, g.capacity = nil, 1, max(g.capacity, g.settings.StartingSize(g.window.states))
	}
	// Eigenvalues err by the square of what the filter lets through or the solves leave. The first
	// step of an SCF needs little: the next ones refine it.
	leak := g.care * max(math.Sqrt(g.settings.Accuracy)/2, min(10*request.Tolerance, recycledLeak))
	job := g.newFilterJob(h, leak)
	job.relative = cmp.Or(g.settings.Tolerance, max(leak, 1e-14))
	g.report.Settings.Tolerance = job.relative
	wave := g.sampleWave(h)
	// Coarser grids are for the first attempt only, and not for a deck that sets the solves' tolerance.
	grids := samplingGrids{coarse: h, fine: h}
	if request.Tolerance == 0 && h.IsLocal() && g.care == 1 && g.settings.Tolerance == 0 {
		grids = chooseGrids(h, g.window, g.settings.Accuracy, wave)
	}
	job.h = grids.coarse

	var samples dense.Matrix
	for {
		fresh, err := g.sample(ctx, job, grids, wave, samples.Rows, request)
		if err != nil {
			return nil, err
		}
		samples = stack(samples, fresh)
		c, err := g.cut(ctx, h, request, grids.fine.Grid, samples, job)
		if err != nil || request.Tolerance > 0 || !g.grow(c.basis) {
			return c, err
		}
		c.basis.Release()
	}
}

// sample filters the random vectors from the given one up to the n_b + c that the capacity calls
// for. Each rank takes its share of them the whole way on its own.
func (g *gcalb) sample(ctx context.Context, job *filterJob, grids samplingGrids, wave float64, first int, request Request) (dense.Matrix, error) {
	world, count := comm.From(ctx), g.capacity+*g.settings.Oversampling-first
	from, to := comm.Share(world, count)
	alone := comm.With(ctx, comm.Single{})
	own := dense.New(to-from, job.h.Grid.Size)
	job.h.Grid.SmoothNoise(own, wave, *g.settings.Seed, first+from)
	if err := job.applyTo(alone, own, request); err != nil {
		return dense.Matrix{}, err
	}
	own, refinement, err := grids.refine(alone, own, request)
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
func (g *gcalb) cut(ctx context.Context, h *hamiltonian.Operator, request Request, on *grid.Grid, samples dense.Matrix, job *filterJob) (*candidate, error) {
	request.report("local bases", 0)
	c := &candidate{levels: g.window.levels(), samples: samples.Rows}
	if job.failures > 0 {
		c.unfinished = "a shifted solve of the filter"
	}
	g.report.Iterations += job.steps / float64(samples.Rows)
	job.steps = 0
	var err error
	source := func(visit dg.Visit) {
		g.mesh.ScatterFrom(ctx, on, g.settings.quadraturePoints(on.Shape), samples, visit)
	}
	c.basis, err = g.mesh.NewBasis(ctx, source, g.rule(h, c.levels, g.window.states, samples.Rows, g.capacity))
	return c, err
}

// grow raises the capacity if an element that sizes itself has filled it, and reports whether it did.
func (g *gcalb) grow(basis *dg.Basis) bool {
	// Past twice the wanted states, what fills an element is the filter's leak.
	limit := min(2*g.window.states+10, g.mesh.Nodes)
	if g.sizer.fixed > 0 || basis.Largest() < g.capacity || g.capacity >= limit {
		return false
	}
	g.capacity = min(g.capacity+g.capacity/3+2, limit)
	return true
}

// newFilterJob designs the filter for the window, with the given error unless the poles are set.
func (g *gcalb) newFilterJob(h *hamiltonian.Operator, leak float64) *filterJob {
	gap := cmp.Or(g.settings.Gap, g.window.gap(h))
	edges := zolotarev.Window{Below: g.window.low - gap, Low: g.window.low, High: g.window.high, Above: g.window.high + gap}
	if !g.window.interior {
		edges.Below, edges.Low = math.Inf(-1), g.window.high-1.05*g.window.spread(h)
	}
	job := &filterJob{h: h}
	if g.settings.Poles > 0 {
		job.filter = zolotarev.New(edges, g.settings.Poles)
	} else {
		job.filter = zolotarev.Within(edges, leak)
	}
	g.report.Settings.Gap, g.report.Settings.Poles = gap, len(job.filter.Poles)
	return job
}

// sampleWave returns the wave number beyond which the random vectors are smoothed. White noise
// lies almost wholly in the highest planewaves, so whatever the filter leaks would swamp the
// samples. Smooth noise reaches every wanted state as well, and leaks little.
func (g *gcalb) sampleWave(h *hamiltonian.Operator) float64 {
	top := g.window.high
	kinetic := max(top-stat.Mean(h.Local, nil), (top-slices.Min(h.Local))/3, fermiEnergy(h, g.window.states))
	return math.Sqrt(kinetic / h.Kinetic)
}

// revise confirms from the DG spectrum that the window covered every wanted state: DG levels are
// upper bounds, so a state that the filter missed pushes the last one beyond the window.
func (g *gcalb) revise(s *Spectrum, request Request, excess float64) bool {
	w, gap := &g.window, g.report.Settings.Gap
	if request.Tolerance > 0 {
		// The next SCF step takes its window from this spectrum.
		if request.Tolerance*request.Tolerance < 100*g.settings.Accuracy && g.capacity < completeSize(s.Wanted) {
			if g.grow(s.basis) {
				g.anchor = nil
			}
		}
		return false
	}
	if !w.interior {
		top := s.Values[s.Wanted-1]
		// A poor basis lifts the last level too, but by no more than the levels' summed error.
		lift := 3 * s.assessment.Basis * float64(s.Wanted) * magnitude(s.h, s.Values[:s.Wanted])
		missed := top-lift > w.high+gap/4 || s.Values[0] < w.high-2*w.spread(s.h)
		wasteful := excess > 1 && top < w.high-max(gap/2, w.spread(s.h)/10)
		w.lowest = s.Values[0]
		switch {
		case missed && (g.widened == 0 || excess <= 1):
			w.low, w.high, w.clear = s.Values[0], max(top, w.high), top
			g.widened++
			return true
		case wasteful && g.narrowed == 0:
			w.low, w.high, w.clear = s.Values[0], top, top
			g.narrowed++
			g.care /= 3
			g.sizer.tighten(excess)
			return true
		}
	}
	if excess <= 1 {
		return false
	}
	// With a fixed size, only an error as small as the filter's own can be the filter's fault.
	again := g.sizer.tighten(excess) || g.care == 1 && excess < 100 && (g.settings.Poles == 0 || g.settings.Tolerance == 0)
	g.care /= min(3*math.Sqrt(excess), 100)
	return again
}
