package projector

import (
	"cmp"
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

const (
	// recycledLeak is the filter's error on recycled samples, and recycledResidual the solves' relative
	// residual. A step's error is such a fraction of the change of the states, and vanishes with it.
	recycledLeak, recycledResidual = 0.03, 0.1
	// guardWeight ranks the spare functions of an element behind those of the wanted states.
	guardWeight = 0.01
	// edgeGuards is the number of unwanted states that the filter's edge may take in.
	edgeGuards = 3
	// An anchor is idle if H moved by less than idleDrift of the last one's error, and it still has
	// idleError of that error. settledAfter of them in a row rule out chance. All are empirical.
	idleDrift, idleError, settledAfter = 0.25, 0.85, 2
)

// anchor is the input of the filter in an SCF step, made from the step before.
//
// Solving the new Hamiltonian in the old basis gives the window, and states Ψ with levels Λ. The
// random vectors are replaced by their projection zΨ, which has the same image under the projector
// but little else to filter out, and each solve starts from z(Λ - σ)⁻¹Ψ:
//
//	f(H) zΨ = z f(Λ) Ψ + Σ Re w (H - σ)⁻¹ z (σ - Λ)⁻¹ (HΨ - ΛΨ).
type anchor struct {
	job *filterJob
	// samples starts as z f(Λ) Ψ and gathers the solves. Its first mixed rows hold the wanted states.
	samples dense.Matrix
	mixed   int
	// solvedResiduals holds the residuals that have been solved for, if any.
	solvedResiduals dense.Matrix
	// sources gives the right sides: two rows for each sample and pole, or, if that is fewer, one
	// for each state, which resolved then combines.
	sources  residualsUnder
	resolved dense.Matrix
	// probe is the first sample, and probeError its damped residual when the anchor was made.
	probe      combination
	probeError []float64
	// idle counts the anchors in a row, up to this one, that were no better than the one before
	// although H had hardly moved.
	idle int
}

// settled reports whether only the basis's own error is left.
func (a *anchor) settled() bool { return a != nil && a.idle >= settledAfter }

// recycle builds the basis of an SCF step. Anchors follow the states until only the basis's own
// error is left. From then on one is kept for as long as H moves by less than that error, and the
// solves take only the change of their right sides: the noise that the mixer sees then vanishes
// with its own steps.
func (g *gcalb) recycle(ctx context.Context, h *hamiltonian.Operator, t task, previous previousStep) (*builtBasis, error) {
	if err := g.updateAnchor(ctx, h, t, previous); err != nil {
		return nil, err
	}
	a := g.anchor
	a.job.h = h
	residuals, poles := a.sources(h), len(a.job.filter.Poles)
	if change := a.solvedResiduals; change.Rows > 0 {
		change.EachRow(func(i int) { vec.Combine(change.Row(i), 1, residuals.Row(i), -1, change.Row(i)) })
		a.solvedResiduals, residuals = residuals, change
	} else {
		a.solvedResiduals = residuals
	}
	err := a.job.addSolves(ctx, a.samples, t, func(row, pole int, b dense.Matrix) {
		if at := 2 * (row*poles + pole); a.resolved.Rows == 0 {
			b.CopyFrom(residuals.Slice(at, at+2))
		} else {
			dense.Gemm(dense.Plain, dense.Plain, 1, a.resolved.Slice(at, at+2), residuals, 0, b)
		}
	})
	if err != nil {
		return nil, err
	}
	samples := a.samples.Clone()
	for row := a.mixed; row < samples.Rows; row++ {
		vec.Scale(guardWeight, samples.Row(row))
	}
	c, err := g.cut(ctx, h, t, h.Grid, samples, a.job)
	if err == nil && !a.settled() {
		c.lag = recycledLeak * vec.Norm(a.probeError) / vec.Norm(a.probe.states.Row(0))
	}
	return c, err
}

// updateAnchor makes a new anchor, unless the present one has settled and h is still near it.
func (g *gcalb) updateAnchor(ctx context.Context, h *hamiltonian.Operator, t task, previous previousStep) error {
	before, drift, idle := 0.0, math.Inf(1), 0
	if a := g.anchor; a != nil {
		before, idle = vec.Norm(a.probeError), a.idle
		drift = floats.Distance(a.errorUnder(h, t.states), a.probeError, 2)
	}
	if g.anchor.settled() && drift <= before {
		return nil
	}
	g.anchor = nil // frees its samples before the new ones are made
	old, err := previous.solveInOldBasis(ctx, h, t)
	if err != nil {
		return err
	}
	g.anchor = g.newAnchor(ctx, h, old, previous.wanted())
	if drift < idleDrift*before && vec.Norm(g.anchor.probeError) > idleError*before {
		g.anchor.idle = idle + 1
	}
	return nil
}

func (a *anchor) errorUnder(h *hamiltonian.Operator, states int) []float64 {
	return damped(h, states, a.probe.residuals(h)).Row(0)
}

// newAnchor sets the window from the old states, of which n are wanted, and prepares the filter's input.
func (g *gcalb) newAnchor(ctx context.Context, h *hamiltonian.Operator, old ritzStates, n int) *anchor {
	values := old.levels()
	z, mixed := g.mixture(ctx, old, n)
	g.window = window{lowest: values[0], low: values[0], high: values[n-1], edgeLimit: values[min(n+edgeGuards, len(values))-1], states: n}
	if z.Cols > n {
		// Elements that hold all the states have no room for others: the edge must end with the guards.
		g.window.edgeLimit, g.window.sharp = values[z.Cols-1], true
	}
	g.edgeWidth = cmp.Or(g.settings.Gap, g.window.gap(h))
	filter := g.window.filter(h, g.edgeWidth, g.settings.Poles, recycledLeak)
	a := &anchor{job: &filterJob{h: h, filter: filter, relativeResidual: recycledResidual}, mixed: mixed}
	if g.settings.solveResidual() > 0 {
		a.job.relativeResidual, a.job.absoluteResidual = 0, g.settings.solveResidual()*vec.Norm(z.Row(0))
	}

	functions := []func(float64) float64{a.job.filter.At}
	for _, pole := range a.job.filter.Poles {
		functions = append(functions,
			func(level float64) float64 { return real(1 / (pole - complex(level, 0))) },
			func(level float64) float64 { return imag(1 / (pole - complex(level, 0))) })
	}
	images := old.times(z, functions)
	passed, parts := images[0], images[1:]
	resolved := dense.New(len(parts)*z.Rows, z.Cols)
	for row := range resolved.Rows {
		copy(resolved.Row(row), parts[row%len(parts)].Row(row/len(parts)))
	}
	if resolved.Rows > z.Cols {
		a.sources, a.resolved = old.residuals(dense.Identity(z.Cols)), resolved
	} else {
		a.sources = old.residuals(resolved)
	}
	a.samples, a.probe = old.combine(passed), old.combination(z.Slice(0, 1))
	a.probeError = a.errorUnder(h, n)
	return a
}

// mixture returns z. Its first mixed rows are the overlaps of the run's fixed random vectors with
// the wanted states, made orthogonal, and so do not depend on how degenerate states are chosen.
// Where an element has room for more functions than there are states, guard states follow.
func (g *gcalb) mixture(ctx context.Context, old ritzStates, n int) (z dense.Matrix, mixed int) {
	mixed = min(g.capacity+*g.settings.Oversampling, n)
	spare := max(min(g.capacity-n, old.guards()), 0)
	overlaps := old.randomOverlaps(ctx, &g.random, mixed, *g.settings.Seed)
	_, left := dense.RowSVD(overlaps)
	z = dense.New(mixed+spare, n+spare)
	// Rows of length √n give each state unit mean square, as random vectors would.
	dense.Gemm(dense.Plain, dense.Plain, math.Sqrt(float64(n)), left, overlaps, 0, z.View(0, mixed, 0, n))
	for i := range spare {
		z.Set(mixed+i, n+i, 1)
	}
	return z, mixed
}
