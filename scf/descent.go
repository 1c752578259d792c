package scf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf/internal/lbfgs"
	"gonum.org/v1/gonum/floats"
)

const (
	// chartRadius is the length of coordinates at which a descent centres a new chart. A step is at
	// most that long too: it turns an orbital by 27°.
	chartRadius = 0.5
	// descentWeightFloor keeps the steps of nearly empty states bounded. The energy hardly feels
	// them, so the line search would not.
	descentWeightFloor = 1e-3
	// descentShare is the part of the residual bound that a descent aims for.
	descentShare = 0.3
	// leastSpareStates is the least number of empty states that the basis of a descent also holds.
	leastSpareStates = 4
)

// descent is the outcome of a minimisation over the orbitals.
type descent struct {
	point
	steps int
	// residual is the preconditioned gradient, as a change of an orbital, and densityChange that of the last step.
	residual, densityChange float64
}

// descend lowers the energy from a state by at most the given number of L-BFGS steps, until the
// gradient vanishes. It needs no gap and no inner solution, so it always gains.
func (l *loop) descend(ctx context.Context, from *hamiltonian.State, steps int) (d descent, err error) {
	if d.point, _, err = evaluateAt(ctx, l.system, matricesOf(from)...); err != nil {
		return d, err
	}
	smoothers, err := l.searchSpaces(ctx, d.point)
	if err != nil {
		return d, err
	}
	goal, first := descentShare*l.SCF.residualBound(), 0.0
	for {
		c := newChart(l.system, d.point, smoothers, func(w float64) float64 { return 1 / (w + descentWeightFloor) })
		m, err := lbfgs.New(lbfgs.Problem{
			Evaluate:     func(gradient, x []float64) (float64, error) { return c.evaluate(ctx, gradient, x) },
			Precondition: c.precondition, RoundOff: roundOff(d.energy), MaxStep: chartRadius, Depth: descentHistory(l.Model),
		}, make([]float64, len(c.layout.data)))
		if err != nil {
			return d, err
		}
		for vec.Norm(m.X) < chartRadius {
			d.residual = c.distance(m.Correction)
			if d.residual <= goal || d.steps == steps {
				return d, nil
			}
			first = max(first, d.residual)
			l.report(fmt.Sprintf("step %d: descent", len(l.history)), math.Log(first/d.residual)/math.Log(first/goal))
			if moved, err := m.Step(); err != nil || !moved {
				return d, err
			}
			d.densityChange = floats.Distance(c.latest.state.Density, d.state.Density, 2) / vec.Norm(d.state.Density)
			d.point = c.latest
			d.steps++
		}
	}
}

// searchSpaces returns each channel's preconditioner. It confines the descent to what the method
// can represent: for a DG method, a basis built for the point's own Hamiltonian.
func (l *loop) searchSpaces(ctx context.Context, at point) (smoothers []func(dst, src dense.Matrix), err error) {
	for i, p := range denseMatrices(at.state) {
		spectrum, err := l.ownSpectrum(at, i)
		if err == nil && l.usesBasis() {
			spectrum, err = l.basisFor(ctx, at, i)
		}
		if err != nil {
			return nil, err
		}
		smooth, err := spectrum.Preconditioner(ctx, p.Orbitals)
		if err != nil {
			return nil, err
		}
		smoothers = append(smoothers, smooth)
	}
	return smoothers, nil
}

// basisFor solves a channel's Hamiltonian at a point afresh, for its basis. That holds some empty
// states too, as the way down leads through them, unless the deck has fixed its size.
func (l *loop) basisFor(ctx context.Context, at point, channel int) (*projector.Spectrum, error) {
	h, orbitals := l.system.OperatorAt(densityOnly(l.system, at.state.Density), channel), denseMatrices(at.state)[channel].Orbitals
	if own, ok := at.state.Channels[channel].Exchange.(hamiltonian.DenseExchangeImage); ok {
		compressed, err := hamiltonian.Compress(orbitals, own.Image.Clone())
		if err != nil {
			return nil, err
		}
		h.LowRank = append(h.LowRank, compressed)
	}
	states := orbitals.Rows
	if l.Projector.BasisPerElement == 0 {
		states = min(states+max(leastSpareStates, states/2), max(h.Grid.Size/2, states))
	}
	return projector.New(l.Projector).Solve(ctx, h, projector.Request{States: states})
}

// ownSpectrum returns the Ritz pairs of a channel's H in the span of its orbitals, in the order in
// which they fill.
func (l *loop) ownSpectrum(at point, channel int) (*projector.Spectrum, error) {
	values, vectors, err := dense.SymmetricEigen(at.fock[channel])
	if err != nil {
		return nil, err
	}
	orbitals := dense.Product(dense.Plain, dense.Plain, vectors, denseMatrices(at.state)[channel].Orbitals)
	return projector.NewSpectrum(l.system.OperatorAt(at.state, channel), values, orbitals, len(values)), nil
}

// adopt makes the end of a descent the loop's output, as if an inner loop had found it.
func (l *loop) adopt(d descent, step *Step) (err error) {
	l.output, l.energy, l.density = d.state, d.energy, slices.Clone(d.state.Density)
	for i, c := range l.channels {
		if c.spectrum, err = l.ownSpectrum(d.point, i); err != nil {
			return err
		}
		c.h, c.occupations = l.system.OperatorAt(densityOnly(l.system, l.density), i), denseMatrices(d.state)[i].Occupations
		c.kept = len(c.occupations)
		_, l.fermiLevel = l.system.Occupy(c.levels(), l.system.ZeroModeShift())
	}
	l.exchange.restart(l.output)
	step.Descent, step.DescentSteps = true, d.steps
	step.DensityResidual, step.ProjectorResidual = d.densityChange, d.residual
	l.recordEnergy(step)
	return nil
}
