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

// optimal builds the yardstick for the other bases: the singular vectors of the exact projector's
// row blocks, which are those of the planewave states on each element.
type optimal struct {
	*galerkin
	exact *planewave
}

func (o *optimal) build(ctx context.Context, h *hamiltonian.Operator, request Request) (*candidate, error) {
	if o.exact == nil {
		o.exact = &planewave{settings: o.settings}
		o.exact.settings.Accuracy = min(o.settings.Accuracy, 1e-12) / 100
	}
	// A window's states come with those below it, which tell where the spectrum starts.
	s, err := o.exact.Solve(ctx, h, request)
	if err != nil {
		return nil, err
	}
	o.report.Iterations = o.exact.Report().Iterations
	c := &candidate{samples: max(s.Wanted, 1), unfinished: s.Unfinished}
	samples := dense.New(c.samples, h.Grid.Size)
	for i := range s.Wanted {
		vec.Axpy(math.Sqrt(float64(s.Wanted)), s.vectors.Row(i), samples.Row(i))
	}
	if request.Window == nil {
		c.levels = eigen.Interval{Lowest: s.Values[0], Cutoff: s.Values[s.Wanted-1]}
	} else {
		w, err := estimateWindow(ctx, h, request, *o.settings.Seed)
		if err != nil {
			return nil, err
		}
		if c.levels = w.levels(); s.Wanted == 0 {
			// An empty window has no projector. The ground state, too faint to count as a sample, stands in.
			vec.Axpy(1e-6, o.exact.states.Row(0), samples.Row(0))
		}
	}
	c.basis, err = o.mesh.NewBasis(ctx, func(visit dg.Visit) { o.mesh.Scatter(ctx, samples, visit) },
		o.rule(h, c.levels, s.Wanted, c.samples, c.samples))
	return c, err
}

func (o *optimal) revise(_ *Spectrum, _ Request, excess float64) bool { return o.sizer.tighten(excess) }
