package projector

import (
	"context"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

func ringMesh(h *hamiltonian.Operator, s Settings) *dg.Mesh {
	return dg.NewMesh(h.Grid, s.Elements, s.LGLPoints, s.Accuracy, comm.Single{})
}

// misled is GC-ALB with a wrong first estimate of the window.
type misled struct {
	*gcalb
	estimate window
}

func (m misled) build(ctx context.Context, h *hamiltonian.Operator, t task, _ previousStep) (*builtBasis, error) {
	m.window, m.leakScale, m.capacity = m.estimate, 1, m.settings.StartingSize(t.states)
	return m.rebuild(ctx, h, t)
}

func TestMissedStatesAreRecovered(t *testing.T) {
	h, settings := wells(8), resolved(t, Settings{})
	levels, _ := denseStates(t, h)
	builder := newBuilder(settings, ringMesh(h, settings)).(*gcalb)
	solver := newGalerkin(settings)
	// The window ends with the first band, and eight states reach through the second.
	solver.builder = misled{builder, window{lowest: levels[0], low: levels[0], high: levels[3], edgeLimit: levels[3], states: 8}}
	checkLevels(t, solve(t, solver, h, Request{States: 8}), levels[:8])
	if !builder.widened {
		t.Error("the window was never widened")
	}
}

// A basis cut from a few high states has Ritz pairs all over the spectrum that belong to no state.
func TestSpuriousPairsAreRemoved(t *testing.T) {
	h, settings := wells(4), resolved(t, Settings{})
	levels, states := denseStates(t, h)
	const from, to = 21, 25
	mesh, samples := ringMesh(h, settings), states.Slice(from, to).Clone()
	basis, err := mesh.NewBasis(t.Context(), func(visit dg.Visit) { mesh.Scatter(t.Context(), samples, visit) },
		func(_ int, singular []float64) int { return len(singular) })
	if err != nil {
		t.Fatal(err)
	}
	space := trialSpace{basis: basis, levels: eigen.Interval{Lowest: levels[0], Cutoff: levels[to-1]}, samples: to - from}
	solver := diagonalizer{accuracy: settings.Accuracy}
	all, err := solver.solve(t.Context(), h, task{states: basis.Size()}, space, nil)
	if err != nil {
		t.Fatal(err)
	}
	inWindow := task{window: []float64{levels[0], levels[to+6]}}
	if pairs := all.inWindow(inWindow).Wanted; pairs <= to-from {
		t.Fatalf("the window holds %d pairs, so none is spurious", pairs)
	}
	s, err := solver.solve(t.Context(), h, inWindow, space, nil)
	if err != nil {
		t.Fatal(err)
	}
	checkLevels(t, s, levels[from:to])
}
