package scf

import (
	"cmp"
	"context"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/mixing"
)

// WarmStart carries a converged state, and what the mixers have learnt, from one calculation to the next
// of a model that differs a little: as along a curve, or between moves of the ions. Its zero value
// starts cold, and so does one whose channels are not those of the new model.
type WarmStart struct {
	from   *hamiltonian.System
	state  *hamiltonian.State
	tiles  []int
	learnt *lessons
	// states holds each channel's dense orbitals with their guards.
	states []hamiltonian.Block
}

// lessons is what the mixers have learnt.
type lessons struct {
	mixer mixing.Anderson
	// exchange is nil without dense exchange. Its secants are in the gauge of its input.
	exchange *denseExchange
}

// lessons shares the mixers' histories, which must not take another step without a reset.
func (l *loop) lessons() *lessons {
	learnt := &lessons{}
	if anderson, builtIn := l.densityMixer.(*mixing.Anderson); builtIn {
		learnt.mixer = *anderson
	}
	if x, isDense := l.exchange.(*denseExchange); isDense {
		learnt.exchange = &denseExchange{input: x.input, mixer: x.mixer}
	}
	return learnt
}

// leaveWarm hands a converged loop to the next calculation.
func (l *loop) leaveWarm() {
	w := l.options.WarmStart
	if w == nil || !l.result.Converged {
		return
	}
	*w = WarmStart{from: l.system, state: densitiesOf(l.output), learnt: cmp.Or(l.learnt, l.lessons())}
	w.state.Channels = withoutExchange(l.output)
	if l.startsLocal() {
		w.tiles = l.Projector.Elements
		return
	}
	for _, c := range l.channels {
		w.states = append(w.states, c.spectrum.Orbitals(0, c.spectrum.Known()))
	}
}

func (w *WarmStart) fits(l *loop) bool {
	if w == nil || w.from == nil || !slices.Equal(w.from.Channels(), l.system.Channels()) || len(w.from.Model.Grid) != len(l.Model.Grid) {
		return false
	}
	if l.startsLocal() {
		return slices.Equal(w.tiles, l.Projector.Elements) && slices.Equal(w.from.Model.Grid, l.Model.Grid)
	}
	// A colder or a hotter state has another number of orbitals.
	return w.tiles == nil && (w.from.Model.Temperature > 0) == (l.Model.Temperature > 0) &&
		!slices.ContainsFunc(w.states, func(states hamiltonian.Block) bool { return 2*states.Rows > l.system.Grid().Size })
}

// warmUp takes the place of step 0.
func (l *loop) warmUp(ctx context.Context) (err error) {
	if !l.options.WarmStart.fits(l) {
		return nil
	}
	w := *l.options.WarmStart
	*l.options.WarmStart = WarmStart{} // the mixers' histories are used up
	matrices, sameGrid := matricesOf(w.state), slices.Equal(w.from.Model.Grid, l.Model.Grid)
	for i, c := range w.state.Channels {
		if p, isDense := c.Matrix.(hamiltonian.DensityMatrix); isDense {
			p.Orbitals = resampled(c.Grid, p.Orbitals, l.Model.Grid)
			l.channels[i].start, l.channels[i].kept = resampled(c.Grid, w.states[i], l.Model.Grid), len(p.Occupations)
			if matrices[i] = p; !sameGrid {
				if matrices[i], err = inPairs(c.OrbitalChannel, p); err != nil {
					return err
				}
			}
		}
	}
	if l.output, err = l.system.NewState(ctx, matrices...); err != nil {
		return err
	}
	l.energy = l.system.EnergyAt(l.output)
	l.startFrom(l.output)
	l.warm = true
	if sameGrid { // the ions take their clouds along
		vec.Axpy(1, l.system.StartDensity(), l.density[:len(l.output.Density)])
		vec.Axpy(-1, w.from.StartDensity(), l.density[:len(l.output.Density)])
	}
	l.safeguard.keep(l.output, l.energy)
	l.exchange.restart(l.output)
	if x, isDense := l.exchange.(*denseExchange); isDense && sameGrid && w.learnt.exchange != nil && w.learnt.exchange.input.fit(x.input.parts) {
		x.input, x.mixer = w.learnt.exchange.input, w.learnt.exchange.mixer
		x.mixer.Shift()
	}
	step := Step{InnerResiduals: []float64{}, ProjectorResidual: firstResidual}
	l.recordEnergy(&step)
	if err := l.record(step); err != nil {
		return err
	}
	if err := l.updateExchange(ctx); err != nil {
		return err
	}
	// With exchange the last inner loops are short, and their secants mislead more than they help.
	if anderson, builtIn := l.densityMixer.(*mixing.Anderson); builtIn && l.Model.ExchangeFraction == 0 && sameGrid && w.from.Model.Functional == l.Model.Functional && w.learnt.mixer.History == anderson.History {
		w.learnt.mixer.Beta, w.learnt.mixer.Precondition = anderson.Beta, nil
		*anderson = w.learnt.mixer
		anderson.Shift()
	}
	return nil
}

// resampled returns orthonormal orbitals on a grid of another shape, at the same fractions of the cell.
func resampled(from *grid.Grid, orbitals hamiltonian.Block, shape []int) hamiltonian.Block {
	if slices.Equal(from.Shape, shape) {
		return orbitals
	}
	to := from.WithShape(shape)
	moved := dense.New(orbitals.Rows, to.Size)
	from.ResampleOrbitals(moved, to, orbitals)
	eigen.Orthonormalize(moved)
	return moved
}
