package projector

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// States are followed once they may err by under followedError, and for as long as their levels stay
	// within followedShift of the gap from where the guards last saw them: none of those can have crossed.
	followedError, followedShift = 1e-3, 0.1
	// followingShift scales the preconditioner's shift, for solves of more than a few steps. It is empirical.
	followingShift = 1.5
)

// follow takes an SCF step by Newton's method: a Ritz step in the span of the wanted states, and each
// one's first-order change. Below a clear gap that converges as LOBPCG does, without its dense products.
// It returns nil where it does not serve, and leaves the states no worse.
func (p *planewave) follow(ctx context.Context, h *hamiltonian.Operator, t task, n int) (*Spectrum, error) {
	if t.mode != scfStep || t.stateError >= followedError || len(p.guarded) <= n || p.wanted != n {
		return nil, nil
	}
	gap, spread := p.guarded[n]-p.guarded[n-1], max(p.guarded[n-1]-p.guarded[0], fermiEnergy(h, n))
	step := h.Grid.Components()
	if gap < clearGap*spread || step == 2 && !solvesAsComplex(h.Grid, p.states.Rows, n) {
		return nil, nil
	}
	// x holds each complex state once, and states also i times it.
	states, storage := p.states.Slice(0, n), dense.BorrowSlice(2*n/step*h.Grid.Size)
	defer dense.ReleaseSlice(storage)
	both, own := dense.Wrap(2*n/step, h.Grid.Size, storage), states
	x, r := both.Slice(0, n/step), both.Slice(n/step, both.Rows)
	own.Rows, own.Stride = n/step, step*own.Stride
	keep := func() {
		own.CopyFrom(x)
		for i := 0; step == 2 && i < n; i += 2 {
			grid.TimesI(states.Row(i+1), states.Row(i))
		}
	}
	x.CopyFrom(own)
	levels, err := eigen.FieldOf(step).RitzRows(h.Apply, x, r)
	if err != nil {
		return nil, err
	}
	values := slices.Clone(p.guarded)
	for i := range n {
		values[i] = levels[i/step]
	}
	if !(floats.Distance(values, p.guarded, math.Inf(1)) <= followedShift*gap) {
		return nil, nil
	}
	keep()
	r.EachRow(func(i int) { vec.Axpy(-levels[i], x.Row(i), r.Row(i)) })
	if !p.following || p.inverse.plan != h.Grid.Plan {
		p.inverse.near(h, followingShift*correctionShift(h, states, stat.Mean(levels, nil)))
		p.following = true
	}
	c := correction{lifted(h, states, spread), p.inverse, levels, 1, t.stateError, stepReduction}
	result := eigen.Result{Values: values, Converged: true}
	var mutex sync.Mutex
	eachGroup(0, x.Rows, func(from, to int) {
		s := c.solve(ctx, x.Slice(from, to), r.Slice(from, to), from)
		mutex.Lock()
		defer mutex.Unlock()
		result.Steps, result.Error = max(result.Steps, s.steps), max(result.Error, s.last, s.first*s.first/math.Sqrt(gap))
	})
	eigen.FieldOf(step).OrthonormalizeRows(x)
	keep()
	if p.steps += result.Steps; !(result.Error <= c.tolerance) {
		return nil, ctx.Err()
	}
	return newSpectrum(h, nil, p.states, n, result), ctx.Err()
}
