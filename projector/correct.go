package projector

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// Where an element has room for every state, random combinations of the states save nothing, and
// neither does a filter. The samples of an SCF step are then the last states themselves, each with its
// first-order change δ under the new H:
//
//	(H - ε + sP) δ = -(H - ε) ψ.
//
// That is one real, definite solve for each state, in place of a complex one for each pole.

const (
	// correctionSteps of conjugate gradients leave about a tenth of a state's error. Their number is
	// fixed, so that the basis is a smooth function of H and the mixer sees no noise.
	correctionSteps = 4
	// Guards leave the basis once the states err by under guardedError and the gap exceeds clearGap of
	// their spread. No level can cross then, and a guard in a continuum would never settle.
	guardedError, clearGap = 1e-4, 0.1
)

// corrects reports whether a step's samples are corrected states. A deck that sets the filter gets it.
func (g *gcalb) corrects(t task) bool {
	s := g.settings
	return s.Solver != Local && g.capacity >= t.states && s.Poles == 0 && s.Gap == 0 && s.solveResidual() == 0
}

// correct builds the basis of such a step.
func (g *gcalb) correct(ctx context.Context, h *hamiltonian.Operator, t task, previous previousStep) (*builtBasis, error) {
	old, err := previous.solveInOldBasis(ctx, h, t)
	if err != nil {
		return nil, err
	}
	n, values := t.states, old.levels()
	g.window, g.anchor = window{lowest: values[0], low: values[0], high: values[n-1], states: n}, nil
	count, spread := min(g.capacity, n+old.guards()), g.window.spread(h)
	if count > n && t.stateError < guardedError && values[n]-values[n-1] > clearGap*spread {
		count = n
	}
	states := old.combine(dense.Identity(count))
	// Guards are drawn towards the highest wanted level, where the equation is still definite.
	shifts := slices.Concat(values[:n], slices.Repeat(values[n-1:n], count-n))
	samples, world := dense.New(count, states.Cols), comm.From(ctx)
	from, to := comm.Share(world, count)
	sizes := make([]float64, count)
	if from < to {
		own := correction{h: h, states: states, shifts: shifts[from:to], lift: 2 * spread}
		own.solve(samples.Slice(from, to), states.Slice(from, to), values[from:to], sizes[from:to])
	}
	world.Sum(samples.Data)
	world.Sum(sizes)
	samples.EachRow(func(i int) {
		// Rows of length √n weigh as much as random combinations do.
		weight := math.Sqrt(float64(n))
		if i >= n {
			weight = guardWeight
		}
		vec.Combine(samples.Row(i), weight, samples.Row(i), weight, states.Row(i))
	})
	c, err := g.cut(ctx, h, t, h.Grid, samples, &filterJob{steps: float64(correctionSteps * count)})
	if err != nil {
		return nil, err
	}
	// What the basis itself leaves out comes back in every step, so only the change of the error is lag.
	left := math.Sqrt(floats.Sum(sizes[:n]) / float64(n))
	c.lag, g.leftError = math.Abs(left-g.leftError), left
	return c, ctx.Err()
}

// correction is the equation of some of the states' changes.
type correction struct {
	h      *hamiltonian.Operator
	states dense.Matrix
	shifts []float64
	lift   float64
}

// solve writes the changes of the given states into zeros, and the last r·Kr of each.
func (c correction) solve(changes, own dense.Matrix, levels, sizes []float64) {
	scratch, rows := dense.Borrow(3*own.Rows, own.Cols), own.Rows
	defer dense.Release(scratch)
	r, direction, work := scratch.Slice(0, rows), scratch.Slice(rows, 2*rows), scratch.Slice(2*rows, 3*rows)
	precondition := preconditioned(c.h, c.states).Precondition
	lifted := &hamiltonian.LowRank{Vectors: c.states, Weights: slices.Repeat([]float64{c.lift}, c.states.Rows)}
	c.h.Apply(r, own)
	r.EachRow(func(i int) { vec.Combine(r.Row(i), -1, r.Row(i), levels[i], own.Row(i)) })
	direction.Clear()
	for range correctionSteps {
		precondition(work, r)
		r.EachRow(func(i int) {
			size, turn := vec.Dot(r.Row(i), work.Row(i)), 0.0
			if sizes[i] > 0 {
				turn = size / sizes[i]
			}
			sizes[i] = size
			vec.Combine(direction.Row(i), 1, work.Row(i), turn, direction.Row(i))
		})
		c.h.Apply(work, direction)
		lifted.AddTo(work, direction)
		r.EachRow(func(i int) {
			vec.Axpy(-c.shifts[i], direction.Row(i), work.Row(i))
			// Where the states lack a lower level the curvature is negative, and a bounded step goes towards it.
			curvature := max(vec.Dot(direction.Row(i), work.Row(i)), sizes[i]*vec.Norm(direction.Row(i)))
			if curvature > 0 {
				vec.Axpy(sizes[i]/curvature, direction.Row(i), changes.Row(i))
				vec.Axpy(-sizes[i]/curvature, work.Row(i), r.Row(i))
			}
		})
	}
}
