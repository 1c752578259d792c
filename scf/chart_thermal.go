package scf

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"gonum.org/v1/gonum/floats"
)

// saturation is the |η|/T beyond which an occupation holds too few digits of η.
const saturation = 25

// weightLimit turns the weight w ≤ 1 with which a coordinate enters the energy into the factor of its
// preconditioner, which would be 1/w if that were safe.
type weightLimit func(w float64) float64

// thermalChart is the part of a chart that moves the occupations: F = f(η₀ + B·unit), with f the
// Fermi-Dirac function and the Fermi level that keeps the trace.
type thermalChart struct {
	system *hamiltonian.System
	// levels is η₀, a diagonal matrix, and occupations its filling.
	levels, occupations []float64
	// unit is the change of ηᵢⱼ for a unit of Bᵢⱼ. It makes B an angle between distant levels, like Z.
	unit dense.Matrix
	// scale is the preconditioner of B, and response the change of Fᵢⱼ for a unit of it.
	scale, response dense.Matrix
	limit           weightLimit
}

// filling is the eigensystem of F, with that of η relative to the Fermi level.
type filling struct {
	rotation            dense.Matrix
	levels, occupations []float64
}

func fullFilling(states int) filling {
	f := filling{rotation: dense.Identity(states), occupations: make([]float64, states)}
	floats.AddConst(1, f.occupations)
	return f
}

func newThermalChart(system *hamiltonian.System, occupations []float64, fock dense.Matrix, limit weightLimit) *thermalChart {
	n, temperature, shift := len(occupations), system.Model.Temperature, system.ZeroModeShift()
	c := &thermalChart{system: system, occupations: occupations, limit: limit, unit: dense.New(n, n), scale: dense.New(n, n), response: dense.New(n, n)}
	own := make([]float64, n)
	for i, f := range occupations {
		own[i] = fock.At(i, i) - shift*f
	}
	_, fermiLevel := system.Occupy(own, 0)
	for i, f := range occupations {
		level := temperature * math.Log((1-f)/f)
		if math.Abs(level) > saturation*temperature {
			level = math.Copysign(max(math.Abs(own[i]-fermiLevel), saturation*temperature), level)
		}
		c.levels = append(c.levels, level)
	}
	for i, a := range c.levels {
		for j, b := range c.levels {
			unit := math.Abs(a-b) + temperature
			response := fermiSlope(a, b, temperature) * unit
			c.unit.Set(i, j, unit)
			c.response.Set(i, j, response)
			// Turning two states into each other costs the difference of their levels without the zero mode.
			c.scale.Set(i, j, limit(response)/(math.Abs(fock.At(i, i)-fock.At(j, j))+temperature))
		}
	}
	return c
}

// fermiSlope returns (f(a) - f(b))/(b - a) for levels relative to the Fermi level, without cancellation.
func fermiSlope(a, b, temperature float64) float64 {
	low, high := min(a, b)/temperature, max(a, b)/temperature
	ratio := 1.0
	if high > low {
		ratio = -math.Expm1(low-high) / (high - low)
	}
	return ratio / (temperature * (1 + math.Exp(low)) * (1 + math.Exp(-high)))
}

func (c *thermalChart) fill(b dense.Matrix) (f filling, err error) {
	eta := dense.New(b.Rows, b.Rows)
	for i, level := range c.levels {
		floats.MulTo(eta.Row(i), b.Row(i), c.unit.Row(i))
		eta.Row(i)[i] += level
	}
	if f.levels, f.rotation, err = dense.SymmetricEigen(eta); err != nil {
		return f, err
	}
	var fermiLevel float64
	f.occupations, fermiLevel = c.system.Occupy(f.levels, 0)
	floats.AddConst(-fermiLevel, f.levels)
	return f, nil
}

// writeSlope writes ∂E/∂B. The energy's gradient in F is g(H - sF - η), with s the zero mode's shift,
// and the Fermi level takes up its weighted mean.
func (c *thermalChart) writeSlope(slope dense.Matrix, weight float64, f filling, fock dense.Matrix) {
	temperature, gradient := c.system.Model.Temperature, fock.Clone()
	mean, total := 0.0, math.SmallestNonzeroFloat64
	for i, level := range f.levels {
		gradient.Row(i)[i] -= c.system.ZeroModeShift()*f.occupations[i] + level
		w := fermiSlope(level, level, temperature)
		mean, total = mean+w*gradient.At(i, i), total+w
	}
	for i, a := range f.levels {
		gradient.Row(i)[i] -= mean / total
		for j, b := range f.levels {
			gradient.Row(i)[j] *= -weight * fermiSlope(a, b, temperature)
		}
	}
	gradient = congruent(dense.Transpose(f.rotation), gradient)
	for i := range gradient.Rows {
		floats.MulTo(slope.Row(i), gradient.Row(i), c.unit.Row(i))
	}
}

// orbitalScale returns the factor of orbital i's preconditioner. It is 1 without a temperature.
func (c *thermalChart) orbitalScale(i int) float64 {
	if c == nil {
		return 1
	}
	return c.limit(c.occupations[i])
}

func (c *thermalChart) precondition(dst dense.Matrix, weight float64, src dense.Matrix) {
	for i := range dst.Rows {
		for j := range dst.Cols {
			dst.Set(i, j, (src.At(i, j)+src.At(j, i))/2*c.scale.At(i, j)/weight)
		}
	}
}

// squaredChange returns |δF|² for a step B.
func (c *thermalChart) squaredChange(b dense.Matrix) (sum float64) {
	for i := range b.Rows {
		for j, step := range b.Row(i) {
			change := step * c.response.At(i, j)
			sum += change * change
		}
	}
	return sum
}
