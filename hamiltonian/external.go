package hamiltonian

import (
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// external is the term E = ∫ Vρ, where V holds the wells, the table, the field and the atoms' short-range local part.
type external struct {
	potential []float64
	ions      []Ion
}

func newExternal(g *Grid, m Model) external {
	t := external{make([]float64, g.Size), m.Ions}
	copy(t.potential, m.Potential)
	for i := 0; m.Field != nil && i < g.Size; i++ {
		t.potential[i] += m.Field.At(g.Position(i))
	}
	for _, well := range m.Wells {
		gaussian{center: well.Position, sigma: well.Sigma, terms: polynomial{{coefficient: well.Depth}}}.addTo(g, t.potential)
	}
	for _, ion := range m.Ions {
		if ion.Pseudopotential != nil {
			ion.shortRange().addTo(g, t.potential)
		}
	}
	return t
}

func (external) Name() string { return "external" }

func (t external) Energy(state *State) float64 {
	return vec.Dot(t.potential, state.Density) * state.Grid.Weight
}

func (t external) AddTo(h *Operator, _ *State) { vec.Axpy(1, t.potential, h.Local) }

func (t external) AddForces(forces [][]float64, state *State) {
	parallel.For(len(t.ions), func(i int) {
		if ion := t.ions[i]; ion.Pseudopotential != nil {
			ion.shortRange().addForce(state.Grid, forces[i], state.Grid.Weight, state.Density)
		}
	})
}
