package projector

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

const (
	// A gap is clear from clearGap of the spread of the levels below it.
	clearGap = 0.1
	// liftSpreads times their spread takes the occupied levels above every shift, and among the empty ones.
	liftSpreads = 2
	// mostCorrectionSteps is where LOBPCG, whose steps cost three times as much and gain more, does better.
	mostCorrectionSteps = 20
	// The last step of a solve needs no product with H, and leaves about freeGain of the error.
	freeGain = 0.35
	// The equations advance in groups, each of which stays in one thread's cache. Its rows share the
	// reading of the nonlocal terms.
	leastGroup, mostGroup, leastGroups = 8, 32, 4
)

// kineticInverse is the preconditioner K = (T + shift)⁻¹.
type kineticInverse struct {
	shift  float64
	symbol *fft.Symbol
	plan   *fft.Plan
}

// near returns K for about the given shift, and keeps it for the next call.
func (k *kineticInverse) near(h *hamiltonian.Operator, shift float64) kineticInverse {
	const slack = 1.3
	if k.plan != h.Grid.Plan || shift > slack*k.shift || k.shift > slack*shift {
		*k = kineticInverse{shift, h.Grid.Symbol(func(g2 float64) float64 { return 1 / (h.Kinetic*g2 + shift) }), h.Grid.Plan}
	}
	return *k
}

// correction is the equation (H - ε)δ = -r for the first-order change of a function with the residual r.
type correction struct {
	h *hamiltonian.Operator
	kineticInverse
	// levels holds each function's ε.
	levels []float64
	// An equation takes from least to mostCorrectionSteps products with H. A group stops once the mean of
	// its √(r·Kr) is within the tolerance, and within the reduction times what it was at first.
	least                int
	tolerance, reduction float64
}

// uncompressed returns H without compressed exchange, which all but vanishes where a change lies.
func uncompressed(h *hamiltonian.Operator) *hamiltonian.Operator {
	rest := *h
	rest.LowRank = slices.DeleteFunc(slices.Clone(h.LowRank), func(term *hamiltonian.LowRank) bool { return term == h.Compressed })
	rest.Sparse = slices.DeleteFunc(slices.Clone(h.Sparse), (*patch.LowRank).Compressed)
	return &rest
}

// lifted returns that plus sP, for the projector onto some states whose levels have the given spread.
func lifted(h *hamiltonian.Operator, states dense.Matrix, spread float64) *hamiltonian.Operator {
	sum := uncompressed(h)
	sum.LowRank = append(sum.LowRank, &hamiltonian.LowRank{Vectors: states, Weights: slices.Repeat([]float64{liftSpreads * spread}, states.Rows)})
	return sum
}

// eachGroup visits the rows [first, last) in groups, on all threads.
func eachGroup(first, last int, visit func(from, to int)) {
	rows := last - first
	groups := 1
	if rows >= 2*leastGroup {
		groups = 2 * max(min(rows/(2*leastGroup), leastGroups/2), (rows+2*mostGroup-1)/(2*mostGroup))
	} else if rows == 0 {
		return
	}
	edge := func(i int) int { return first + min((i*rows/groups+1)&^1, rows) } // two rows share a transform
	parallel.For(groups, func(i int) { visit(edge(i), edge(i+1)) })
}

// corrected returns the functions with their changes, given what writes the residuals of some, and the
// mean square of the error that is left in them, relative to their norms. The ranks share the rows.
func (c correction) corrected(ctx context.Context, functions dense.Matrix, residuals func(r dense.Matrix, from, to int)) (result dense.Matrix, left float64) {
	result, world := dense.New(functions.Rows, functions.Cols), comm.From(ctx)
	first, last := comm.Share(world, functions.Rows)
	errors, norms := make([]float64, functions.Rows), make([]float64, functions.Rows)
	eachGroup(first, last, func(from, to int) {
		r := dense.Borrow(to-from, functions.Cols)
		defer dense.Release(r)
		residuals(r, from, to)
		result.Slice(from, to).CopyFrom(functions.Slice(from, to))
		s := c.solve(ctx, result.Slice(from, to), r, from)
		errors[from] = s.last * s.last * float64(to-from)
	})
	functions.EachRow(func(i int) { norms[i] = vec.Dot(functions.Row(i), functions.Row(i)) })
	world.Sum(result.Data)
	world.Sum(errors)
	return result, floats.Sum(errors) / floats.Sum(norms)
}

// solved tells how a group's errors √(r·Kr) began and ended.
type solved struct {
	first, last float64
	steps       int
}

// solve adds their changes to the functions from the given one on, and overwrites their residuals.
// With z = Kr, Tz is r less a multiple of z, so a step costs one pair of transforms.
func (c correction) solve(ctx context.Context, x, r dense.Matrix, from int) (s solved) {
	scratch, rows := dense.Borrow(4*x.Rows, x.Cols), x.Rows
	defer dense.Release(scratch)
	z, image, p, q := scratch.Slice(0, rows), scratch.Slice(rows, 2*rows), scratch.Slice(2*rows, 3*rows), scratch.Slice(3*rows, 4*rows)
	sizes, before, longest := make([]float64, rows), make([]float64, rows), max(vec.Norm(x.Row(0)), 1)
	lengths := make([]float64, rows)
	for ; ctx.Err() == nil; s.steps++ {
		c.h.Grid.Plan.Multiply(z, r, c.symbol)
		r.EachRow(func(i int) { before[i], sizes[i] = sizes[i], vec.Dot(r.Row(i), z.Row(i)) })
		if s.last = math.Sqrt(floats.Sum(sizes) / float64(rows)); s.steps == 0 {
			s.first = s.last
		}
		if s.last <= leastResidual {
			break
		}
		if s.steps >= c.least && (s.steps == mostCorrectionSteps || freeGain*s.last <= min(c.tolerance, c.reduction*s.first)) {
			// The last direction is known, and the length of the step before fits it well if that one gained.
			r.EachRow(func(i int) {
				if sizes[i] < before[i] {
					vec.Axpy(-lengths[i], z.Row(i), x.Row(i))
					vec.Axpy(-lengths[i]*sizes[i]/before[i], p.Row(i), x.Row(i))
				}
			})
			s.last *= freeGain
			break
		}
		r.EachRow(func(i int) {
			vec.Combine(image.Row(i), 1, r.Row(i), -c.shift-c.levels[from+i], z.Row(i))
			vec.MulAdd(image.Row(i), 1, c.h.Local, z.Row(i))
		})
		c.h.AddNonlocal(image, z)
		if s.steps == 0 {
			z, image, p, q = p, q, z, image
		}
		r.EachRow(func(i int) {
			if before[i] > 0 {
				vec.Combine(p.Row(i), 1, z.Row(i), sizes[i]/before[i], p.Row(i))
				vec.Combine(q.Row(i), 1, image.Row(i), sizes[i]/before[i], q.Row(i))
			}
			// Where the states lack a lower level the curvature is negative, and a bounded step goes towards it.
			if curvature := max(vec.Dot(p.Row(i), q.Row(i)), sizes[i]*vec.Norm(p.Row(i))/longest); curvature > 0 {
				lengths[i] = sizes[i] / curvature
				vec.Axpy(-lengths[i], p.Row(i), x.Row(i))
				vec.Axpy(-lengths[i], q.Row(i), r.Row(i))
			}
		})
	}
	return s
}

// correctionShift returns the preconditioner's shift for some functions about a level: their kinetic
// energy, or how far the nonlocal terms take that level down. Compressed exchange takes nothing off a
// change, which so lies that much higher.
func correctionShift(h *hamiltonian.Operator, functions dense.Matrix, level float64) float64 {
	sum, kinetic := sumWithKineticEnergy(h, functions)
	square := vec.Dot(sum, sum)
	vec.Mul(sum, sum, sum)
	return max(kinetic, fermiEnergy(h, functions.Rows), kinetic+vec.Dot(sum, h.Local)/square-level)
}
