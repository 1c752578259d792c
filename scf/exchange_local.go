package scf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
)

// localHistory is the depth of DIIS on local orbitals. It is the same at every size, so that the steps are.
const localHistory = 4

// localExchange is the fixed exchange operator of local orbitals. Their trial functions fix their
// gauge, so DIIS mixes the orbitals as they are.
type localExchange struct {
	system    *hamiltonian.System
	operators []*patch.LowRank
	// inputs holds each channel's orbitals that the operators were built from, as views of input.
	inputs          []patch.Set
	input, residual []float64
	mixer           mixing.Anderson
}

func newLocalExchange(system *hamiltonian.System, s Settings) *localExchange {
	x := &localExchange{system: system, mixer: mixing.Anderson{Beta: 1, History: localHistory}}
	if s.Outer == FixedPoint {
		x.mixer.History = 1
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

func (x *localExchange) release() {
	x.operators, x.inputs, x.input, x.residual = nil, nil, nil, nil
	x.mixer.Reset()
}

// restart keeps no input: the orbitals of a checkpoint are in another gauge than the next output.
func (x *localExchange) restart(*hamiltonian.State) { x.release() }

// setInput copies the sets into one vector.
func (x *localExchange) setInput(sets []patch.Set) {
	x.input, x.inputs = nil, nil
	for _, set := range sets {
		x.input = append(x.input, set.Data...)
	}
	for rest := x.input; len(sets) > 0; rest, sets = rest[len(sets[0].Data):], sets[1:] {
		x.inputs = append(x.inputs, sets[0].Over(rest[:len(sets[0].Data)]))
	}
	x.mixer.Reset()
}

func (x *localExchange) compare(output *hamiltonian.State) float64 {
	outputs := localOrbitals(output)
	if x.inputs == nil {
		x.setInput(outputs)
		return 1
	}
	if !slices.EqualFunc(x.inputs, outputs, func(a, b patch.Set) bool { return a.Pattern == b.Pattern }) {
		for c, set := range outputs {
			x.inputs[c] = x.inputs[c].On(set.Pattern)
		}
		x.setInput(x.inputs)
	}
	x.residual = make([]float64, 0, len(x.input))
	count := 0
	for _, set := range outputs {
		x.residual, count = append(x.residual, set.Data...), count+set.Count()
	}
	vec.Axpy(-1, x.input, x.residual)
	return vec.Norm(x.residual) / math.Sqrt(float64(count))
}

func (x *localExchange) update(ctx context.Context, output *hamiltonian.State, density []float64) (continued bool, err error) {
	for _, operator := range x.operators {
		operator.Release() // the last Hamiltonians hold on to it
	}
	source := output
	continued = x.residual != nil
	mixed := continued && !x.mixer.Empty()
	if continued {
		x.mixer.Next(x.input, x.residual)
		x.residual = nil
	}
	if mixed {
		var matrices []hamiltonian.Matrix
		for i, set := range x.inputs {
			output.Channels[i].Exchange = nil // makes room
			// The input stays as it is: on its supports no set is quite orthonormal, and each try moves it.
			set = set.Clone()
			if !set.Orthonormalize() {
				return false, fmt.Errorf("%w: mixing has made their orbitals dependent", projector.ErrNotLocal)
			}
			matrices = append(matrices, hamiltonian.LocalMatrix{Orbitals: set})
		}
		if source, err = x.system.NewState(ctx, matrices...); err != nil {
			return false, err
		}
		addDensities(density, 1, source)
		addDensities(density, -1, output)
	}
	x.operators = nil
	for i, c := range source.Channels {
		x.operators = append(x.operators, c.Exchange.(hamiltonian.LocalExchangeImage).Compress())
		source.Channels[i].Exchange = nil // which that has used up
	}
	return continued, nil
}
