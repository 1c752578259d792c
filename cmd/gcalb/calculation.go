package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

// calculation is a deck that is ready to solve: it fits in memory, its folder takes files, and its
// checkpoint is its own.
type calculation struct {
	deck *inputs.Deck
	// problem is the deck's, but on the checkpoint's grid if the deck leaves the grid open.
	problem, resolved scf.Problem
	// folder is nil without --out, and on ranks other than 0.
	folder *output.Folder
	state  savedState
}

// prepare makes every check that needs no work. The calculation's files go into the subfolder of
// --out, and it must leave room for some copies of its orbitals. All ranks must call it.
func (s *session) prepare(deck *inputs.Deck, problem scf.Problem, subfolder string, orbitalCopies float64) (*calculation, error) {
	c, memory := &calculation{deck: deck, problem: problem}, s.budget()
	resolve := func() (err error) {
		if c.resolved, err = scf.Resolve(c.problem); err != nil {
			return err
		}
		if report.HasMesh(c.resolved.Model) && (s.flags.orbitals || s.flags.kernel) {
			return refused(errors.New("--orbitals and --kernel write real functions, which k-points do not have: " +
				"put cell.repeat in place of cell.kpoints for the same state"))
		}
		return memory.admit(s.withFiles(needOf(c.resolved).plus(orbitalCopies*orbitalBytes(c.resolved), ""), c.resolved))
	}
	err := s.agree(resolve())
	if err != nil {
		return nil, err
	}
	if c.folder, err = s.openFolder(subfolder); err != nil {
		return nil, err
	}
	if c.state, err = s.readSavedState(c.folder, c.resolved.Model); err != nil {
		return nil, err
	}
	// The engine's choice of grid follows the solver settings, which are free to change on resuming.
	chosen, saved := c.resolved.Model.Grid, c.state.grid()
	regrid := c.problem.Model.Grid == nil && len(saved) == len(chosen) && !slices.Equal(saved, chosen) && slices.Min(saved) > 0
	if regrid {
		c.problem.Model = c.resolved.Model // a box that the engine chose stays as it is
		c.problem.Model.Grid = saved
		err = resolve()
	}
	if err == nil {
		err = c.state.check(c.resolved.Model)
	}
	if err := s.agree(err); err != nil {
		return nil, err
	}
	if regrid {
		s.warn(fmt.Sprintf("keeping the checkpoint's cell.grid, %v, where a fresh start would choose %v", saved, chosen))
	}
	s.saving.Store(c.folder != nil && c.resolved.Model.Interacting)
	return c, nil
}

// convergence returns the error of a result that did not converge.
func convergence(name string, result *scf.Result) error {
	if result.Converged {
		return nil
	}
	return &statusError{error: fmt.Errorf("%s did not converge: %s", name, result.Advice), status: statusNotConverged}
}
