package scf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/patch"
)

// The reasons to refuse a checkpoint. Errors from Check and ReadCheckpoint wrap one of them.
var (
	ErrDamagedCheckpoint = errors.New("the checkpoint is damaged")
	ErrCheckpointFormat  = errors.New("the checkpoint has another format")
	ErrOtherModel        = errors.New("the checkpoint belongs to another model")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamagedCheckpoint, fmt.Sprintf(format, args...))
}

// Check reports why a calculation of the resolved model cannot go on from c, or returns nil.
func (c *Checkpoint) Check(resolved hamiltonian.Model) error {
	if differences := differences(c.Model, Fingerprint(resolved)); len(differences) > 0 {
		return fmt.Errorf("%w: %s", ErrOtherModel, strings.Join(differences, "; "))
	}
	points := 1
	for _, n := range resolved.Grid {
		points *= n
	}
	described := resolved.Channels()
	switch channels := c.savedChannels(); {
	case len(c.Density) != points:
		return damaged("its density has %d values for %d grid points", len(c.Density), points)
	case !finite(c.Density):
		return damaged("its density is not finite")
	case len(channels) != len(described) && len(channels)+len(c.History) > 0:
		return damaged("it has orbitals for %d of %d channels", len(channels), len(described))
	}
	for i, channel := range c.savedChannels() {
		if err := c.checkChannel(channel, resolved, described[i]); err != nil {
			return err
		}
	}
	for i, step := range c.History {
		if step.Outer != i {
			return damaged("its history has step %d in the place of step %d", step.Outer, i)
		}
	}
	return nil
}

func (c *Checkpoint) checkChannel(s savedChannel, m hamiltonian.Model, of hamiltonian.OrbitalChannel) error {
	orbitals, points, states := s.orbitals, of.Components()*len(c.Density), of.States
	if slices.ContainsFunc(s.occupations, func(f float64) bool { return !(f >= 0 && f <= 1) }) {
		return damaged("an occupation lies outside [0, 1]")
	}
	for i := range orbitals.Rows {
		if !finite(orbitals.Row(i)) {
			return damaged("orbital %d is not finite", i+1)
		}
	}
	switch {
	case len(c.History) > 0 && len(s.occupations) < states:
		return damaged("it has too few orbitals for %d states", states)
	case c.tiles == nil && (orbitals.Rows != len(s.occupations) || orbitals.Rows > points || orbitals.Rows%of.Components() != 0):
		return damaged("it has %d orbitals and %d occupations", orbitals.Rows, len(s.occupations))
	case c.tiles == nil && orbitals.Cols != points:
		return damaged("its orbitals have %d values for %d grid points", orbitals.Cols, points)
	case c.tiles == nil:
		return nil
	case len(s.occupations) != states || !slices.EqualFunc(c.tiles, m.Grid, func(count, n int) bool { return count >= 1 && count <= n }):
		return damaged("it has %d local orbitals on %v tiles", len(s.occupations), c.tiles)
	}
	_, err := s.localOrbitals(patch.NewTiles(m.Grid, c.tiles))
	return err
}

// differences describes each trait that the saved and the present model do not share.
func differences(saved, present []Trait) []string {
	var found []string
	for _, trait := range present {
		i := slices.IndexFunc(saved, func(t Trait) bool { return t.Name == trait.Name })
		if i < 0 {
			found = append(found, trait.Name+" was not recorded")
		} else if saved[i].Value != trait.Value {
			found = append(found, fmt.Sprintf("%s was %s and is now %s", trait.Name, saved[i].Value, trait.Value))
		}
	}
	for _, trait := range saved {
		if !slices.ContainsFunc(present, func(t Trait) bool { return t.Name == trait.Name }) {
			found = append(found, fmt.Sprintf("%s was %s and is now absent", trait.Name, trait.Value))
		}
	}
	return found
}

func finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// History returns the steps from step 0, as a Checkpoint holds them. A linear model has none.
func (r *Result) History() []Step {
	if r.Start == nil {
		return nil
	}
	return append([]Step{*r.Start}, r.SCF...)
}
