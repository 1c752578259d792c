// Package krylov applies a rational function of H = T + V + N to a block of vectors, where T is a
// Fourier multiplier, V is local and N is the nonlocal rest.
package krylov

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/vec"
)

// Operator is H in the parts that the preconditioner treats differently.
type Operator struct {
	Plan    *fft.Plan
	Kinetic *fft.Symbol
	Local   []float64
	// AddNonlocal adds N·src to dst. It is nil when H is local.
	AddNonlocal func(dst, src dense.Matrix)
}

// System is one term of a rational function: Output += Re(Weight · (H - Pole)⁻¹ b).
type System struct {
	Pole, Weight complex128
	// Shift is s in the preconditioner (T - s)⁻¹.
	Shift complex128
	// Load writes the real and imaginary parts of b as two rows.
	Load   func(b dense.Matrix)
	Output []float64
}

// Settings say when a solve stops: at a residual of Relative times that of the start, or of Absolute.
type Settings struct {
	Relative, Absolute float64
	MaxSteps           int
	// Batch is the number of systems that step together and share the products with N.
	Batch int
}

// lane is a system in progress.
type lane struct {
	System
	p, q       vec.Complex
	rho, alpha complex128
	steps      int
	goal       float64
}

// Solve runs the conjugate orthogonal conjugate gradient method (van der Vorst and Melissen, 1990)
// on each system, which is complex symmetric. It returns the total number of steps, and the number
// of systems that stopped short of their goal.
//
// With z = (T - s)⁻¹r, the product (H - σ)z is r + (V + s - σ)z + Nz: a step costs one pair of
// transforms. The recurrences are Chronopoulos and Gear's, which need two passes over memory, and
// only the weighted real part of a solution is accumulated.
func Solve(ctx context.Context, h Operator, systems []System, s Settings) (steps, failures int) {
	batch, size := min(s.Batch, len(systems)), len(h.Local)
	storage := dense.Borrow(10*batch, size)
	defer dense.Release(storage)
	part := func(k int) dense.Matrix { return storage.Slice(2*k*batch, 2*(k+1)*batch) }
	residuals, preconditioned, nonlocal := part(0), part(1), part(4)
	lanes, shifts := make([]lane, batch), make([]complex128, batch)
	for i := range lanes {
		lanes[i].p, lanes[i].q = pair(part(2), i), pair(part(3), i)
	}
	for busy := 0; ctx.Err() == nil; {
		for ; busy < batch && len(systems) > 0; systems = systems[1:] {
			r := pair(residuals, busy)
			systems[0].Load(residuals.Slice(2*busy, 2*busy+2))
			if norm := math.Hypot(vec.Norm(r.Re), vec.Norm(r.Im)); norm > s.Absolute {
				l := &lanes[busy]
				l.System, l.steps, l.goal = systems[0], 0, max(s.Relative*norm, s.Absolute)
				busy++
			}
		}
		if busy == 0 {
			break
		}
		for i := range busy {
			shifts[i] = lanes[i].Shift
		}
		z := preconditioned.Slice(0, 2*busy)
		h.Plan.Resolve(z, residuals.Slice(0, 2*busy), h.Kinetic, shifts[:busy])
		if h.AddNonlocal != nil {
			nonlocal.Slice(0, 2*busy).Clear()
			h.AddNonlocal(nonlocal.Slice(0, 2*busy), z)
		}
		steps += busy
		for i := busy - 1; i >= 0; i-- {
			var extra vec.Complex
			if h.AddNonlocal != nil {
				extra = pair(nonlocal, i)
			}
			l := &lanes[i]
			norm := l.step(pair(residuals, i), pair(z, i), extra, h.Local)
			if norm > l.goal && l.steps < s.MaxSteps {
				continue
			}
			if !(norm <= l.goal) {
				failures++
			}
			if busy--; i < busy {
				lanes[i], lanes[busy] = lanes[busy], lanes[i]
				residuals.Slice(2*i, 2*i+2).CopyFrom(residuals.Slice(2*busy, 2*busy+2))
			}
		}
	}
	return steps, failures
}

// step advances the lane and returns the norm of its residual, or NaN after a breakdown.
func (l *lane) step(r, z, extra vec.Complex, local []float64) float64 {
	offset := l.Shift - l.Pole
	rho, curvature := vec.COCGProducts(r, z, extra, local, offset)
	var beta complex128
	if l.steps > 0 {
		beta = rho / l.rho
		curvature -= beta * rho / l.alpha
	}
	l.rho, l.alpha = rho, rho/curvature
	l.steps++
	if cmplx.IsNaN(l.alpha) || cmplx.IsInf(l.alpha) {
		return math.NaN()
	}
	return math.Sqrt(vec.COCGUpdate(l.Output, r, l.p, l.q, z, extra, local, offset, l.alpha, beta, l.Weight*l.alpha))
}

// pair views rows 2i and 2i+1 as one complex vector.
func pair(block dense.Matrix, i int) vec.Complex {
	return vec.Complex{Re: block.Row(2 * i), Im: block.Row(2*i + 1)}
}
