package projector

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// exactAccuracy is the loosest accuracy at which planewave states stand for the exact projector.
	exactAccuracy = 1e-12
	// standInWeight has a square far below leastPresence, and lies far above noiseFloor.
	standInWeight = 1e-6
)

// optimal builds the yardstick for the other bases: the singular vectors of the exact projector's
// row blocks, which are those of the planewave states on each element.
type optimal struct {
	settings Settings
	mesh     *dg.Mesh
	sizer    *sizer
	exact    *planewave
}

func newOptimal(s Settings, mesh *dg.Mesh, sizes *sizer) *optimal {
	exact := &planewave{settings: s}
	exact.settings.Accuracy = min(s.Accuracy, exactAccuracy) / sourceMargin
	return &optimal{settings: s, mesh: mesh, sizer: sizes, exact: exact}
}

func (o *optimal) build(ctx context.Context, h *hamiltonian.Operator, t task, _ previousStep) (*builtBasis, error) {
	return o.rebuild(ctx, h, t)
}

func (o *optimal) rebuild(ctx context.Context, h *hamiltonian.Operator, t task) (*builtBasis, error) {
	stepsBefore := o.exact.steps
	// A window's states come with those below it, which tell where the spectrum starts.
	s, err := o.exact.solve(ctx, h, t)
	if err != nil {
		return nil, err
	}
	c := &builtBasis{stop: s.stop, settings: o.settings, iterations: float64(o.exact.steps - stepsBefore)}
	c.samples = max(s.Wanted, 1)
	samples := dense.New(c.samples, h.Grid.Size)
	for i := range s.Wanted {
		vec.Axpy(math.Sqrt(float64(s.Wanted)), s.vectors.Row(i), samples.Row(i))
	}
	if t.window == nil {
		c.levels = eigen.Interval{Lowest: s.Values[0], Cutoff: s.Values[s.Wanted-1]}
	} else {
		w, err := estimateWindow(ctx, h, t, *o.settings.Seed)
		if err != nil {
			return nil, err
		}
		c.levels = w.levels()
		if s.Wanted == 0 {
			// An empty window has no projector. The ground state, too faint to count as a sample, stands in.
			vec.Axpy(standInWeight, o.exact.states.Row(0), samples.Row(0))
		}
	}
	c.basis, err = o.mesh.NewBasis(ctx, func(visit dg.Visit) { o.mesh.Scatter(ctx, samples, visit) },
		o.sizer.rule(h, c.levels, s.Wanted, c.samples, c.samples))
	return c, err
}

func (o *optimal) revise(_ context.Context, _ *Spectrum, _ task, excess float64) bool {
	return o.sizer.tighten(excess)
}
