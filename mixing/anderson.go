// Package mixing accelerates a fixed-point iteration x ← F(x) on plain vectors.
package mixing

import (
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// Anderson combines past iterates so that their residual F(x) - x is least, then steps along that
// residual (Anderson, 1965).
type Anderson struct {
	// Beta is the step along the residual.
	Beta float64
	// History is the number of iterates combined: 1 is simple mixing.
	History int
	// Precondition, if set, filters the residual in place. It may change from step to step.
	Precondition func(residual []float64)

	last    secant // the last iterate and its residual, if any
	secants []secant
}

// secant is a change of x with the change of the residual that came of it, scaled to unit length.
type secant struct {
	x, residual []float64
	// overlaps holds the residual's products with those of the older secants, and with itself.
	overlaps []float64
}

// Next replaces x with the next iterate, given its residual F(x) - x, which it overwrites.
func (a *Anderson) Next(x, residual []float64) {
	a.record(x, residual)
	for i, weight := range a.weights(residual) {
		vec.Axpy(-weight, a.secants[i].x, x)
		vec.Axpy(-weight, a.secants[i].residual, residual)
	}
	if a.Precondition != nil {
		a.Precondition(residual)
	}
	vec.Axpy(a.Beta, residual, x)
}

// Shift tells the mixer that F has moved while its slope stayed about the same: the secants are
// kept, and no new one spans the move.
func (a *Anderson) Shift() { a.last = secant{} }

// Reset forgets the history.
func (a *Anderson) Reset() { a.last, a.secants = secant{}, nil }

// Empty reports whether the next step is simple mixing, for want of a history.
func (a *Anderson) Empty() bool { return a.last.x == nil && len(a.secants) == 0 }

func (a *Anderson) record(x, residual []float64) {
	if a.History < 2 {
		return
	}
	var spare secant
	if step := a.last; step.x != nil {
		vec.Combine(step.residual, 1, residual, -1, step.residual)
		if norm := vec.Norm(step.residual); norm > 0 {
			vec.Scale(1/norm, step.residual)
			vec.Combine(step.x, 1/norm, x, -1/norm, step.x)
			if len(a.secants) >= a.History-1 {
				spare = a.secants[0]
				a.secants = slices.Delete(a.secants, 0, 1)
				for i := range a.secants {
					a.secants[i].overlaps = a.secants[i].overlaps[1:]
				}
			}
			for _, older := range a.secants {
				step.overlaps = append(step.overlaps, vec.Dot(older.residual, step.residual))
			}
			step.overlaps = append(step.overlaps, 1)
			a.secants = append(a.secants, step)
		}
	}
	a.last = secant{x: append(spare.x[:0], x...), residual: append(spare.residual[:0], residual...)}
}

// weights solves the least-squares problem for the residual by a truncated pseudo-inverse.
func (a *Anderson) weights(residual []float64) []float64 {
	n := len(a.secants)
	gram, projections := dense.New(n, n), make([]float64, n)
	for i, s := range a.secants {
		projections[i] = vec.Dot(s.residual, residual)
		for j, overlap := range s.overlaps {
			gram.Set(i, j, overlap)
			gram.Set(j, i, overlap)
		}
	}
	return dense.LeastSquares(gram, projections)
}
