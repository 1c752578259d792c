package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

const (
	// defaultMaxForce, in hartree per bohr, leaves a single bond within 1e-3 bohr of its length.
	defaultMaxForce = 2e-4
	defaultMaxMoves = 100
)

// relaxation is the state of the relax command. Only rank 0's path counts.
type relaxation struct {
	maxForce float64
	maxMoves int

	surface *surface
	folder  *output.Folder
	path    relax.Path
	// result is that of the last move, and tested says that its stability has had its test.
	result *scf.Result
	tested bool
}

// relaxRecord is the JSON form of a relaxation: the last result, and the way there.
type relaxRecord struct {
	record
	// Converged covers the forces as well as the last SCF.
	Converged bool        `json:"converged"`
	Positions [][]float64 `json:"positions"`
	relax.Path
}

func (s *session) relaxCommand() *cobra.Command {
	var r relaxation
	command := &cobra.Command{
		Use:   "relax DECK",
		Short: "Move the nuclei and atoms to a minimum of the energy",
		Long: `Move the nuclei and atoms to the nearest minimum of the energy, in a fixed cell.
nuclei.fixed, atoms.fixed and an XYZ file's move_mask keep some in place.`,
		Example: `  gcalb relax water.toml --out water
  gcalb relax water.toml --out water --resume --max-force 1e-5`,
		RunE: func(command *cobra.Command, args []string) error { return s.relax(command.Context(), args[0], &r) },
	}
	command.Flags().Float64Var(&r.maxForce, "max-force", defaultMaxForce, "end at forces below `F` hartree/bohr")
	command.Flags().IntVar(&r.maxMoves, "max-moves", defaultMaxMoves, "give up after `N` moves")
	s.addDeckFlags(command)
	s.addMethodFlag(command)
	s.addOutFlag(command)
	s.addFiguresFlag(command)
	command.Flags().BoolVar(&s.flags.resume, "resume", false, "go on from the last move in the --out folder")
	return command
}

func (s *session) relax(ctx context.Context, path string, r *relaxation) (err error) {
	if err := s.agree(r.checkFlags()); err != nil {
		return err
	}
	if r.surface, err = s.openSurface(path); err != nil {
		return err
	}
	for _, site := range r.surface.deck.Sites {
		r.path.Fixed = append(r.path.Fixed, site.Fixed)
	}
	if r.folder, err = s.openFolder(""); err != nil {
		return err
	}
	if err := s.agree(s.readMoves(r)); err != nil {
		return err
	}
	if err := s.descend(ctx, r); err != nil {
		return err
	}

	deck, result, verdict := r.surface.deck, r.result, r.verdict()
	record := relaxRecord{newRecord(deck, result), verdict == nil, r.path.Last().Positions, r.path}
	atStart := result.Problem
	atStart.Model = r.surface.resolved.Model
	record.setup = newSetup(deck, atStart)
	s.report.Positions(record.Positions)
	s.report.Result(result)
	s.report.Choices(deck.Settings(atStart))
	s.warn(result.Warnings...)
	printed := s.printJSON(record)
	saved := s.write(func() error {
		return s.save(r.folder, record, append(s.figureFiles(deck.Title, figure.Fields(result)), s.resultFiles(deck.Title, result, hamiltonian.Block{})...))
	})
	if !s.leads() {
		verdict = nil
	}
	return s.conclude(errors.Join(printed, saved), verdict)
}

func (r *relaxation) checkFlags() error {
	switch {
	case !(r.maxForce > 0) || math.IsInf(r.maxForce, 0):
		return refused(fmt.Errorf("--max-force must be a positive number, not %v", r.maxForce))
	case r.maxMoves < 0:
		return refused(fmt.Errorf("--max-moves must be 0 or more, not %d", r.maxMoves))
	}
	return nil
}

// descend makes the moves, and prints and saves each. All ranks must call it.
func (s *session) descend(ctx context.Context, r *relaxation) error {
	printMove := s.report.Moves()
	for _, m := range r.path.Moves {
		printMove(m)
	}
	for {
		g, err := s.announce(r.surface, func() (geometry, error) { return r.next(), nil })
		if err != nil || g.Positions == nil {
			return err
		}
		if r.result, err = r.surface.solve(ctx, g); err != nil {
			return err
		}
		r.tested = g.TestStability || r.surface.resolved.SCF.Stability != ""
		if r.add(moveOf(g, r.result), g.Repeat) {
			printMove(r.path.Last())
		}
		if err := s.agree(s.saveMoves(r)); err != nil {
			return err
		}
	}
}

// next chooses the geometry to solve. The last one is solved once more, with a test of stability.
func (r *relaxation) next() geometry {
	if len(r.path.Moves) == 0 {
		var start geometry
		for _, site := range r.surface.deck.Sites {
			start.Positions = append(start.Positions, site.Position)
		}
		return start
	}
	last := r.path.Last()
	settled := last.MaxForce <= r.maxForce
	switch {
	case !last.Converged:
		return geometry{}
	case r.result == nil, settled && !r.tested:
		return geometry{Positions: last.Positions, TestStability: settled, Repeat: true}
	case settled, last.Move >= r.maxMoves:
		return geometry{}
	}
	return geometry{Positions: r.path.Next()}
}

// add records a solved geometry, and reports whether it is a new row. A repeat of the last geometry
// takes that row's place, unless it shows that the electrons have found another state.
func (r *relaxation) add(m relax.Move, repeat bool) (isNew bool) {
	// sameState, in hartree, is above an SCF's error and below what a change of state gains.
	const sameState = 1e-5
	isNew = true
	if repeat && len(r.path.Moves) > 0 { // on resuming, only rank 0 has read the moves
		last := r.path.Last()
		if m.Converged && math.Abs(m.Energy-last.Energy) < sameState {
			m.InnerSteps += last.InnerSteps
			r.path.Moves, isNew = r.path.Moves[:last.Move], false
		}
	}
	r.path.Add(m)
	return isNew
}

func (r *relaxation) verdict() error {
	last := r.path.Last()
	if !last.Converged || last.MaxForce <= r.maxForce {
		return convergence(fmt.Sprintf("the SCF of move %d", last.Move), r.result)
	}
	return &statusError{status: statusNotConverged, error: fmt.Errorf(
		"the relaxation did not converge: at move %d a force of %.2e hartree/bohr is left, above %g; "+
			"raise --max-moves or, if the forces have stopped falling, refine the grid and tighten scf.tolerance",
		last.Move, last.MaxForce, r.maxForce)}
}
