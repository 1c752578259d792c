package scf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/mixing"
	"gonum.org/v1/gonum/floats"
)

// outerHistory returns the depth of DIIS: as deep as 800 MB allow, since each entry holds two
// copies of the orbitals, but enough to accelerate.
func outerHistory(m hamiltonian.Model) int {
	return int(min(max(8e8/(16*expectedStates(m)*product(m.Grid)), 4), 16))
}

// exchangeTerm is the exchange operator of the inner loop, with what DIIS needs to update it.
//
// DIIS mixes a factor Y of the density matrix, P² = YᵀY, whose rows are rotated to lie nearest the
// input's. That is projected-commutator DIIS (Hu, Lin and Yang, 2017) with a gauge that follows
// the iteration, and it serves fractional occupations too.
type exchangeTerm struct {
	// Each channel has a full or a compressed operator.
	full       []*hamiltonian.Exchange
	compressed []*hamiltonian.LowRank
	// pins holds the level shifts -shift·P, used only once the inner loop has stalled.
	pins  []*hamiltonian.LowRank
	shift float64
	// input is the factor that the operators were built from, and residual the output's less it.
	input, residual blocks
	mixer           mixing.Anderson
	// lowest is the least total energy so far, and rose whether the last was clearly above it.
	lowest float64
	rose   bool
	// recent holds the projector residuals since the last jump, and heading and stride that jump's
	// direction and length.
	recent, heading []float64
	stride          float64
}

func (x *exchangeTerm) addTo(h *hamiltonian.Operator) {
	if x.full != nil {
		h.Exchange = x.full[h.Channel]
	}
	for _, terms := range [][]*hamiltonian.LowRank{x.compressed, x.pins} {
		if terms != nil {
			h.LowRank = append(h.LowRank, terms[h.Channel])
		}
	}
}

// compare sets the residual of an output, and returns its root mean square per state. The first
// output, and one with more states than the input, start afresh with a residual of 1.
func (x *exchangeTerm) compare(outputs []hamiltonian.DensityMatrix) float64 {
	if !x.input.fit(outputs) {
		x.input, x.residual = blocksLike(outputs), blocks{}
		x.mixer.Reset()
		for c, output := range outputs {
			for i, f := range output.Occupations {
				vec.Axpy(f, output.Orbitals.Row(i), x.input.parts[c].Row(i))
			}
		}
		return 1
	}
	x.residual = x.input.clone()
	size := 0.0
	for c, output := range outputs {
		// The rotation is the polar factor of the overlap. Weighting the output too would square the
		// occupations, and leave the gauge of a thermal tail below 1e-8 to round-off.
		overlap := dense.Product(dense.Plain, dense.Transposed, x.input.parts[c], output.Orbitals)
		_, left := dense.RowSVD(overlap)
		rotation := dense.Product(dense.Plain, dense.Plain, left, overlap)
		for i := range rotation.Rows {
			vec.Mul(rotation.Row(i), rotation.Row(i), output.Occupations)
		}
		dense.Gemm(dense.Plain, dense.Plain, 1, rotation, output.Orbitals, -1, x.residual.parts[c])
		size += vec.Dot(output.Occupations, output.Occupations)
	}
	return vec.Norm(x.residual.data) / math.Sqrt(size)
}

// measure takes the inner loop's projector as the output, and records its energy and its change.
func (l *loop) measure(ctx context.Context, step *Step) (err error) {
	var matrices []hamiltonian.Matrix
	for _, c := range l.channels {
		matrices = append(matrices, c.matrix())
	}
	l.report(fmt.Sprintf("step %d: exchange", step.Outer), 0)
	if l.output, err = l.system.NewState(ctx, matrices...); err != nil {
		return err
	}
	l.energy = l.system.EnergyAt(l.output)
	if l.Model.ExchangeFraction == 0 {
		return nil
	}
	x, iterated := &l.exchange, 0.0
	for _, c := range l.output.Channels {
		iterated += c.Weight / 2 * c.Exchange.Trace()
	}
	step.ExchangeEnergy, step.RelativeChange, step.ProjectorResidual = l.energy.Exchange, 1, x.compare(denseMatrices(l.output))
	if step.Outer > 0 {
		// The zero mode's energy can dwarf the rest, and would make any change look small.
		change := math.Abs(step.ExchangeEnergy - l.history[step.Outer-1].ExchangeEnergy)
		step.RelativeChange = change / max(math.Abs(iterated), 1e-6*math.Abs(l.energy.Kinetic), change, 1e-12)
	}
	// The energy is stationary, so a rise of the order of the squared residual is a real one.
	noise := math.Abs(iterated) * (0.1*step.ProjectorResidual*step.ProjectorResidual + 1e-7)
	x.rose = x.residual.data != nil && l.energy.Total > x.lowest+noise
	if x.residual.data == nil || x.rose || l.energy.Total < x.lowest {
		x.lowest = l.energy.Total
	}
	return nil
}

// updateExchange builds the next inner loop's exchange operators.
func (l *loop) updateExchange(ctx context.Context) (err error) {
	x, sources, mixed := &l.exchange, denseMatrices(l.output), false
	x.full, x.compressed, x.pins = nil, nil, nil
	if raised := l.raiseShift(); raised || x.residual.data == nil {
		l.densityMixer.Reset()
		x.mixer.Reset()
		if x.residual.data != nil {
			vec.Axpy(1, x.residual.data, x.input.data)
		}
		if raised {
			l.density = slices.Clone(l.output.Density)
		}
	} else {
		l.densityMixer.Shift()
		// Plain steps lower the energy, where DIIS heads for any stationary point.
		if l.SCF.Outer == FixedPoint || x.rose {
			x.mixer.Reset()
		}
		mixed = !x.mixer.Empty()
		x.mixer.Next(x.input.data, x.residual.data)
	}
	if mixed {
		x.leavePlateau(l.history[len(l.history)-1].ProjectorResidual)
		vec.Axpy(-1, l.output.Density, l.density)
	}
	for i, c := range l.output.Channels {
		source, own := sources[i], c.Exchange.(hamiltonian.DenseExchangeImage)
		if mixed {
			source = x.extrapolated(i, l.Model.Temperature > 0)
			vec.Axpy(1, source.Diagonal(c.Weight/l.output.Grid.Weight), l.density)
		}
		if x.shift > 0 {
			weights := floats.ScaleTo(make([]float64, len(source.Occupations)), -x.shift, source.Occupations)
			x.pins = append(x.pins, &hamiltonian.LowRank{Vectors: source.Orbitals, Weights: weights})
		}
		operator := l.system.Exchange(source)
		switch {
		case l.SCF.Exchange == Full:
			x.full = append(x.full, operator)
			continue
		case mixed && l.Model.Temperature > 0:
			// The tail of a mixed factor is noise; the output still has the states that it stands for.
			own.Image, err = operator.Image(ctx, own.DensityMatrix.Orbitals)
		case mixed:
			own.DensityMatrix = source
			own.Image, err = operator.OwnImage(ctx)
		}
		if err != nil {
			return err
		}
		compressed, err := hamiltonian.Compress(own.DensityMatrix.Orbitals, own.Image)
		if err != nil {
			return err
		}
		x.compressed = append(x.compressed, compressed)
	}
	return nil
}

// leavePlateau jumps downhill when DIIS has stopped gaining. DIIS seeks the least residual, and so
// sticks where the energy only has a gentle slope, as when electrons can slide along a chain. What
// residual it leaves points down that slope.
func (x *exchangeTerm) leavePlateau(residual float64) {
	const patience, flat = 4, 1e-7
	x.recent = append(x.recent, residual)
	if residual < flat || !missedGain(x.recent, patience, 0.8) {
		return
	}
	slope := x.residual.data
	vec.Scale(1/vec.Norm(slope), slope)
	switch {
	case len(x.heading) != len(slope):
		x.stride = min(300*residual, 0.05)
	case vec.Dot(slope, x.heading) > 0:
		x.stride = min(2*x.stride, 0.2)
	default:
		x.stride /= 3
	}
	vec.Axpy(x.stride*vec.Norm(x.input.data), slope, x.input.data)
	x.recent, x.heading, x.lowest = nil, slices.Clone(slope), math.Inf(1)
	x.mixer.Reset()
}

// raiseShift lowers the occupied levels further if the last inner loop was flipping,
// and reports whether it did. Levels that cross at the Fermi level leave the inner loop without a
// solution; the shift holds them apart, and leaves self-consistent projectors as they are.
func (l *loop) raiseShift() bool {
	if l.channels[0].spectrum == nil || !l.history[len(l.history)-1].flipping() {
		return false
	}
	levels := l.channels[0].spectrum.Values
	l.exchange.shift = max(2*l.exchange.shift, (levels[len(levels)-1]-levels[0])/8)
	return true
}

// extrapolated returns the density matrix nearest the mixed factor, and makes that the input.
func (x *exchangeTerm) extrapolated(channel int, fractional bool) hamiltonian.DensityMatrix {
	orbitals := x.residual.parts[channel]
	orbitals.CopyFrom(x.input.parts[channel])
	occupations, left := dense.RowSVD(orbitals)
	for i, f := range occupations {
		if !fractional || f > 1 {
			occupations[i] = 1
		}
	}
	for i := range left.Rows {
		vec.Mul(left.Row(i), left.Row(i), occupations)
	}
	dense.Gemm(dense.Plain, dense.Plain, 1, left, orbitals, 0, x.input.parts[channel])
	return hamiltonian.DensityMatrix{Orbitals: orbitals, Occupations: occupations}
}
