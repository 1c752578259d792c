// Package relax chooses the moves that take ions to a minimum of the energy, and records them.
//
// The method is L-BFGS (limited-memory Broyden-Fletcher-Goldfarb-Shanno) within a trust radius.
// gonum/optimize does not serve: its line searches may try any distance, spend several SCF runs on a
// move, and fail once the energy's changes sink below the SCF's error, while the forces are still good.
// Here a move is a function of the moves before it, so their list is all that resuming needs.
package relax

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// bondStiffness, in hartree per bohr², is about that of a single bond. It scales the first move.
	bondStiffness = 0.5
	// maxStep, in bohr, is the furthest that an ion goes in a move: about a tenth of a bond.
	maxStep = 0.3
)

// Move is a geometry and what was found there, in atomic units. Move 0 is the start.
type Move struct {
	Move   int     `json:"move"`
	Energy float64 `json:"energy"`
	// MaxForce is the length of the largest force along free axes, and Step that of the largest displacement.
	MaxForce   float64     `json:"max_force"`
	Step       float64     `json:"step"`
	InnerSteps int         `json:"inner_steps"`
	Converged  bool        `json:"scf_converged"`
	Positions  [][]float64 `json:"positions"`
	Forces     [][]float64 `json:"forces"`
}

// Path is a relaxation so far.
type Path struct {
	// Fixed holds the axes along which each ion may not move.
	Fixed [][3]bool `json:"fixed"`
	Moves []Move    `json:"rows"`
}

// Last returns the latest move.
func (p *Path) Last() Move { return p.Moves[len(p.Moves)-1] }

// Add appends a move, and fills in its number, its largest force and its step.
func (p *Path) Add(m Move) {
	axes := len(m.Positions[0])
	m.Move, m.MaxForce = len(p.Moves), longest(p.freeForces(m), axes)
	if m.Move > 0 {
		m.Step = longest(displacement(p.Last(), m), axes)
	}
	p.Moves = append(p.Moves, m)
}

// secant is a displacement s and the change y of the gradient over it.
type secant struct{ s, y []float64 }

// Next returns the positions to try next.
func (p *Path) Next() [][]float64 {
	base, axes := p.Moves[0], len(p.Moves[0].Positions[0])
	radius, compliance := maxStep, 1/bondStiffness
	var secants []secant
	for _, m := range p.Moves[1:] {
		s, y, forces := displacement(base, m), p.freeForces(base), p.freeForces(m)
		floats.Sub(y, forces)
		switch curvature := floats.Dot(s, y); {
		case m.Step == 0: // the electrons have fallen to another state, and so to another surface
			base, secants, radius, compliance = m, nil, maxStep, 1/bondStiffness
			continue
		case curvature > 0:
			secants = append(secants, secant{s, y})
			compliance = curvature / floats.Dot(y, y)
		default: // a concave stretch has no minimum to aim at, so follow the forces in growing steps
			secants = nil
			compliance *= 4
		}
		// A rise counts only if the forces point back too, as the energy alone may be noise.
		if m.Energy > base.Energy && floats.Dot(forces, s) < 0 {
			radius = longest(s, axes) / 2
		} else {
			base, radius = m, min(2*radius, maxStep)
		}
	}
	step := newtonStep(p.freeForces(base), secants, compliance)
	floats.Scale(min(1, radius/longest(step, axes)), step)
	floats.Add(step, slices.Concat(base.Positions...))
	return slices.Collect(slices.Chunk(step, axes))
}

// newtonStep applies the inverse Hessian to the forces, in place, by the two-loop recursion
// (Nocedal and Wright, Numerical Optimization, algorithm 7.4).
func newtonStep(forces []float64, secants []secant, compliance float64) []float64 {
	weights := make([]float64, len(secants))
	for i, c := range slices.Backward(secants) {
		weights[i] = floats.Dot(c.s, forces) / floats.Dot(c.s, c.y)
		floats.AddScaled(forces, -weights[i], c.y)
	}
	floats.Scale(compliance, forces)
	for i, c := range secants {
		floats.AddScaled(forces, weights[i]-floats.Dot(c.y, forces)/floats.Dot(c.s, c.y), c.s)
	}
	return forces
}

// freeForces returns the forces in one vector, with zeros along the fixed axes.
func (p *Path) freeForces(m Move) (free []float64) {
	for ion, force := range m.Forces {
		for axis, component := range force {
			if p.Fixed[ion][axis] {
				component = 0
			}
			free = append(free, component)
		}
	}
	return free
}

func displacement(from, to Move) []float64 {
	s := slices.Concat(to.Positions...)
	floats.Sub(s, slices.Concat(from.Positions...))
	return s
}

// longest returns the greatest length among the ions' parts of a vector.
func longest(vector []float64, axes int) (length float64) {
	for part := range slices.Chunk(vector, axes) {
		length = max(length, floats.Norm(part, 2))
	}
	return length
}
