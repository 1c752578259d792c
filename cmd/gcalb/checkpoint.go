package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

const checkpointName = "checkpoint.bin"

// savedState is the checkpoint that a calculation starts from. Its Checkpoint is nil for a fresh start.
type savedState struct {
	*scf.Checkpoint
	path string
}

// readSavedState returns, on every rank, the checkpoint that --resume asks for.
func (s *session) readSavedState(folder *output.Folder, model hamiltonian.Model) (state savedState, err error) {
	if folder != nil {
		state.path = folder.Path(checkpointName)
		state.Checkpoint, err = s.findCheckpoint(state.path, model)
	}
	if err = s.agree(state.refusal(err)); err != nil || s.world.Size() == 1 {
		return state, err
	}
	var encoded bytes.Buffer
	if state.Checkpoint != nil {
		err = state.Write(&encoded)
	}
	if data := s.world.Broadcast(encoded.Bytes()); len(data) > 0 && !s.leads() {
		state.Checkpoint, err = scf.ReadCheckpoint(bytes.NewReader(data), int64(len(data)))
	}
	return state, s.agree(err)
}

func (s *session) findCheckpoint(path string, model hamiltonian.Model) (*scf.Checkpoint, error) {
	info, err := os.Stat(path)
	switch {
	case !s.flags.resume:
		if err == nil && model.Interacting {
			s.notify("Starting afresh: without --resume, %s will be replaced.", path)
		}
		return nil, nil
	case errors.Is(err, fs.ErrNotExist) && !model.Interacting:
		s.notify("A linear model has no checkpoint: running it from the start.")
		return nil, nil
	case errors.Is(err, fs.ErrNotExist):
		s.notify("There is no checkpoint at %s yet: starting afresh.", path)
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return scf.ReadCheckpoint(file, info.Size())
}

func (state savedState) refusal(cause error) error {
	if cause == nil {
		return nil
	}
	return refused(fmt.Errorf("cannot resume from %s: %w\nThe file is left as it is. Use another folder, or drop --resume to replace it",
		state.path, cause))
}

// grid returns the grid that the state is on, or nil.
func (state savedState) grid() []int {
	if state.Checkpoint == nil {
		return nil
	}
	var grid []int
	i := slices.IndexFunc(state.Model, func(trait scf.Trait) bool { return trait.Name == "cell.grid" })
	if i < 0 || json.Unmarshal([]byte(state.Model[i].Value), &grid) != nil {
		return nil
	}
	return grid
}

// check refuses a state that is not of the resolved model.
func (state savedState) check(resolved hamiltonian.Model) error {
	if state.Checkpoint == nil {
		return nil
	}
	return state.refusal(state.Check(resolved))
}

// options connects a calculation to the progress bar and to its checkpoints. The prefix goes before
// the name of each stage. All ranks must call it.
func (s *session) options(prefix string, folder *output.Folder, state savedState) scf.Options {
	memory := s.budget()
	options := scf.Options{
		Resume: state.Checkpoint, AllLevels: s.flags.levels, OnNotice: func(notice string) { s.notify("%s%s", prefix, notice) },
		CheckMemory: func(bytes float64, keys []string) error { return memory.admit(need{bytes, keys}) },
	}
	if state.Checkpoint != nil {
		s.saved.Store(true)
		if steps := len(state.History); steps > 0 {
			s.notify("Resuming from %s after outer step %d.", state.path, steps-1)
		} else {
			s.notify("Resuming from %s within outer step 0.", state.path)
		}
	}
	if s.meter != nil {
		options.OnProgress = func(stage string, fraction float64) { s.meter.Update(prefix+stage, fraction) }
	}
	if s.flags.out != "" { // on every rank, as all take part in gathering the state
		options.OnCheckpoint = func(checkpoint *scf.Checkpoint) error {
			return s.write(func() error {
				err := folder.Write(checkpointName, checkpoint.Write)
				if err == nil {
					s.saved.Store(true)
				}
				return err
			})
		}
	}
	return options
}
