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
	full       *hamiltonian.Exchange
	compressed *hamiltonian.LowRank
	// pin is the level shift -shift·P, used only once the inner loop has stalled.
	pin   *hamiltonian.LowRank
	shift float64
	// input is the factor that the operator was built from, and residual the output's less it.
	input, residual dense.Matrix
	// image is the output's own exchange operator applied to it, if that has been computed.
	image hamiltonian.Block
	mixer mixing.Anderson
	// lowest is the least total energy so far, and rose whether the last was clearly above it.
	lowest float64
	rose   bool
	// recent holds the projector residuals since the last jump, and heading and stride that jump's
	// direction and length.
	recent, heading []float64
	stride          float64
}

func (x *exchangeTerm) addTo(h *hamiltonian.Operator) {
	h.Exchange = x.full
	for _, term := range []*hamiltonian.LowRank{x.compressed, x.pin} {
		if term != nil {
			h.LowRank = append(slices.Clone(h.LowRank), term)
		}
	}
}

// compare sets the residual of an output, and returns its root mean square per state. The first
// output, and one with more states than the input, start afresh with a residual of 1.
func (x *exchangeTerm) compare(output hamiltonian.DensityMatrix) float64 {
	n := len(output.Occupations)
	rotation := dense.Identity(n)
	fresh := x.input.Rows != n
	if fresh {
		x.input = dense.New(n, output.Orbitals.Cols)
		x.mixer.Reset()
	} else {
		// The rotation is the polar factor of the overlap. Weighting the output too would square the
		// occupations, and leave the gauge of a thermal tail below 1e-8 to round-off.
		overlap := dense.Product(dense.Plain, dense.Transposed, x.input, output.Orbitals)
		_, left := dense.RowSVD(overlap)
		rotation = dense.Product(dense.Plain, dense.Plain, left, overlap)
	}
	for i := range n {
		vec.Mul(rotation.Row(i), rotation.Row(i), output.Occupations)
	}
	if fresh {
		dense.Gemm(dense.Plain, dense.Plain, 1, rotation, output.Orbitals, 0, x.input)
		x.residual = dense.Matrix{}
		return 1
	}
	x.residual = x.input.Clone()
	dense.Gemm(dense.Plain, dense.Plain, 1, rotation, output.Orbitals, -1, x.residual)
	return vec.Norm(x.residual.Data) / vec.Norm(output.Occupations)
}

// measure takes the inner loop's projector as the output, and records its energy and its change.
func (l *loop) measure(ctx context.Context, step *Step) (err error) {
	l.output = hamiltonian.DensityMatrix{Orbitals: l.spectrum.Orbitals(0, l.states), Occupations: l.occupations}
	if l.Model.ExchangeFraction == 0 {
		l.energy = l.system.Energy(l.output, 0)
		return nil
	}
	l.report(fmt.Sprintf("step %d: exchange", step.Outer), 0)
	x, operator := &l.exchange, l.system.Exchange(l.output)
	if x.image, err = operator.OwnImage(ctx); err != nil {
		return err
	}
	iterated := operator.Energy(x.image)
	l.energy = l.system.Energy(l.output, iterated)
	step.ExchangeEnergy, step.RelativeChange, step.ProjectorResidual = l.energy.Exchange, 1, x.compare(l.output)
	if step.Outer > 0 {
		// The zero mode's energy can dwarf the rest, and would make any change look small.
		change := math.Abs(step.ExchangeEnergy - l.history[step.Outer-1].ExchangeEnergy)
		step.RelativeChange = change / max(math.Abs(iterated), 1e-6*math.Abs(l.energy.Kinetic), change, 1e-12)
	}
	// The energy is stationary, so a rise of the order of the squared residual is a real one.
	noise := math.Abs(iterated) * (0.1*step.ProjectorResidual*step.ProjectorResidual + 1e-7)
	if x.rose = x.residual.Rows > 0 && l.energy.Total > x.lowest+noise; x.residual.Rows == 0 || x.rose || l.energy.Total < x.lowest {
		x.lowest = l.energy.Total
	}
	return nil
}

// updateExchange builds the next inner loop's exchange operator.
func (l *loop) updateExchange(ctx context.Context) (err error) {
	x, source, image := &l.exchange, l.output, l.exchange.image
	x.compressed, x.image = nil, hamiltonian.Block{}
	if raised := l.raiseShift(); raised || x.residual.Rows == 0 {
		l.densityMixer.Reset()
		x.mixer.Reset()
		if x.residual.Rows > 0 {
			vec.Axpy(1, x.residual.Data, x.input.Data)
		}
		if raised {
			l.density = l.system.Density(l.output)
		}
	} else {
		l.densityMixer.Shift()
		// Plain steps lower the energy, where DIIS heads for any stationary point.
		if l.SCF.Outer == FixedPoint || x.rose {
			x.mixer.Reset()
		}
		plain := x.mixer.Empty()
		if x.mixer.Next(x.input.Data, x.residual.Data); !plain {
			x.leavePlateau(l.history[len(l.history)-1].ProjectorResidual)
			source, image = x.extrapolated(l.Model.Temperature > 0), hamiltonian.Block{}
			vec.Axpy(1, l.system.Density(source), l.density)
			vec.Axpy(-1, l.system.Density(l.output), l.density)
		}
	}
	if x.shift > 0 {
		x.pin = &hamiltonian.LowRank{Vectors: source.Orbitals, Weights: floats.ScaleTo(make([]float64, l.states), -x.shift, source.Occupations)}
	}
	operator := l.system.Exchange(source)
	if l.SCF.Exchange == Full {
		x.full = operator
		return nil
	}
	if image.Rows == 0 && l.Model.Temperature > 0 {
		// The tail of a mixed factor is noise; the output still has the states that it stands for.
		source = l.output
		image, err = operator.Image(ctx, source.Orbitals)
	} else if image.Rows == 0 {
		image, err = operator.OwnImage(ctx)
	}
	if err == nil {
		x.compressed, err = hamiltonian.Compress(source.Orbitals, image)
	}
	return err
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
	slope := x.residual.Data
	vec.Scale(1/vec.Norm(slope), slope)
	switch {
	case len(x.heading) != len(slope):
		x.stride = min(300*residual, 0.05)
	case vec.Dot(slope, x.heading) > 0:
		x.stride = min(2*x.stride, 0.2)
	default:
		x.stride /= 3
	}
	vec.Axpy(x.stride*vec.Norm(x.input.Data), slope, x.input.Data)
	x.recent, x.heading, x.lowest = nil, slices.Clone(slope), math.Inf(1)
	x.mixer.Reset()
}

// raiseShift lowers the occupied levels further if the last inner loop was flipping,
// and reports whether it did. Levels that cross at the Fermi level leave the inner loop without a
// solution; the shift holds them apart, and leaves self-consistent projectors as they are.
func (l *loop) raiseShift() bool {
	if l.spectrum == nil || !l.history[len(l.history)-1].flipping() {
		return false
	}
	levels := l.spectrum.Values
	l.exchange.shift = max(2*l.exchange.shift, (levels[len(levels)-1]-levels[0])/8)
	return true
}

// extrapolated returns the density matrix nearest the mixed factor, and makes that the input.
func (x *exchangeTerm) extrapolated(fractional bool) hamiltonian.DensityMatrix {
	orbitals := x.residual
	orbitals.CopyFrom(x.input)
	occupations, left := dense.RowSVD(orbitals)
	for i, f := range occupations {
		if !fractional || f > 1 {
			occupations[i] = 1
		}
	}
	for i := range left.Rows {
		vec.Mul(left.Row(i), left.Row(i), occupations)
	}
	dense.Gemm(dense.Plain, dense.Plain, 1, left, orbitals, 0, x.input)
	return hamiltonian.DensityMatrix{Orbitals: orbitals, Occupations: occupations}
}
