package hamiltonian

import "github.com/gcalb/gcalb/internal/fft"

// kinetic is the term E = g c tr(-ΔP).
type kinetic struct {
	forceless
	coefficient float64
	symbols     perGrid[*fft.Symbol]
}

func kineticSymbol(g *Grid, coefficient float64) *fft.Symbol {
	return g.Symbol(func(g2 float64) float64 { return coefficient * g2 })
}

func (t *kinetic) symbol(g *Grid) *fft.Symbol {
	return t.symbols.on(g, func() *fft.Symbol { return kineticSymbol(g, t.coefficient) })
}

func (*kinetic) Name() string { return "kinetic" }

func (t *kinetic) Energy(state *State) float64 {
	return state.sum(func(c ChannelState) float64 { return c.Matrix.multiplierTrace(c.Grid, t.symbol(c.Grid)) })
}

func (t *kinetic) AddTo(h *Operator, _ *State) { h.Kinetic, h.Symbol = t.coefficient, t.symbol(h.Grid) }
