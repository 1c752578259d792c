package hamiltonian

import "github.com/gcalb/gcalb/internal/vec"

// exchange is the term E = -(gα/2) ∬ K |P|², with the operator V_X = -α K(x,y) P(x,y).
//
// The kernel's zero mode would add -ZeroModeShift·P. Iterating with that level shift makes the SCF
// crawl, so the operator leaves it out and levels and energy get it analytically.
type exchange struct {
	forceless
	system *System
}

// ExchangeImage is a density matrix's own exchange operator applied to its orbitals: the costly part
// of a state, from which follow its exchange energy, its gradient and the compressed operator.
type ExchangeImage interface {
	// Trace returns tr(V_X P), without the zero mode.
	Trace() float64
}

func (exchange) Name() string { return "exchange" }

func (t exchange) Energy(state *State) float64 {
	return state.sum(func(c ChannelState) float64 {
		f := c.Matrix.occupations()
		trace := -t.system.ZeroModeShift() * vec.Dot(f, f)
		if c.Exchange != nil {
			trace += c.Exchange.Trace()
		}
		return trace / 2
	})
}

func (t exchange) AddTo(h *Operator, state *State) {
	if len(state.Channels) == 0 || t.system.Model.ExchangeFraction == 0 {
		return
	}
	if p, isDense := state.Channels[h.Channel].Matrix.(DensityMatrix); isDense {
		h.Exchange = t.system.Exchange(p)
	}
}

// ZeroModeShift returns α K̂(0)/|Ω|, by which exchange lowers a fully occupied level.
func (s *System) ZeroModeShift() float64 {
	return s.Model.ExchangeFraction * s.Model.Kernel.ZeroMode / s.grid.Volume
}

// ZeroModeEnergy returns the zero mode's part of the exchange energy.
func (s *System) ZeroModeEnergy(occupations []float64) float64 {
	return -float64(s.Model.Occupation) / 2 * s.ZeroModeShift() * vec.Dot(occupations, occupations)
}
