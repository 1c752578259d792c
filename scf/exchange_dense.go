package scf

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/scf/internal/diis"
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
	// input holds each channel's factor that the operators were built from, and output that of the state
	// last compared. The factors' exchange images follow, if those are mixed too.
	input, output blocks
	compared      bool
	mixer         extrapolation
}

func newDenseExchange(system *hamiltonian.System, s Settings) *denseExchange {
	x := &denseExchange{system: system, form: s.Exchange}
	if s.Outer != FixedPoint {
		x.mixer.Depth = outerHistory(system.Model)
	}
	return x
}

// mixesImages reports whether the compressed operator follows from mixed images. At a finite
// temperature it does not: the tail of a mixed factor is noise, and the output has the states that it stands for.
func (x *denseExchange) mixesImages() bool { return x.form == ACE && x.system.Model.Temperature == 0 }

func (x *denseExchange) addTo(h *hamiltonian.Operator) {
	if x.full != nil {
		h.Exchange = x.full[h.Channel]
	}
	if x.compressed != nil {
		h.Compressed = x.compressed[h.Channel]
		h.LowRank = append(h.LowRank, h.Compressed)
	}
}

func (x *denseExchange) forget() { x.mixer.Reset() }

func (x *denseExchange) release() {
	x.input, x.output, x.compared, x.full, x.compressed = blocks{}, blocks{}, false, nil, nil
	x.mixer.Reset()
}

// shapes returns matrices like those that are mixed.
func (x *denseExchange) shapes(output *hamiltonian.State) []dense.Matrix {
	if x.mixesImages() {
		return slices.Repeat(orbitalsOf(output), 2)
	}
	return orbitalsOf(output)
}

func (x *denseExchange) restart(output *hamiltonian.State) {
	x.release()
	x.input = newBlocks(x.shapes(output))
	for c, p := range denseMatrices(output) {
		for i, f := range p.Occupations {
			vec.Axpy(f, p.Orbitals.Row(i), x.input.parts[c].Row(i))
		}
	}
}

func (x *denseExchange) parts() []diis.Part {
	factors := len(x.input.data)
	if x.mixesImages() {
		factors /= 2
	}
	return []diis.Part{
		{Input: x.input.data[:factors], Output: x.output.data[:factors]},
		{Input: x.input.data[factors:], Output: x.output.data[factors:], Carried: true},
	}
}

// compare starts afresh, with a residual of 1, on the first output and on one with more states than the input.
func (x *denseExchange) compare(output *hamiltonian.State) float64 {
	if !x.input.fit(x.shapes(output)) {
		x.restart(output)
		return 1
	}
	if x.output.data == nil {
		x.output = newBlocks(x.input.parts)
	}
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
		dense.Gemm(dense.Plain, dense.Plain, 1, rotation, p.Orbitals, 0, x.output.parts[c])
		if x.mixesImages() {
			image := output.Channels[c].Exchange.(hamiltonian.DenseExchangeImage).Image
			dense.Gemm(dense.Plain, dense.Plain, 1, rotation, image, 0, x.output.parts[len(output.Channels)+c])
		}
		size += vec.Dot(p.Occupations, p.Occupations)
	}
	x.compared = true
	return diis.Residual(x.parts()) / math.Sqrt(size)
}

func (x *denseExchange) update(ctx context.Context, output *hamiltonian.State, density []float64) (continued bool, err error) {
	x.full, x.compressed = nil, nil
	continued, x.compared = x.compared, false
	mixed := continued && !x.mixer.Empty()
	if continued {
		x.mixer.next(x.parts(), output, density)
	}
	source := output
	if mixed && !x.mixesImages() {
		matrices := make([]hamiltonian.Matrix, len(output.Channels))
		for i, c := range output.Channels {
			if matrices[i], err = inPairs(c.OrbitalChannel, x.extrapolated(i)); err != nil {
				return false, err
			}
		}
		source = x.system.StateWithoutExchange(matrices...)
	}
	for i, c := range output.Channels {
		if x.form == Full {
			x.full = append(x.full, x.system.ExchangeAt(source, i))
			continue
		}
		own := c.Exchange.(hamiltonian.DenseExchangeImage)
		orbitals, image := own.DensityMatrix.Orbitals, own.Image
		if mixed && x.mixesImages() {
			orbitals = x.input.parts[i]
			image.CopyFrom(x.input.parts[len(output.Channels)+i])
		} else if mixed {
			if image, err = x.system.ExchangeAt(source, i).Image(ctx, orbitals); err != nil {
				return false, err
			}
		}
		compressed, err := hamiltonian.Compress(orbitals, image)
		if err != nil {
			return false, err
		}
		x.compressed = append(x.compressed, compressed)
	}
	return continued, nil
}

// extrapolated returns the density matrix nearest a channel's mixed factor.
func (x *denseExchange) extrapolated(channel int) hamiltonian.DensityMatrix {
	orbitals := x.input.parts[channel].Clone()
	occupations, _ := dense.RowSVD(orbitals)
	for i, f := range occupations {
		if x.system.Model.Temperature == 0 || f > 1 {
			occupations[i] = 1
		}
	}
	return hamiltonian.DensityMatrix{Orbitals: orbitals, Occupations: occupations}
}
