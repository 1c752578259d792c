package projector

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// Assessment holds estimates of the relative eigenvalue error Σ|δε| / Σ|ε| that need no reference solve.
type Assessment struct {
	// Basis is the error of a DG method against the planewave operator.
	Basis float64
	// Grid is the states' kinetic energy in the outermost planewaves, which is of the order of what
	// a finer grid would change.
	Grid float64
}

const (
	// exactStates is the number of states up to which each is checked on its own. Beyond it a few
	// random combinations estimate the sum, at a cost that does not grow with the states.
	exactStates = 8
	// The scatter of that estimate falls with probes × states, so the probes aim at probedStates.
	leastProbes, mostProbes, probedStates = 2, 4, 128
	// residualMargin allows for residual components at low energy, which the kinetic weight understates.
	residualMargin = 2
	// edgeReach is where the outermost planewaves begin, as a fraction of the grid's highest.
	edgeReach = 0.94
)

// Assess estimates the errors of the first count states.
func (s *Spectrum) Assess(count int) Assessment {
	if s.assessment != nil {
		return *s.assessment
	}
	s.assessment = &Assessment{}
	if count == 0 {
		return *s.assessment
	}
	z := dense.Identity(min(count, exactStates))
	if count > exactStates {
		z = dense.New(max(leastProbes, min(mostProbes, probedStates/count)), count)
		grid.Noise(z, 0, 0)
		for i := range z.Rows {
			for j, value := range z.Row(i) {
				z.Set(i, j, math.Copysign(1/math.Sqrt(float64(z.Rows)), value))
			}
		}
	}
	total := float64(count) * magnitude(s.h, s.Values[:count])
	var states dense.Matrix
	if s.basis == nil && !s.foreign {
		states = s.combine(z)
	} else {
		var errs []float64
		states, errs = s.levelErrors(z)
		for _, e := range errs {
			s.assessment.Basis += e / total
		}
	}
	s.assessment.Grid = s.edgeEnergy(states) / total
	return *s.assessment
}

// basisError returns the estimated relative error of the wanted levels.
func (s *Spectrum) basisError() float64 { return s.Assess(s.Wanted).Basis }

// levelErrors returns the combinations z·Ψ on the grid, and the error of each one's level.
//
// With u a state on the grid and r = (H - ε)u, the level ε differs from the Rayleigh quotient of u
// by u·r, and that quotient from the true level by r·(H - ε)⁺r, taken as r·(T + s)⁻¹r.
func (s *Spectrum) levelErrors(z dense.Matrix) (states dense.Matrix, errs []float64) {
	c := s.combination(z)
	states, residuals := c.states, c.residuals(s.h)
	if s.local != nil {
		// The levels of local orbitals are Ritz values on the grid, so only what leaves their span counts.
		inSpan := s.local.onGrid().Coefficients(residuals)
		vec.Scale(-1, inSpan.Data)
		s.local.onGrid().AddCombinations(residuals, inSpan)
	}
	smoothed := damped(s.h, z.Cols, residuals)
	for i := range z.Rows {
		errs = append(errs, math.Abs(vec.Dot(states.Row(i), residuals.Row(i)))+residualMargin*vec.Dot(smoothed.Row(i), residuals.Row(i)))
	}
	return states, errs
}

// damped returns (T + s)⁻¹r for each row r: about the error of a state with that residual.
func damped(h *hamiltonian.Operator, states int, residuals dense.Matrix) dense.Matrix {
	result, shift := dense.New(residuals.Rows, residuals.Cols), fermiEnergy(h, states)/2
	h.Grid.Plan.Multiply(result, residuals, h.Grid.Symbol(func(g2 float64) float64 { return 1 / (h.Kinetic*g2 + shift) }))
	return result
}

// edgeEnergy returns the kinetic energy that the rows have in the grid's outermost planewaves.
func (s *Spectrum) edgeEnergy(states dense.Matrix) float64 {
	g := s.h.Grid
	symbol := g.Reach()
	for i, reach := range symbol {
		symbol[i] = 0
		if reach >= edgeReach {
			symbol[i] = math.Sqrt(s.h.Kinetic * g.G2[i])
		}
	}
	g.Plan.Multiply(states, states, g.Plan.NewSymbol(symbol))
	energy := 0.0
	for i := range states.Rows {
		energy += vec.Dot(states.Row(i), states.Row(i))
	}
	return energy
}
