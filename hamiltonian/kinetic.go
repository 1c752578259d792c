package hamiltonian

import "github.com/gcalb/gcalb/internal/fft"

// kinetic is the term E = g c tr(-ΔP).
type kinetic struct {
	forceless
	coefficient float64
	symbol      *fft.Symbol
}

func newKinetic(g *Grid, coefficient float64) kinetic {
	return kinetic{coefficient: coefficient, symbol: g.Symbol(func(g2 float64) float64 { return coefficient * g2 })}
}

func (kinetic) Name() string { return "kinetic" }

func (t kinetic) Energy(state *State) float64 {
	return state.sum(func(c ChannelState) float64 { return c.Matrix.multiplierTrace(state.Grid, t.symbol) })
}

func (t kinetic) AddTo(h *Operator, _ *State) { h.Kinetic, h.Symbol = t.coefficient, t.symbol }
