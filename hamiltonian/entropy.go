package hamiltonian

import "math"

// entropy is the term E = g T Σ [f ln f + (1-f) ln(1-f)], which makes the total a free energy. It
// depends on the occupations alone, and acts through [System.Occupy] and not through H.
type entropy struct {
	forceless
	temperature float64
}

func (entropy) Name() string { return "entropy" }

func (t entropy) Energy(state *State) float64 {
	return state.sum(func(c ChannelState) float64 { return entropyTerm(c.Matrix.occupations(), t.temperature) })
}

func (entropy) AddTo(*Operator, *State) {}

// entropyTerm returns T Σ [f ln f + (1-f) ln(1-f)].
func entropyTerm(occupations []float64, temperature float64) float64 {
	sum := 0.0
	for _, f := range occupations {
		if f > 0 && f < 1 {
			sum += f*math.Log(f) + (1-f)*math.Log1p(-f)
		}
	}
	return temperature * sum
}
