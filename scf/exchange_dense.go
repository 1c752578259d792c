package scf

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/mixing"
)

// denseExchange is the fixed exchange operator of dense orbitals.
//
// DIIS (direct inversion in the iterative subspace) mixes a factor Y of the density matrix, P² = YᵀY,
// whose rows are rotated to lie nearest the input's. That is projected-commutator DIIS (Hu, Lin and
// Yang, 2017) with a gauge that follows the iteration, and it serves fractional occupations too.
type denseExchange struct {
	system *hamiltonian.System
	form   Exchange
	// Each channel has a full or a compressed operator.
	full       []*hamiltonian.Exchange
	compressed []*hamiltonian.LowRank
	// input is the factor that the operators were built from, and residual the output's less it.
	input, residual blocks
	mixer           mixing.Anderson
}

func newDenseExchange(system *hamiltonian.System, s Settings) *denseExchange {
	x := &denseExchange{system: system, form: s.Exchange, mixer: mixing.Anderson{Beta: 1, History: outerHistory(system.Model)}}
	if s.Outer == FixedPoint {
		x.mixer.History = 1
	}
	return x
}

func (x *denseExchange) addTo(h *hamiltonian.Operator) {
	if x.full != nil {
		h.Exchange = x.full[h.Channel]
	}
	if x.compressed != nil {
		h.LowRank = append(h.LowRank, x.compressed[h.Channel])
	}
}

func (x *denseExchange) release() {
	x.input, x.residual, x.full, x.compressed = blocks{}, blocks{}, nil, nil
	x.mixer.Reset()
}

func (x *denseExchange) restart(output *hamiltonian.State) {
	x.release()
	x.input = newBlocks(orbitalsOf(output))
	for c, p := range denseMatrices(output) {
		for i, f := range p.Occupations {
			vec.Axpy(f, p.Orbitals.Row(i), x.input.parts[c].Row(i))
		}
	}
}

// compare starts afresh, with a residual of 1, on the first output and on one with more states than the input.
func (x *denseExchange) compare(output *hamiltonian.State) float64 {
	if !x.input.fit(orbitalsOf(output)) {
		x.restart(output)
		return 1
	}
	x.residual = x.input.clone()
	size := 0.0
	for c, p := range denseMatrices(output) {
		// The rotation is the polar factor of the overlap. Weighting the output too would square the
		// occupations, and leave the gauge of a thermal tail below 1e-8 to round-off.
		overlap := dense.Product(dense.Plain, dense.Transposed, x.input.parts[c], p.Orbitals)
		_, left := dense.RowSVD(overlap)
		rotation := dense.Product(dense.Plain, dense.Plain, left, overlap)
		for i := range rotation.Rows {
			vec.Mul(rotation.Row(i), rotation.Row(i), p.Occupations)
		}
		dense.Gemm(dense.Plain, dense.Plain, 1, rotation, p.Orbitals, -1, x.residual.parts[c])
		size += vec.Dot(p.Occupations, p.Occupations)
	}
	return vec.Norm(x.residual.data) / math.Sqrt(size)
}

func (x *denseExchange) update(ctx context.Context, output *hamiltonian.State, density []float64) (continued bool, err error) {
	x.full, x.compressed = nil, nil
	continued = x.residual.data != nil
	mixed := continued && !x.mixer.Empty()
	if continued {
		x.mixer.Next(x.input.data, x.residual.data)
	}
	source, thermal := output, x.system.Model.Temperature > 0
	if mixed {
		matrices := make([]hamiltonian.Matrix, len(output.Channels))
		for i, c := range output.Channels {
			if matrices[i], err = inPairs(c.OrbitalChannel, x.extrapolated(i)); err != nil {
				return false, err
			}
		}
		if x.form == Full || thermal {
			source = x.system.StateWithoutExchange(matrices...)
		} else if source, err = x.system.NewState(ctx, matrices...); err != nil {
			return false, err
		}
		addDensities(density, 1, source)
		addDensities(density, -1, output)
	}
	for i, c := range source.Channels {
		if x.form == Full {
			x.full = append(x.full, x.system.ExchangeAt(source, i))
			continue
		}
		own, known := c.Exchange.(hamiltonian.DenseExchangeImage)
		if !known {
			// The tail of a mixed factor is noise; the output still has the states that it stands for.
			own.DensityMatrix = denseMatrices(output)[i]
			if own.Image, err = x.system.ExchangeAt(source, i).Image(ctx, own.DensityMatrix.Orbitals); err != nil {
				return false, err
			}
		}
		compressed, err := hamiltonian.Compress(own.DensityMatrix.Orbitals, own.Image)
		if err != nil {
			return false, err
		}
		x.compressed = append(x.compressed, compressed)
	}
	return continued, nil
}

// extrapolated returns the density matrix nearest a channel's mixed factor, and makes that the input.
func (x *denseExchange) extrapolated(channel int) hamiltonian.DensityMatrix {
	input, orbitals := x.input.parts[channel], x.residual.parts[channel]
	orbitals.CopyFrom(input)
	occupations, left := dense.RowSVD(orbitals)
	for i, f := range occupations {
		if x.system.Model.Temperature == 0 || f > 1 {
			occupations[i] = 1
		}
	}
	for i := range left.Rows {
		vec.Mul(left.Row(i), left.Row(i), occupations)
	}
	dense.Gemm(dense.Plain, dense.Plain, 1, left, orbitals, 0, input)
	return hamiltonian.DensityMatrix{Orbitals: orbitals, Occupations: occupations}
}
