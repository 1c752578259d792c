package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

// surface is a deck's energy as a function of its ions' positions, which are in the deck's own frame.
// The box, the grid and the elements are chosen once, as the energy would jump if they changed.
type surface struct {
	deck     *inputs.Deck
	resolved scf.Problem
	// shift leads from the deck's frame to an isolated box in which the atoms have been centred.
	shift   []float64
	options scf.Options
	solved  bool
}

// openSurface loads a deck and makes the checks that need no work. All ranks must call it.
func (s *session) openSurface(path string) (*surface, error) {
	deck, err := s.loadDeck(path)
	if err != nil {
		return nil, err
	}
	s.warn(warningsOf(deck)...)
	memory := s.budget()
	resolved, err := scf.Resolve(deck.Problem)
	switch {
	case err != nil:
	case len(deck.Sites) == 0:
		err = refused(errors.New("the deck has no nuclei or atoms to move"))
	default:
		err = memory.admit(needOf(resolved).plus(orbitalBytes(resolved), "")) // and the last geometry's orbitals
	}
	if err := s.agree(err); err != nil {
		return nil, err
	}
	f := &surface{deck: deck, resolved: resolved, shift: make([]float64, len(resolved.Model.Grid)), options: s.options("", nil, savedState{})}
	f.options.OnCheckpoint, f.options.WarmStart = nil, &scf.WarmStart{}
	if resolved.Model.Isolated {
		floats.SubTo(f.shift, resolved.Model.Ions[0].Position, deck.Sites[0].Position)
	}
	s.report.Heading(deck, resolved.Model, report.MethodName(resolved.Projector.Method))
	return f, nil
}

// solve starts from the state of the last call. Stability is tested if the geometry or the deck asks.
// All ranks must call it, with the same geometry.
func (f *surface) solve(ctx context.Context, g geometry) (*scf.Result, error) {
	problem := f.resolved
	problem.Model.Ions = slices.Clone(problem.Model.Ions)
	for i, position := range g.InCell {
		problem.Model.Ions[i].Position = position
	}
	if !g.TestStability && problem.SCF.Stability == "" {
		problem.SCF.Stability = scf.SkipStability
	}
	if f.solved {
		problem.SCF.Starts = 1
	}
	f.solved = true
	return scf.Solve(ctx, problem, f.options)
}

// inCell takes positions from the deck's frame into the cell.
func (f *surface) inCell(positions [][]float64) ([][]float64, error) {
	cell, axes := f.resolved.Model.Cell(), len(f.shift)
	lattice := mat.NewDense(axes, axes, nil)
	for axis := range axes {
		vector := cell.Vector(axis)
		lattice.SetCol(axis, vector[:axes])
	}
	placed := make([][]float64, len(positions))
	for i, position := range positions {
		placed[i] = floats.AddTo(make([]float64, axes), position, f.shift)
		var fractions mat.VecDense
		if err := fractions.SolveVec(lattice, mat.NewVecDense(axes, placed[i])); err != nil {
			return nil, err
		}
		for axis, fraction := range fractions.RawVector().Data {
			if !f.resolved.Model.Isolated {
				floats.AddScaled(placed[i], -math.Floor(fraction), mat.Col(nil, axis, lattice))
			} else if fraction < 0 || fraction > 1 {
				return nil, fmt.Errorf("ion %d, at %c = %.6g bohr, is outside the isolated cell, which runs from %.6g to %.6g; enlarge cell.lengths",
					i+1, "xyz"[axis], position[axis], 0-f.shift[axis], cell.Lengths[axis]-f.shift[axis])
			}
		}
	}
	return placed, nil
}

// geometry is rank 0's order to all ranks, so that none acts on its own rounding.
type geometry struct {
	// Positions is in the deck's frame, and InCell in the engine's. Both are nil if there is no more to do.
	Positions, InCell [][]float64
	TestStability     bool
	// Repeat marks the last geometry, solved once more.
	Repeat bool
}

// announce gives every rank the geometry that rank 0 chooses. All ranks must call it.
func (s *session) announce(f *surface, choose func() (geometry, error)) (g geometry, err error) {
	var encoded []byte
	if s.leads() {
		g, err = choose()
		if err == nil && g.Positions != nil {
			g.InCell, err = f.inCell(g.Positions)
		}
		if err == nil {
			encoded, err = json.Marshal(g)
		}
	}
	if err := s.agree(err); err != nil {
		return g, err
	}
	err = json.Unmarshal(s.world.Broadcast(encoded), &g)
	return g, err
}

func moveOf(g geometry, result *scf.Result) relax.Move {
	m := relax.Move{Energy: result.Energy.Total, Converged: result.Converged, Positions: g.Positions, Forces: result.Forces}
	for _, step := range result.History() {
		m.InnerSteps += step.InnerSteps
	}
	return m
}
