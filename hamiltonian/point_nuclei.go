package hamiltonian

import (
	"slices"

	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// pointWidth, in bohr, is the σ of a Gaussian that no grid can tell from a point.
const pointWidth = 1e-9

// pointNuclei is the term E = ∫ V(ρ + m) + ½ Σ' ZᵢZⱼ K(Rᵢ - Rⱼ), where V = -Σ Z K(x - R) is the
// potential of the nuclei that have no width. The grid holds V's planewaves, so V does not alias.
type pointNuclei struct {
	ions      []Ion
	gaussians electrostatic
	potential []float64
	// mutual is the nuclei's energy among themselves, and mutualForces its forces.
	mutual       float64
	mutualForces [][]float64
}

func (ion Ion) isPoint() bool { return ion.Sigma == 0 }

// spike returns a point's charge as the planewaves of a grid.
func (ion Ion) spike() gaussian {
	ion.Sigma = pointWidth
	spike := ion.charge(1)
	spike.bandLimited = true
	return spike
}

func newPointNuclei(g *Grid, m Model, gaussians electrostatic) pointNuclei {
	t := pointNuclei{ions: slices.Clone(m.Ions), gaussians: gaussians, potential: make([]float64, g.Size)}
	x := gaussians.interaction
	near := make([]float64, x.work.Size)
	for i, ion := range t.ions {
		if !ion.isPoint() {
			t.ions[i].Charge = 0 // for the mutual energy
			continue
		}
		ion.spike().addTo(x.work, near)
		t.eachOffset(ion, x.far, func(point int, value float64, _ []float64) { t.potential[point] -= ion.Charge * value })
	}
	x.work.Convolve(near, x.work.Symbol(x.near))
	x.addCropped(t.potential, near)
	t.mutual, t.mutualForces = mutualEnergy(g.Cell, m.Kernel, t.ions)
	return t
}

// eachOffset visits the grid's points with their offset from an ion, and a function of that distance.
func (t pointNuclei) eachOffset(ion Ion, f gaussianSum, visit func(point int, value float64, offset []float64)) {
	if f == nil {
		return
	}
	g := t.gaussians.interaction.grid
	farthest := floats.Sum(g.Lengths) + floats.Norm(ion.Position, 2)
	at := f.forMany(g.Size, t.gaussians.interaction.scale, farthest*farthest)
	for point := range g.Size {
		offset := g.Position(point)
		floats.Sub(offset, ion.Position)
		visit(point, at(floats.Dot(offset, offset)), offset)
	}
}

func (pointNuclei) Name() string { return "point nuclei" }

func (t pointNuclei) Energy(state *State) float64 {
	return t.mutual + vec.Dot(t.potential, t.gaussians.charge(state))*state.Grid.Weight
}

func (t pointNuclei) AddTo(h *Operator, _ *State) { vec.Axpy(1, t.potential, h.Local) }

func (t pointNuclei) AddForces(forces [][]float64, state *State) {
	x, charge, weight := t.gaussians.interaction, t.gaussians.charge(state), state.Grid.Weight
	near := make([]float64, x.work.Size)
	x.pad(near, charge)
	x.work.Convolve(near, x.work.Symbol(x.near))
	for i, ion := range t.gaussians.ions {
		if !ion.isPoint() {
			ion.charge(1).addForce(state.Grid, forces[i], weight, t.potential)
			continue
		}
		floats.Add(forces[i], t.mutualForces[i])
		ion.spike().addForce(x.work, forces[i], weight, near)
		t.eachOffset(ion, x.far.push(), func(point int, push float64, offset []float64) {
			floats.AddScaled(forces[i], ion.Charge*weight*charge[point]*push, offset)
		})
	}
}
