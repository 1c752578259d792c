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
	leastSpareStates = 6
	// pastRounds is the number of earlier rounds whose orbitals a DG descent keeps within reach.
	pastRounds = 2
)

// descent is the outcome of a minimisation over the orbitals.
type descent struct {
	point
	steps int
	// finished says that no slope is left.
	finished bool
	// residual is the preconditioned gradient, as a change of an orbital, and densityChange that of the last step.
	residual, densityChange float64
}

// descend lowers the energy from a state by at most the given number of L-BFGS steps, until the
// gradient vanishes. It needs no gap and no inner solution, so it always gains.
//
// A DG method descends in a basis built for the state's own Hamiltonian, and builds it again for as
// long as that gains. The orbitals of the rounds before stay within reach, which lets a soft mode
// gather speed as in conjugate gradients.
func (l *loop) descend(ctx context.Context, from *hamiltonian.State, steps int) (d descent, err error) {
	if d.point, _, err = evaluateAt(ctx, l.system, matricesOf(from)...); err != nil {
		return d, err
	}
	var rounds []*hamiltonian.State
	for {
		rounds = append([]*hamiltonian.State{{Channels: withoutExchange(d.state)}}, rounds[:min(len(rounds), pastRounds)]...)
		smoothers, err := l.searchSpaces(ctx, d.point, rounds)
		if err != nil {
			return d, err
		}
		before := d.energy.WithoutZeroMode
		if err := l.minimize(ctx, &d, smoothers, steps); err != nil {
			return d, err
		}
		d.finished = d.residual <= l.SCF.residualBound() && (!l.usesBasis() || before-d.energy.WithoutZeroMode <= l.resolution())
		if d.finished || !l.usesBasis() || d.steps == steps || d.energy.WithoutZeroMode >= before {
			return d, nil
		}
	}
}

// minimize carries a descent on in one search space, from chart to chart.
func (l *loop) minimize(ctx context.Context, d *descent, smoothers []func(dst, src dense.Matrix), steps int) error {
	goal, first := descentShare*l.SCF.residualBound(), 0.0
	for {
		c := newChart(l.system, d.point, smoothers, func(w float64) float64 { return 1 / (w + descentWeightFloor) })
		m, err := lbfgs.New(lbfgs.Problem{
			Evaluate:     func(gradient, x []float64) (float64, error) { return c.evaluate(ctx, gradient, x) },
			Precondition: c.precondition, RoundOff: roundOff(d.energy), MaxStep: chartRadius, Depth: descentHistory(l.Model),
		}, make([]float64, len(c.layout.data)))
		if err != nil {
			return err
		}
		for vec.Norm(m.X) < chartRadius {
			d.residual = c.distance(m.Correction)
			if d.residual <= goal || d.steps == steps {
				return nil
			}
			first = max(first, d.residual)
			l.report(fmt.Sprintf("step %d: descent", len(l.history)), math.Log(first/d.residual)/math.Log(first/goal))
			if moved, err := m.Step(); err != nil || !moved {
				return err
			}
			d.densityChange = floats.Distance(c.latest.state.Density, d.state.Density, 2) / vec.Norm(d.state.Density)
			d.point = c.latest
			d.steps++
		}
	}
}

// searchSpaces returns each channel's preconditioner. It confines the descent to what the method
// can represent: the grid, or a DG basis with the orbitals of the given states.
func (l *loop) searchSpaces(ctx context.Context, at point, states []*hamiltonian.State) (smoothers []func(dst, src dense.Matrix), err error) {
	for i := range l.channels {
		spectrum, err := l.spectrumToSearch(ctx, at, i)
		if err != nil {
			return nil, err
		}
		n := len(denseMatrices(at.state)[i].Occupations)
		orbitals := dense.New(n*len(states), at.state.Channels[i].Grid.Size)
		for k, state := range states {
			orbitals.Slice(k*n, (k+1)*n).CopyFrom(orbitalsOf(state)[i])
		}
		smooth, err := spectrum.Preconditioner(ctx, orbitals)
		if err != nil {
			return nil, err
		}
		smoothers = append(smoothers, smooth)
	}
	return smoothers, nil
}

// spectrumToSearch returns states in the space that a descent may search. A DG method solves the
// channel's Hamiltonian afresh. Its basis holds some empty states too, as the way down leads through
// them, unless the deck has fixed its size.
func (l *loop) spectrumToSearch(ctx context.Context, at point, channel int) (*projector.Spectrum, error) {
	if !l.usesBasis() {
		own, err := l.ownStates(at, channel)
		return own.spectrum, err
	}
	h, orbitals := l.system.OperatorAt(densitiesOf(at.state), channel), denseMatrices(at.state)[channel].Orbitals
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

// ownStates returns a channel whose spectrum holds the Ritz pairs of H - sP in the span of its orbitals.
//
// At a finite temperature the zero mode's shift decides the order in which states fill. So s is that
// shift, or as much of it as settles the order without drowning the levels' digits.
func (l *loop) ownStates(at point, index int) (c channel, err error) {
	const mostShift = 1e3 // times the levels' size
	p, fock, h := denseMatrices(at.state)[index], at.fock[index].Clone(), l.system.OperatorAt(at.state, index)
	c = *l.channels[index]
	c.nextLevel = nil
	c.h, c.kept, c.occupations = l.system.OperatorAt(densitiesOf(at.state), index), fock.Rows, slices.Clone(p.Occupations)
	if l.Model.Temperature > 0 {
		c.shifted = min(l.system.ZeroModeShift(), mostShift*vec.Norm(fock.Data))
		weights := floats.ScaleTo(make([]float64, fock.Rows), -c.shifted, p.Occupations)
		h.LowRank = append(h.LowRank, &hamiltonian.LowRank{Vectors: p.Orbitals, Weights: weights})
		for i, weight := range weights {
			fock.Row(i)[i] += weight
		}
	}
	values, vectors, err := dense.SymmetricEigen(fock)
	if err != nil {
		return c, err
	}
	c.spectrum = projector.NewSpectrum(h, values, dense.Product(dense.Plain, dense.Plain, vectors, p.Orbitals), len(values))
	for i := 0; l.Model.Temperature > 0 && i < vectors.Rows; i++ {
		vec.Mul(vectors.Row(i), vectors.Row(i), vectors.Row(i))
		c.occupations[i] = min(vec.Dot(vectors.Row(i), p.Occupations), 1)
	}
	return c, nil
}

// adopt makes the end of a descent the loop's output, as if an inner loop had found it.
func (l *loop) adopt(d descent, step *Step) (err error) {
	l.output, l.energy = d.state, d.energy
	l.startFrom(d.state)
	for i, c := range l.channels {
		if *c, err = l.ownStates(d.point, i); err != nil {
			return err
		}
	}
	l.occupy(func(c *channel) []float64 { return c.modelLevels(l.system) }, 0)
	l.exchange.restart(l.output)
	step.Descent, step.DescentSteps = true, d.steps
	step.DensityResidual, step.ProjectorResidual = d.densityChange, d.residual
	l.recordEnergy(step)
	return nil
}
