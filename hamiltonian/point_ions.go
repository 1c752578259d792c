package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// pointIons is what the energy gains when the nuclei count as points: the pairs' erfc overlap less
// each Gaussian's self-energy. It does not depend on the electrons.
type pointIons struct {
	energy float64
	forces [][]float64
}

func newPointIons(cell Cell, ions []Ion, netCharge float64) pointIons {
	var t pointIons
	offset := make([]float64, 3)
	for _, a := range ions {
		force := make([]float64, 3)
		t.energy -= a.Charge * a.Charge / (2 * math.Sqrt(math.Pi) * a.Sigma)
		// A charged cell's background feels the difference between a point and a Gaussian.
		t.energy += netCharge * 2 * math.Pi * a.Charge * a.Sigma * a.Sigma / cell.Volume
		for _, b := range ions {
			width := math.Sqrt2 * math.Hypot(a.Sigma, b.Sigma)
			floats.SubTo(offset, a.Position, b.Position)
			cell.EachImage(offset, 6.2*width, func(image [3]float64, r float64) {
				pair := a.Charge * b.Charge * math.Erfc(r/width) / r
				t.energy += pair / 2
				push := pair + a.Charge*b.Charge*2/(math.Sqrt(math.Pi)*width)*math.Exp(-r*r/(width*width))
				vec.Axpy(push/(r*r), image[:], force)
			})
		}
		t.forces = append(t.forces, force)
	}
	return t
}

func (pointIons) Name() string { return "point ions" }

func (t pointIons) Energy(*State) float64 { return t.energy }

func (pointIons) AddTo(*Operator, *State) {}

func (t pointIons) AddForces(forces [][]float64, _ *State) {
	for i, force := range t.forces {
		floats.Add(forces[i], force)
	}
}
