package hamiltonian

// exchange is the term E = -(gα/2) ∬ K |P|², with the operator V_X = -α K(x,y) P(x,y).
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
		trace := 0.0
		for _, f := range c.Matrix.occupations() {
			trace += t.system.ZeroModeShift() * f * (1 - f) // the zero mode, less its value for whole occupations
		}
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
	if _, isDense := state.Channels[h.Channel].Matrix.(DensityMatrix); isDense {
		h.Exchange = t.system.ExchangeAt(state, h.Channel)
	}
}
