package projector

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/stat"
)

// After the first step of an SCF the samples PR are known from the step before, up to a small change
// that needs no filter. Each sample ψ is given its first-order change δ under the new H:
//
//	(H - ε) δ = -(H - Λ) ψ.
//
// That is one real, definite solve, in place of a complex one for each pole. It need not be exact: what
// it leaves out is smooth, and the DG solve supplies that element by element.

const (
	// correctionSteps of conjugate gradients mostly leave under sampleReduction of a sample's error. Under a
	// steep potential they go on until they do.
	correctionSteps, sampleReduction = 2, 0.07
	// Guards leave the basis once the states err by under guardedError and the gap is clear. No level
	// can cross then, and a guard in a continuum would never settle.
	guardedError = 1e-4
	// States that only start an SCF keep a basis in which they err by roughError: exchange moves them further.
	roughError = 0.01
	// spareFunctions is the room that the fullest element is left to grow in.
	spareFunctions = 3
	// An element drops what weighs less than noiseShare of the samples' own error.
	noiseShare = 0.1
)

// selfConsistentStrictness scales the weight that an element may drop, by dimension, for self-consistent
// levels also feel the error of the density. It is empirical, from disordered insulators.
var selfConsistentStrictness = [...]float64{0.0005, 0.01, 0.5}

// corrects reports whether a step's samples are corrected ones. A deck that sets the filter gets it.
func (g *gcalb) corrects() bool {
	s := g.settings
	return s.Poles == 0 && s.Gap == 0 && s.solveResidual() == 0
}

// correct builds the basis of such a step, unless the last one still serves.
func (g *gcalb) correct(ctx context.Context, h *hamiltonian.Operator, t task, previous previousStep) (*builtBasis, error) {
	old, n := previous.asFound(), t.states
	// Local orbitals take exchange into a basis at great cost, so a basis that has it is worth trying.
	hasExchange := g.settings.Solver == Local && slices.Equal(g.sparse, h.Sparse)
	var now []float64
	if old == nil || t.rough || hasExchange || g.upkeep.after != nil && g.upkeep.maySettle(t.stateError) {
		var err error
		if old, err = previous.solveInOldBasis(ctx, h, t); err != nil {
			return nil, err
		}
		now = g.upkeep.errorOf(ctx, h, old, n, *g.settings.Seed)
		switch size := vec.Norm(now); {
		case t.rough && size <= roughError, hasExchange && size <= stepPerError*t.stateError:
			return &builtBasis{kept: true, lag: size, settings: g.settings}, nil
		case g.upkeep.keeps(now, g.settings.Accuracy):
			return &builtBasis{kept: true, settings: g.settings}, nil
		}
	}
	values := old.levels()
	g.upkeep.before, g.upkeep.after = now, nil
	g.window = window{lowest: values[0], low: values[0], high: values[n-1], states: n}
	correct := g.correctedStates
	if g.capacity < n || g.settings.Solver == Local {
		if fullest := slices.Max(g.sizer.floor); fullest > 0 && g.upkeep.corrected {
			g.capacity = min(g.capacity, fullest+spareFunctions)
		}
		correct = g.correctedMixtures
	}
	samples, left := correct(ctx, h, t, old)
	g.upkeep.corrected = !t.rough
	if t.rough {
		left = max(left, roughError*roughError*fermiEnergy(h, n))
	}
	g.sizer.restart(selfConsistentStrictness[h.Grid.Dimensions()-1], noiseShare*left) // these steps settle by keeping a basis, and sizes may shrink
	return g.cut(ctx, h, t, h.Grid, samples, &filterJob{steps: float64(correctionSteps * samples.Rows)})
}

// correctedStates serves elements with room for every state, where random combinations save nothing.
// Each state has its own ε, under an H that is lifted on their span.
func (g *gcalb) correctedStates(ctx context.Context, h *hamiltonian.Operator, t task, old ritzStates) (dense.Matrix, float64) {
	n, values := t.states, old.levels()
	count, spread := min(g.capacity, n+old.guards()), g.window.spread(h)
	if count > n && t.stateError < guardedError && values[n]-values[n-1] > clearGap*spread {
		count = n
	}
	states := old.onGrid(count)
	// Guards are drawn towards the highest wanted level, where the equation is still definite.
	levels := slices.Concat(values[:n], slices.Repeat(values[n-1:n], count-n))
	equation := correction{h: lifted(h, states, spread), levels: levels, least: correctionSteps, tolerance: math.Inf(1), reduction: sampleReduction}
	equation.kineticInverse = g.inverse.near(h, correctionShift(h, states, stat.Mean(levels, nil)))
	samples, left := equation.corrected(ctx, states, func(r dense.Matrix, from, to int) {
		h.Apply(r, states.Slice(from, to))
		dense.Gemm(dense.Plain, dense.Plain, -1, dense.Product(dense.Plain, dense.Transposed, r, states), states, 1, r)
	})
	samples.EachRow(func(i int) {
		// Rows of length √n weigh as much as random combinations do.
		weight := math.Sqrt(float64(n))
		if i >= n {
			weight = guardWeight
		}
		vec.Scale(weight, samples.Row(i))
	})
	return samples, left
}

// correctedMixtures takes the lowest level for every ε, so that the equation is definite without a
// projector.
func (g *gcalb) correctedMixtures(ctx context.Context, h *hamiltonian.Operator, t task, old ritzStates) (dense.Matrix, float64) {
	z, _ := g.mixture(ctx, old, t.states)
	c, level := old.combination(z), g.window.lowest
	equation := correction{h: uncompressed(h), levels: slices.Repeat([]float64{level}, z.Rows), least: correctionSteps, tolerance: math.Inf(1), reduction: sampleReduction}
	equation.kineticInverse = g.inverse.near(h, correctionShift(h, c.states, level))
	return equation.corrected(ctx, c.states, func(r dense.Matrix, from, to int) {
		h.Apply(r, c.states.Slice(from, to))
		r.EachRow(func(i int) { vec.Axpy(-1, c.scaled.Row(from+i), r.Row(i)) })
	})
}
