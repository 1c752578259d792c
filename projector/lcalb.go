package projector

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/projector/internal/dg"
	"gonum.org/v1/gonum/floats"
)

const (
	// extendedWidth is an extended element's side in elements: its own and a neighbour's on each end.
	extendedWidth = 3
	// sourceMargin makes the states that a basis is cut from two digits better than the answer.
	sourceMargin = 100
)

// lcalb builds the locally constructed adaptive local basis: on each element, the lowest
// eigenfunctions of a periodic planewave problem on the element and its neighbours.
type lcalb struct {
	settings Settings
	mesh     *dg.Mesh
	sizer    *sizer
	size     int
}

func (l *lcalb) build(ctx context.Context, h *hamiltonian.Operator, t task, _ previousStep) (*builtBasis, error) {
	return l.rebuild(ctx, h, t)
}

func (l *lcalb) rebuild(ctx context.Context, h *hamiltonian.Operator, t task) (*builtBasis, error) {
	fractions, shape := slices.Repeat([]float64{1}, h.Grid.Dimensions()), slices.Clone(h.Grid.Shape)
	for axis, elements := range l.mesh.Elements {
		if elements > extendedWidth { // with fewer, the extended element is the whole axis
			fractions[axis] = extendedWidth / float64(elements)
			shape[axis] = (extendedWidth*shape[axis] + elements - 1) / elements
		}
	}
	extended := grid.New(h.Grid.Stretched(fractions), shape)
	l.size = max(l.size, l.settings.StartingSize(t.states))
	if l.sizer.fixed == 0 {
		l.size = max(l.size, int(float64(t.states)*extended.Volume/h.Grid.Volume)+countMargin)
	}
	l.size = min(l.size, extended.Size, l.mesh.Nodes)

	// Per element: the lowest level, the LOBPCG steps, and whether they ran out.
	outcomes, errs := dense.New(3, l.mesh.Count), make([]error, l.mesh.Count)
	basis, err := l.mesh.NewBasis(ctx, func(visit dg.Visit) {
		l.mesh.EachOwned(func(e int) {
			functions, s, steps, err := l.localStates(ctx, h, extended, e, t)
			errs[e] = err
			if err != nil {
				functions = dense.New(1, l.mesh.Nodes)
			} else {
				outcomes.Set(0, e, s.Values[0])
				outcomes.Set(1, e, float64(steps))
				if s.stop != converged {
					outcomes.Set(2, e, 1)
				}
			}
			visit(e, functions)
		})
	}, func(_ int, singular []float64) int { return aboveNoise(singular) })
	if err != nil {
		return nil, err
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	comm.From(ctx).Sum(outcomes.Data)
	lowest := slices.Min(outcomes.Row(0))
	c := &builtBasis{settings: l.settings, iterations: floats.Sum(outcomes.Row(1))}
	c.basis, c.levels = basis, eigen.Interval{Lowest: lowest, Cutoff: lowest + fermiEnergy(h, t.states)}
	if floats.Sum(outcomes.Row(2)) > 0 {
		c.stop = localEigensolverLimit
	}
	return c, nil
}

// localStates solves on the extended element around an element, and restricts the states to it.
func (l *lcalb) localStates(ctx context.Context, h *hamiltonian.Operator, extended *grid.Grid, element int, t task) (dense.Matrix, *Spectrum, int, error) {
	corner, nodes := l.mesh.Box(element)
	points, inside := make([][]float64, len(corner)), make([][]float64, len(corner))
	for axis, length := range extended.Lengths {
		origin := 0.0
		if length < h.Grid.Lengths[axis] {
			origin = corner[axis] - length/extendedWidth
		}
		for i := range extended.Shape[axis] {
			points[axis] = append(points[axis], origin+float64(i)*length/float64(extended.Shape[axis]))
		}
		for _, x := range nodes[axis] {
			inside[axis] = append(inside[axis], corner[axis]+x-origin)
		}
	}
	potential := h.Grid.Evaluate(dense.Wrap(1, h.Grid.Size, h.Local), points).Row(0)
	// The SVD magnifies the states' errors, and an SCF needs them to repeat from step to step.
	solver := planewave{settings: Settings{Accuracy: l.settings.Accuracy / sourceMargin, Seed: l.settings.Seed}}
	if t.mode == scfStep {
		solver.settings.Accuracy = math.Min(solver.settings.Accuracy, t.stateError*t.stateError)
	}
	s, err := solver.lowest(ctx, hamiltonian.NewOperator(extended, h.Kinetic, potential), task{}, l.size)
	if err != nil {
		return dense.Matrix{}, nil, 0, err
	}
	functions := extended.Evaluate(s.vectors.Slice(0, l.size), inside)
	l.mesh.Weigh(functions)
	t.report("local eigenproblems", float64(element)/float64(l.mesh.Count))
	return functions, s, solver.steps, nil
}

// revise adds functions: local eigenfunctions come in no order of importance that could be cut.
func (l *lcalb) revise(_ context.Context, _ *Spectrum, _ task, excess float64) bool {
	again := l.sizer.tighten(excess)
	if again {
		l.size += l.size / 2
	}
	return again
}
