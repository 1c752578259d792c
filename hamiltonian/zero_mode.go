package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/vec"
)

// The kernel's zero mode K̂(0) can be 1e16 times any other. It only shifts levels and the total, so it
// stays out of every operator and of every energy that the iteration compares, and is added analytically:
//
//	E = K̂(0) Q²/2|Ω| - (g s/2) Σ f²,   ε → ε + K̂(0) Q/|Ω| - s f,   s = α K̂(0)/|Ω|,
//
// with Q the net charge. Iterated, the level shift s would also make the SCF crawl.

// chargeRoundOff is the share of the electrons' charge below which a cell counts as neutral.
const chargeRoundOff = 1e-11

// NetCharge returns ∫(ρ + m): the electrons less the ions' charge.
func (m Model) NetCharge() float64 {
	net := m.Electrons()
	for _, ion := range m.Ions {
		net -= ion.Charge
	}
	if math.Abs(net) <= chargeRoundOff*m.Electrons() {
		return 0
	}
	return net
}

// ZeroModePotential returns the uniform potential of a charged cell, which no Operator of OperatorAt holds.
func (s *System) ZeroModePotential() float64 {
	if !s.Model.Interacting || s.Model.Kernel.Neutralize {
		return 0
	}
	return s.Model.Kernel.ZeroMode * s.Model.NetCharge() / s.grid.Volume
}

// ZeroModeShift returns α K̂(0)/|Ω|, by which exchange lowers a fully occupied level. With
// k-points Ω is the repeated cell.
func (s *System) ZeroModeShift() float64 {
	return s.Model.ExchangeFraction * s.Model.exchangeKernel().ZeroMode / (s.grid.Volume * s.Model.copies())
}

// ZeroModeEnergy returns the zero mode's part of the exchange energy.
func (s *System) ZeroModeEnergy(occupations []float64) float64 {
	return -float64(s.Model.Occupation) / 2 * s.ZeroModeShift() * vec.Dot(occupations, occupations)
}

// addZeroMode completes an energy with the constants. What fractional occupations change of them is
// in the exchange term.
func (s *System) addZeroMode(e *Energy) {
	electrostatic, exchange := s.ZeroModePotential()*s.Model.NetCharge()/2, -s.ZeroModeShift()*s.Model.Electrons()/2
	e.Electrostatic, e.Exchange = e.Electrostatic+electrostatic, e.Exchange+exchange
	e.ZeroMode = electrostatic + exchange
	e.Total = e.WithoutZeroMode + e.ZeroMode
}
