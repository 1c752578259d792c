package projector

import (
	"context"
	"errors"
	"fmt"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/projector/internal/dg"
	"github.com/gcalb/gcalb/projector/internal/wannier"
)

// ErrNotLocal is wrapped by the error with which the local solver gives up on a system whose
// states are not local, such as a metal.
var ErrNotLocal = errors.New("the states are not local")

const (
	// tailShare times the accuracy is the weight that an orbital may have on its rim and beyond. The
	// part beyond is several times less, and costs about the band's width in energy.
	tailShare = 1
	// roughTail is that weight for states that only start an SCF.
	roughTail = 1e-3
	// leastGapShare is the narrowest gap of use, relative to the occupied levels' spread. Orbitals
	// then span hundreds of wavelengths.
	leastGapShare = 0.02
	// maxFits bounds how often the supports grow in one solve, each time by an element.
	maxFits = 60
)

// localizer solves in a basis by finding local orbitals that span the lowest states.
type localizer struct {
	settings Settings
	tiles    *patch.Tiles
	// matrix is the last one made. It lends its terms to the next in the same basis.
	matrix *dg.Matrix
}

func (l *localizer) solve(ctx context.Context, h *hamiltonian.Operator, t task, space trialSpace, start *Spectrum) (*Spectrum, error) {
	if space.basis.Size() < t.states {
		return nil, tooFewFunctions(space.basis.Size(), t.states)
	}
	if l.tiles == nil {
		l.tiles = patch.NewTiles(h.Grid.Shape, l.settings.Elements)
	}
	t.report("DG matrix", 0)
	if l.matrix != nil && l.matrix.Basis() != space.basis {
		l.matrix = nil
	}
	var err error
	if l.matrix, err = space.basis.Discretize(ctx, h, l.matrix); err != nil {
		return nil, err
	}
	t.report("local orbitals", 0)
	var orbitals *wannier.Orbitals
	if start != nil {
		orbitals = start.local.Orbitals
	} else {
		orbitals, err = l.start(ctx, h, t, space)
	}
	if err == nil {
		err = l.converge(ctx, orbitals, t)
	}
	if errors.Is(err, wannier.ErrNoGap) || errors.Is(err, wannier.ErrGapClosed) {
		return nil, fmt.Errorf("%w: %w", ErrNotLocal, err)
	}
	if err != nil {
		return nil, err
	}
	return newLocalSpectrum(ctx, h, space.basis, orbitals, l.tiles)
}

func (l *localizer) start(ctx context.Context, h *hamiltonian.Operator, t task, space trialSpace) (*wannier.Orbitals, error) {
	spread := max(space.levels.Cutoff-space.levels.Lowest, fermiEnergy(h, t.states))
	return wannier.Start(ctx, l.matrix, wannier.Beginning{
		States: t.states, Tiles: l.tiles, Levels: space.levels, LeastGap: leastGapShare * spread, Seed: *l.settings.Seed,
		Admit: func(support float64) error { return t.admit(support / float64(space.basis.Count)) },
	})
}

// converge refines the orbitals, and lets their supports grow until their tails fit.
func (l *localizer) converge(ctx context.Context, orbitals *wannier.Orbitals, t task) error {
	tail := tailShare * l.settings.Accuracy
	if t.rough {
		tail = max(tail, roughTail)
	}
	for range maxFits {
		if err := orbitals.Refine(ctx, l.matrix, t.stateError); err != nil {
			return err
		}
		pattern := orbitals.Functions.Pattern
		orbitals.Fit(l.tiles, tail)
		if orbitals.Functions.Pattern == pattern {
			return nil
		}
		if err := t.admit(coverage(orbitals.Functions)); err != nil {
			return err
		}
	}
	return fmt.Errorf("%w: the orbitals keep spreading", ErrNotLocal)
}

// coverage returns the mean fraction of the cell that a function lives on.
func coverage(s patch.Set) float64 {
	return float64(s.Entries) / float64(s.Count()) / float64(len(s.Parts))
}
