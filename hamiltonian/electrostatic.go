package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// electrostatic is the term E = ½ ∬ (ρ + m) K (ρ + m), with m the negative Gaussian nuclear charge.
// It leaves out the zero mode.
type electrostatic struct {
	ions        []Ion
	nuclear     []float64 // m
	interaction *interaction
}

func newElectrostatic(g *Grid, m Model, kernel *interaction) electrostatic {
	t := electrostatic{ions: m.Ions, nuclear: make([]float64, g.Size), interaction: kernel}
	for _, ion := range m.Ions {
		if !ion.isPoint() {
			ion.charge(1).addTo(g, t.nuclear)
		}
	}
	return t
}

// charge returns the ion's part of m, widened by the given factor.
func (ion Ion) charge(widening float64) gaussian {
	sigma := widening * ion.Sigma
	height := -ion.Charge / math.Pow(2*math.Pi*sigma*sigma, float64(len(ion.Position))/2)
	return gaussian{center: ion.Position, sigma: sigma, terms: polynomial{{coefficient: height}}, bandLimited: ion.Pseudopotential != nil}
}

func (electrostatic) Name() string { return "electrostatic" }

// charge returns ρ + m.
func (t electrostatic) charge(state *State) []float64 {
	charge := make([]float64, state.Grid.Size)
	vec.Combine(charge, 1, state.Density, 1, t.nuclear)
	return charge
}

func (t electrostatic) potential(state *State) []float64 {
	return state.once(t.Name(), func() []float64 { return t.interaction.potential(t.charge(state)) })
}

func (t electrostatic) Energy(state *State) float64 {
	potential := t.potential(state)
	return (vec.Dot(potential, state.Density) + vec.Dot(potential, t.nuclear)) * state.Grid.Weight / 2
}

func (t electrostatic) AddTo(h *Operator, state *State) { vec.Axpy(1, t.potential(state), h.Local) }

func (t electrostatic) AddForces(forces [][]float64, state *State) {
	potential := t.potential(state)
	parallel.For(len(t.ions), func(i int) {
		if !t.ions[i].isPoint() {
			t.ions[i].charge(1).addForce(state.Grid, forces[i], state.Grid.Weight, potential)
		}
	})
}
