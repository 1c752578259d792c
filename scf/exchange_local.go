package scf

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/scf/internal/diis"
)

// localHistory is the depth of DIIS on local orbitals. It is the same at every size, so that the steps are.
const localHistory = 4

// localExchange is the fixed exchange operator of local orbitals. Their trial functions fix their
// gauge, so DIIS mixes the operator's vectors as they are.
type localExchange struct {
	// operators holds each channel's. The inner loop uses them once they are ready.
	operators []*patch.LowRank
	// compared says that the last output was measured against them.
	compared bool
	mixer    extrapolation
}

func newLocalExchange(s Settings) *localExchange {
	x := &localExchange{}
	if s.Outer != FixedPoint {
		x.mixer.Depth = localHistory
	}
	return x
}

func localOrbitals(state *hamiltonian.State) (sets []patch.Set) {
	for _, c := range state.Channels {
		sets = append(sets, c.Matrix.(hamiltonian.LocalMatrix).Orbitals)
	}
	return sets
}

func (x *localExchange) addTo(h *hamiltonian.Operator) {
	if x.operators != nil {
		h.Sparse = append(h.Sparse, x.operators[h.Channel])
	}
}

func (x *localExchange) forget() { x.mixer.Reset() }

func (x *localExchange) release() {
	x.operators, x.compared = nil, false
	x.mixer.Reset()
}

// restart keeps no input: the orbitals of a checkpoint are in another gauge than the next output.
func (x *localExchange) restart(*hamiltonian.State) { x.release() }

func (x *localExchange) compare(output *hamiltonian.State) float64 {
	if x.compared = x.operators != nil; !x.compared {
		return 1
	}
	var parts []diis.Part
	count := 0
	for c, set := range localOrbitals(output) {
		if operator := x.operators[c]; operator.Vectors.Pattern != set.Pattern {
			*operator = *operator.Mapped(func(s patch.Set) patch.Set { return s.On(set.Pattern) })
			x.mixer.Reset()
		}
		parts, count = append(parts, diis.Part{Input: x.operators[c].Vectors.Data, Output: set.Data}), count+set.Count()
	}
	return diis.Residual(parts) / math.Sqrt(float64(count))
}

func (x *localExchange) update(_ context.Context, output *hamiltonian.State, density []float64) (continued bool, err error) {
	var parts []diis.Part
	var operators []*patch.LowRank
	for i, c := range output.Channels {
		own := c.Exchange.(hamiltonian.LocalExchangeImage).Compress()
		output.Channels[i].Exchange = nil // which that has used up
		if !x.compared {
			operators = append(operators, &patch.LowRank{Vectors: own.Vectors.Clone(), Partners: own.Partners})
			continue
		}
		// The vectors change in place, so they make a new term.
		input := *x.operators[i]
		*x.operators[i], operators = patch.LowRank{}, append(operators, &input)
		parts = append(parts, diis.Part{Input: input.Vectors.Data, Output: own.Vectors.Data},
			diis.Part{Input: input.Partners.Data, Output: own.Partners.Data, Carried: true})
	}
	if x.compared {
		x.mixer.next(parts, output, density)
	}
	continued, x.operators, x.compared = x.compared, operators, false
	return continued, nil
}
