package projector

import (
	"context"
	"math"
)

// The thresholds by which GC-ALB corrects itself. All are empirical.
const (
	// An SCF's elements may grow once the squared state error is within nearlyConverged of the accuracy.
	nearlyConverged = 100
	// A state was missed if the last level lies missedEdge of the way into the filter's edge, or the
	// first one missedDepth spreads below the window's top.
	missedEdge, missedDepth = 0.25, 2
	// A window is too wide if the last level lies below its top by half the edge and a tenth of the
	// spread. Narrowing it also divides the leak by narrowedLeakCut.
	edgesPerSlack, spreadsPerSlack, narrowedLeakCut = 2, 10, 3
	// filterExcess is the greatest error, over the accuracy, that can be the filter's own fault.
	filterExcess = 100
	// Levels err by the leak's square, so a retry divides it by leakCutMargin·√excess, up to maxLeakCut.
	leakCutMargin, maxLeakCut = 3, 100
)

func (g *gcalb) revise(ctx context.Context, s *Spectrum, t task, excess float64) bool {
	if t.mode == scfStep {
		g.sparse = s.h.Sparse
		if g.corrects() && !s.inOldBasis {
			s.Error = max(s.Error, g.upkeep.renewed(ctx, s, t.stateError, *g.settings.Seed))
		}
		g.makeRoom(s, t) // the next step takes its window from this spectrum
		return false
	}
	if !g.window.interior && g.correctWindow(s, excess) {
		return true
	}
	if excess <= 1 {
		return false
	}
	moreFunctions := g.sizer.tighten(excess)
	filterIsFree := g.settings.Poles == 0 || g.settings.solveResidual() == 0
	betterFilter := filterIsFree && g.leakScale == 1 && excess < filterExcess
	g.leakScale /= min(leakCutMargin*math.Sqrt(excess), maxLeakCut)
	return moreFunctions || betterFilter
}

// makeRoom lets full elements grow near the end of an SCF. More samples take a new anchor.
func (g *gcalb) makeRoom(s *Spectrum, t task) {
	if t.rough || t.stateError*t.stateError >= nearlyConverged*g.settings.Accuracy || g.capacity >= completeSize(s.Wanted) {
		return
	}
	if g.grow(s.basis) {
		g.anchor, g.upkeep.before, g.upkeep.after = nil, nil, nil
	}
}

// correctWindow moves a window that missed a wanted state or took in too many others, and reports
// whether it did. DG levels are upper bounds, so a state that the filter missed pushes the last one
// beyond the window.
func (g *gcalb) correctWindow(s *Spectrum, excess float64) bool {
	w, bottom, top := &g.window, s.Values[0], s.Values[s.Wanted-1]
	// A poor basis lifts the last level too, but by no more than the levels' summed error.
	lift := estimateMargin * s.basisError() * float64(s.Wanted) * magnitude(s.h, s.Values[:s.Wanted])
	missed := top-lift > w.high+missedEdge*g.edgeWidth || bottom < w.high-missedDepth*w.spread(s.h)
	tooWide := excess > 1 && top < w.high-max(g.edgeWidth/edgesPerSlack, w.spread(s.h)/spreadsPerSlack)
	w.lowest = bottom
	switch {
	case missed && (!g.widened || excess <= 1):
		w.low, w.high, w.edgeLimit = bottom, max(top, w.high), top
		g.widened = true
	case tooWide && !g.narrowed:
		w.low, w.high, w.edgeLimit = bottom, top, top
		g.narrowed = true
		g.leakScale /= narrowedLeakCut
		g.sizer.tighten(excess)
	default:
		return false
	}
	return true
}
