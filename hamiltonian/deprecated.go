package hamiltonian

import "gonum.org/v1/gonum/floats"

// Operator returns H without exchange at the given density, which a linear model ignores.
//
// Deprecated: Use [System.OperatorAt], which serves any channel.
func (s *System) Operator(density []float64) *Operator {
	h := s.OperatorAt(&State{Grid: s.grid, Density: density}, 0)
	floats.AddConst(s.ZeroModePotential(), h.Local)
	return h
}

// Density returns ρ = g P(x,x).
//
// Deprecated: Use the density of [System.NewState].
func (s *System) Density(p DensityMatrix) []float64 {
	return s.StateWithoutExchange(p).Density
}

// Energy returns the energy of an interacting model, given its exchange energy without the zero mode.
//
// Deprecated: Use [System.EnergyAt].
func (s *System) Energy(p DensityMatrix, exchange float64) Energy {
	e := s.EnergyAt(s.StateWithoutExchange(p))
	e.Exchange, e.Total, e.WithoutZeroMode = e.Exchange+exchange, e.Total+exchange, e.WithoutZeroMode+exchange
	return e
}

// Forces returns the Hellmann-Feynman force on each ion.
//
// Deprecated: Use [System.ForcesAt].
func (s *System) Forces(p DensityMatrix) [][]float64 {
	return s.ForcesAt(s.StateWithoutExchange(p))
}

// Energy returns the exchange energy without the zero mode, given the operator's OwnImage.
//
// Deprecated: Use [System.EnergyAt], or the Trace of a state's [ExchangeImage].
func (x *Exchange) Energy(image Block) float64 {
	return float64(x.system.Model.Occupation) / 2 * x.p.trace(image)
}
