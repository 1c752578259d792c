package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// pointIons is what the energy gains when the ions meet each other as points: their mutual energy, less the
// ½ ∬ m K m that the electrostatic term has from the part of their Gaussians that the grid holds.
// It does not depend on the electrons' state.
type pointIons struct {
	ions   []Ion
	energy float64
	// ewaldForces are those between the points, and potential is K*m without the zero mode.
	ewaldForces [][]float64
	potential   []float64
}

func newPointIons(g *Grid, m Model, gaussians electrostatic) pointIons {
	t := pointIons{ions: m.Ions, potential: gaussians.interaction.potential(gaussians.nuclear)}
	t.energy, t.ewaldForces = mutualEnergy(g.Cell, m.Kernel, m.Ions)
	t.energy -= vec.Dot(t.potential, gaussians.nuclear) * g.Weight / 2
	if m.Isolated {
		return t
	}
	for _, ion := range m.Ions {
		// The electrons feel the mean of a Gaussian's potential less a point's, which K*m lacks.
		t.energy += m.Electrons() * 2 * math.Pi * ion.Charge * ion.Sigma * ion.Sigma / g.Volume
	}
	return t
}

func (pointIons) Name() string { return "point ions" }

func (t pointIons) Energy(*State) float64 { return t.energy }

func (pointIons) AddTo(*Operator, *State) {}

func (t pointIons) AddForces(forces [][]float64, state *State) {
	parallel.For(len(t.ions), func(i int) {
		floats.Add(forces[i], t.ewaldForces[i])
		t.ions[i].charge(1).addForce(state.Grid, forces[i], -state.Grid.Weight, t.potential)
	})
}
