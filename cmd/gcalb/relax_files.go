package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
	"github.com/gcalb/gcalb/scf"
)

const movesName, trajectoryName, lastFrameName = "moves.json", "trajectory.xyz", "last.xyz"

// savedMoves is what --resume goes on from. Model describes the deck at its starting geometry.
type savedMoves struct {
	stamp
	Model []scf.Trait `json:"model"`
	relax.Path
}

// saveMoves writes the moves so far, unless the last one's SCF has failed.
func (s *session) saveMoves(r *relaxation) error {
	if !r.result.Converged {
		return nil
	}
	model := r.surface.resolved.Model
	return s.write(func() error {
		saved := savedMoves{newStamp(r.surface.deck.Title), scf.Fingerprint(model), r.path}
		for _, f := range []file{
			{movesName, func(w io.Writer) error { return output.JSON(w, saved) }},
			{trajectoryName, func(w io.Writer) error { return r.path.WriteXYZ(w, model, 0) }},
			{lastFrameName, func(w io.Writer) error { return r.path.WriteXYZ(w, model, r.path.Last().Move) }},
		} {
			if err := r.folder.Write(f.name, f.content); err != nil {
				return err
			}
		}
		s.saved.Store(true)
		return nil
	})
}

// readMoves takes up the moves that --resume asks for.
func (s *session) readMoves(r *relaxation) error {
	if r.folder == nil {
		return nil
	}
	path := r.folder.Path(movesName)
	data, err := os.ReadFile(path)
	switch {
	case !s.flags.resume:
		if err == nil {
			s.notify("Starting afresh: without --resume, %s will be replaced.", path)
		}
		return nil
	case errors.Is(err, fs.ErrNotExist):
		s.notify("There are no moves at %s yet: starting afresh.", path)
		return nil
	case err == nil:
		err = r.restore(data)
	}
	if err != nil {
		return savedState{path: path}.refusal(err)
	}
	s.saved.Store(true)
	s.notify("Resuming from %s after move %d.", path, r.path.Last().Move)
	return nil
}

func (r *relaxation) restore(data []byte) error {
	var saved savedMoves
	if err := json.Unmarshal(data, &saved); err != nil {
		return fmt.Errorf("it is damaged: %w", err)
	}
	model := r.surface.resolved.Model
	misshapen := func(vectors [][]float64) bool {
		return len(vectors) != len(model.Ions) || slices.ContainsFunc(vectors, func(v []float64) bool { return len(v) != len(model.Grid) })
	}
	switch {
	case len(saved.Moves) == 0:
		return errors.New("it holds no moves")
	case !slices.Equal(saved.Model, scf.Fingerprint(model)):
		return errors.New("it is of another model, grid or starting geometry")
	case !slices.Equal(saved.Fixed, r.path.Fixed):
		return errors.New("it has other ions fixed")
	}
	for i, m := range saved.Moves {
		if !m.Converged || misshapen(m.Positions) || misshapen(m.Forces) {
			return fmt.Errorf("it is damaged at move %d", i)
		}
		r.path.Add(m)
	}
	return nil
}
