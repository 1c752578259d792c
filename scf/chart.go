package scf

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// chart gives the states near one of dense orbitals plain coordinates, in which the energy is a
// smooth function without constraints. Descent and stability analysis work in it.
//
// A channel's orbitals are X = (YYᵀ)^(-1/2) Y with Y = X₀ + Z, and Z is orthogonal to X₀. At a finite
// temperature P = XᵀFX, where F is the Fermi-Dirac function of a matrix η₀ + B (Freysoldt, Boeck and
// Neugebauer, 2009). The coordinates are each channel's Z and B.
type chart struct {
	system   *hamiltonian.System
	channels []*channelChart
	layout   blocks
	// frozen, if set, is the density that the state keeps: the coordinates then move the up spin of a
	// closed shell, and the down spin the opposite way.
	frozen []float64
	// latest is the point last evaluated.
	latest point
}

// point is a state with its energy, and each channel's H on its orbitals.
type point struct {
	state  *hamiltonian.State
	energy hamiltonian.Energy
	fock   []dense.Matrix
}

type channelChart struct {
	weight float64
	origin dense.Matrix
	// smooth is the preconditioner of Z: about (H - ε)⁻¹, within the space that is searched.
	smooth func(dst, src dense.Matrix)
	// thermal is nil at zero temperature.
	thermal *thermalChart
}

// newChart centres a chart on a point. The floor keeps states that are nearly empty or full from
// taking huge steps: see thermalChart.
func newChart(system *hamiltonian.System, at point, smoothers []func(dst, src dense.Matrix), limit weightLimit) *chart {
	c := &chart{system: system, latest: at}
	var shapes []dense.Matrix
	var thermals []*thermalChart
	if system.Model.Temperature > 0 {
		thermals = newThermalCharts(system, at, limit)
	}
	for i, p := range denseMatrices(at.state) {
		own := &channelChart{weight: at.state.Channels[i].Weight, origin: p.Orbitals, smooth: smoothers[i]}
		var eta dense.Matrix
		if thermals != nil {
			own.thermal, eta = thermals[i], at.fock[i]
		}
		c.channels, shapes = append(c.channels, own), append(shapes, p.Orbitals, eta)
	}
	c.layout = newBlocks(shapes)
	return c
}

// evaluateAt returns the point of the given matrices, and H applied to each channel's orbitals.
func evaluateAt(ctx context.Context, system *hamiltonian.System, matrices ...hamiltonian.Matrix) (at point, images []dense.Matrix, err error) {
	return evaluateFrozen(ctx, system, nil, matrices)
}

func evaluateFrozen(ctx context.Context, system *hamiltonian.System, frozen []float64, matrices []hamiltonian.Matrix) (at point, images []dense.Matrix, err error) {
	if at.state, err = system.NewState(ctx, matrices...); err != nil {
		return point{}, nil, err
	}
	at.energy = system.EnergyAt(at.state)
	densities := densitiesOf(at.state)
	if frozen != nil {
		densities.Density, densities.SpinDensity = frozen, floats.SubTo(make([]float64, len(frozen)), at.state.Density, frozen)
	}
	operators := system.OperatorsAt(densities)
	for i, p := range denseMatrices(at.state) {
		image := dense.New(p.Orbitals.Rows, p.Orbitals.Cols)
		operators[i].Apply(image, p.Orbitals)
		if own, ok := at.state.Channels[i].Exchange.(hamiltonian.DenseExchangeImage); ok {
			image.EachRow(func(j int) { vec.Axpy(1, own.Image.Row(j), image.Row(j)) })
		}
		fock := dense.New(image.Rows, image.Rows)
		dense.SymmetricProduct(fock, image, p.Orbitals)
		at.fock, images = append(at.fock, fock), append(images, image)
	}
	return at, images, ctx.Err()
}

// evaluate returns the energy at x without the zero mode's constant, and writes its gradient.
func (c *chart) evaluate(ctx context.Context, gradient, x []float64) (float64, error) {
	coordinates, slopes := c.layout.over(x).parts, c.layout.over(gradient).parts
	frames, matrices := make([]frame, len(c.channels)), make([]hamiltonian.Matrix, len(c.channels))
	fillings, err := c.fillings(coordinates)
	if err != nil {
		return 0, err
	}
	for i, own := range c.channels {
		if frames[i], err = own.frameAt(coordinates[2*i], fillings[i]); err != nil {
			return 0, err
		}
		matrices[i] = frames[i].matrix
	}
	at, images, err := evaluateFrozen(ctx, c.system, c.frozen, matrices)
	if err != nil {
		return 0, err
	}
	c.latest = at
	for i, own := range c.channels {
		own.writeSlope(slopes[2*i], frames[i], at.fock[i], images[i])
	}
	if c.system.Model.Temperature > 0 {
		c.writeThermalSlopes(slopes, fillings, at.fock)
	}
	return at.energy.WithoutZeroMode, nil
}

// frame is a channel's density matrix at some coordinates, with the steps that led to it.
type frame struct {
	// YYᵀ = axesᵀ · diag(lengths²) · axes.
	axes    dense.Matrix
	lengths []float64
	// filling diagonalises F, and its rotation turns X into the matrix's orbitals.
	filling filling
	matrix  hamiltonian.DensityMatrix
}

func (c *channelChart) frameAt(z dense.Matrix, filled filling) (f frame, err error) {
	f.filling = filled
	y := dense.New(z.Rows, z.Cols)
	y.EachRow(func(i int) { vec.Combine(y.Row(i), 1, c.origin.Row(i), 1, z.Row(i)) })
	gram := dense.New(y.Rows, y.Rows)
	dense.SymmetricProduct(gram, y, y)
	if f.lengths, f.axes, err = dense.SymmetricEigen(gram); err != nil {
		return f, err
	}
	for i, square := range f.lengths {
		f.lengths[i] = math.Sqrt(square)
	}
	dense.Combine(y, dense.Product(dense.Plain, dense.Plain, f.filling.rotation, f.root(-1)))
	f.matrix = hamiltonian.DensityMatrix{Orbitals: y, Occupations: f.filling.occupations}
	return f, nil
}

// root returns (YYᵀ)^(sign/2).
func (f frame) root(sign float64) dense.Matrix {
	scaled := f.axes.Clone()
	for i, length := range f.lengths {
		vec.Scale(math.Pow(length, sign), scaled.Row(i))
	}
	return dense.Product(dense.Transposed, dense.Plain, f.axes, scaled)
}

// writeSlope writes ∂E/∂Z. With G = 2g FHX the gradient in X, it is (YYᵀ)^(-1/2) G + MY, where M comes
// from the change of the root: Mᵢⱼ = -(GYᵀ + YGᵀ)ᵢⱼ / (lᵢ lⱼ (lᵢ + lⱼ)) on the axes of YYᵀ.
func (c *channelChart) writeSlope(slope dense.Matrix, f frame, fock, image dense.Matrix) {
	product := func(a, b dense.Matrix) dense.Matrix { return dense.Product(dense.Plain, dense.Plain, a, b) }
	// G = weighted·image, and Y = stretch·orbitals.
	weighted := dense.Transpose(f.filling.rotation)
	stretch := product(f.root(1), weighted)
	for i := range weighted.Rows {
		vec.Mul(weighted.Row(i), weighted.Row(i), f.filling.occupations)
		vec.Scale(2*c.weight, weighted.Row(i))
	}
	inSpan := congruent(f.axes, dense.Product(dense.Plain, dense.Transposed, product(weighted, fock), stretch))
	m := dense.New(inSpan.Rows, inSpan.Rows)
	for i, a := range f.lengths {
		for j, b := range f.lengths {
			m.Set(i, j, -(inSpan.At(i, j)+inSpan.At(j, i))/(a*b*(a+b)))
		}
	}
	dense.Gemm(dense.Plain, dense.Plain, 1, product(f.root(-1), weighted), image, 0, slope)
	dense.Gemm(dense.Plain, dense.Plain, 1, product(congruent(dense.Transpose(f.axes), m), stretch), f.matrix.Orbitals, 1, slope)
	c.makeTangent(slope)
}

// congruent returns t·a·tᵀ.
func congruent(t, a dense.Matrix) dense.Matrix {
	return dense.Product(dense.Plain, dense.Transposed, dense.Product(dense.Plain, dense.Plain, t, a), t)
}

// makeTangent removes each row's part in the span of X₀.
func (c *channelChart) makeTangent(z dense.Matrix) {
	dense.Gemm(dense.Plain, dense.Plain, -1, dense.Product(dense.Plain, dense.Transposed, z, c.origin), c.origin, 1, z)
}

// precondition turns a gradient, or any tangent vector, into about the step to the minimum.
func (c *chart) precondition(dst, src []float64) {
	in, out := c.layout.over(src).parts, c.layout.over(dst).parts
	for i, own := range c.channels {
		z := out[2*i]
		own.smooth(z, in[2*i])
		own.makeTangent(z)
		z.EachRow(func(j int) { vec.Scale(own.thermal.orbitalScale(j)/(2*own.weight), z.Row(j)) })
		if own.thermal != nil {
			own.thermal.precondition(out[2*i+1], own.weight, in[2*i+1])
		}
	}
}

// distance returns by how much a step x changes an orbital, as a root mean square weighted by the occupations.
func (c *chart) distance(x []float64) float64 {
	parts, sum, size := c.layout.over(x).parts, 0.0, 0.0
	for i, p := range denseMatrices(c.latest.state) {
		for j, f := range p.Occupations {
			sum += f * f * vec.Dot(parts[2*i].Row(j), parts[2*i].Row(j))
			size += f * f
		}
		if thermal := c.channels[i].thermal; thermal != nil {
			sum += thermal.squaredChange(parts[2*i+1])
		}
	}
	return math.Sqrt(sum / size)
}
