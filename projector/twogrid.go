package projector

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/zolotarev"
)

const (
	// The refining solves are shifted below the spectrum, to be definite: by shiftDepth of its width and,
	// should that vanish, by the lowest free level over shiftsPerFreeLevel. Both are empirical.
	shiftDepth, shiftsPerFreeLevel = 0.3, 10
	// leastRefinement is the least factor by which refining shrinks the lost energy: a digit of the samples.
	leastRefinement = 100
)

// gridShare is the part of the accuracy that sampling on fewer planewaves may cost.
const gridShare = 0.01

// samplingGrids holds the operators that samples are made with. A smooth potential needs fewer
// planewaves for the samples than the deck's grid has, and fewer still for the filter's solves.
// The DG matrix and the error estimate always use the deck's grid.
type samplingGrids struct {
	// coarse is filtered with, and fine holds the samples. They may be the same.
	coarse, fine *hamiltonian.Operator
	// shift lies below the spectrum, and reduction is how much refine shrinks the samples' error.
	shift, reduction float64
}

// chooseGrids returns the coarsest grids for the given accuracy and the states' own wave number.
func chooseGrids(h *hamiltonian.Operator, w window, accuracy, wave float64) samplingGrids {
	power := h.Grid.Power(h.Local)
	scatter := newScattering(h, power)
	allowed := gridShare * accuracy * magnitude(h, []float64{w.low, w.high})
	s := samplingGrids{coarse: h, fine: h, shift: w.lowest - shiftDepth*(w.high-w.lowest) - fermiEnergy(h, 1)/shiftsPerFreeLevel}
	if shape := reducedShape(h.Grid, scatter.fractionFor(allowed), 2*wave); worthCoarsening(h.Grid, shape) {
		s.fine = h.Coarsen(shape)
		s.coarse, power = s.fine, s.fine.Grid.Power(s.fine.Local)
	}
	highest := h.Grid.WaveHeld(h.Grid.Shape)
	// Of the coarse grid's loss, refining leaves the square, and the part in the new waves times
	// the fourth power of the ratio of energies.
	for bin := 1; bin < scatteringBins; bin++ {
		fraction := float64(bin) / scatteringBins
		edge := fraction*highest + wave
		loss, ratio := scatter.loss(fraction), (w.high-s.shift)/(h.Kinetic*edge*edge)
		if loss*loss/w.spread(h)+loss*math.Pow(ratio, 4) > allowed {
			continue
		}
		if shape := reducedShape(h.Grid, fraction, 2*wave); worthCoarsening(s.fine.Grid, shape) && resolves(s.fine, power, shape, w.states) {
			s.coarse, s.reduction = h.Coarsen(shape), math.Sqrt(allowed/max(loss, leastRefinement*allowed))
		}
		break
	}
	return s
}

// worthCoarsening reports whether a shape saves a third of g's points, which pays for resampling.
func worthCoarsening(g *grid.Grid, shape []int) bool { return 3*grid.Product(shape) < 2*g.Points }

// refine brings filtered samples W from the coarse grid to the fine one as (H - s)⁻² (H_c - s)² W:
// two steps of the two-grid method of Xu and Zhou (2001). They keep each state's weight, and
// supply its missing waves at the cost of two easy solves.
func (s samplingGrids) refine(ctx context.Context, samples dense.Matrix, t task) (dense.Matrix, *filterJob, error) {
	job := &filterJob{h: s.fine, filter: zolotarev.Filter{Poles: []complex128{complex(s.shift, 0)}, Weights: []complex128{1}}}
	if s.coarse == s.fine {
		return samples, job, nil
	}
	shifted := func(h *hamiltonian.Operator, x dense.Matrix) dense.Matrix {
		image := dense.New(x.Rows, x.Cols)
		h.Apply(image, x)
		image.EachRow(func(i int) { vec.Axpy(-s.shift, x.Row(i), image.Row(i)) })
		return image
	}
	lift := func(x dense.Matrix) dense.Matrix {
		lifted := dense.New(x.Rows, s.fine.Grid.Size)
		s.coarse.Grid.ResampleOrbitals(lifted, s.fine.Grid, x)
		return lifted
	}
	once := shifted(s.coarse, samples)
	target := lift(shifted(s.coarse, once))
	for i, guess := range []dense.Matrix{once, samples} {
		x := lift(guess)
		image := shifted(s.fine, x)
		job.relativeResidual = math.Pow(s.reduction, float64(i+1)/2)
		if err := job.addSolves(ctx, x, t, func(row, _ int, b dense.Matrix) {
			vec.Combine(b.Row(0), 1, target.Row(row), -1, image.Row(row))
			clear(b.Row(1))
		}); err != nil {
			return dense.Matrix{}, nil, err
		}
		target = x
	}
	return target, job, nil
}
