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

// newThermalCharts returns each channel's.
func newThermalCharts(system *hamiltonian.System, at point, limit weightLimit) (charts []*thermalChart) {
	levels := make([][]float64, len(at.fock))
	for c, p := range denseMatrices(at.state) {
		for i, f := range p.Occupations {
			levels[c] = append(levels[c], at.fock[c].At(i, i)-system.ZeroModeShift()*f)
		}
	}
	_, fermiLevels := system.Fill(levels, 0)
	for c, p := range denseMatrices(at.state) {
		floats.AddConst(-fermiLevels[c], levels[c])
		charts = append(charts, newThermalChart(system, p.Occupations, levels[c], at.fock[c], limit))
	}
	return charts
}

// newThermalChart takes the orbitals' own levels relative to the Fermi level.
func newThermalChart(system *hamiltonian.System, occupations, own []float64, fock dense.Matrix, limit weightLimit) *thermalChart {
	n, temperature := len(occupations), system.Model.Temperature
	c := &thermalChart{occupations: occupations, limit: limit, unit: dense.New(n, n), scale: dense.New(n, n), response: dense.New(n, n)}
	for i, f := range occupations {
		level := temperature * math.Log((1-f)/f)
		if math.Abs(level) > saturation*temperature {
			level = math.Copysign(max(math.Abs(own[i]), saturation*temperature), level)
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

// fillings returns each channel's filling at the coordinates.
func (c *chart) fillings(coordinates []dense.Matrix) (fillings []filling, err error) {
	var levels [][]float64
	for k, own := range c.channels {
		f, b := fullFilling(own.origin.Rows), coordinates[2*k+1]
		if own.thermal != nil {
			eta := dense.New(b.Rows, b.Rows)
			for i, level := range own.thermal.levels {
				floats.MulTo(eta.Row(i), b.Row(i), own.thermal.unit.Row(i))
				eta.Row(i)[i] += level
			}
			if f.levels, f.rotation, err = dense.SymmetricEigen(eta); err != nil {
				return nil, err
			}
		}
		fillings, levels = append(fillings, f), append(levels, f.levels)
	}
	if c.system.Model.Temperature > 0 {
		occupations, fermiLevels := c.system.Fill(levels, 0)
		for k := range fillings {
			fillings[k].occupations = occupations[k]
			floats.AddConst(-fermiLevels[k], fillings[k].levels)
		}
	}
	return fillings, nil
}

// writeThermalSlopes writes each ∂E/∂B. The energy's gradient in F is g(H - sF - η), with s the zero
// mode's shift, and a Fermi level takes up the weighted mean over its pool.
func (c *chart) writeThermalSlopes(slopes []dense.Matrix, fillings []filling, focks []dense.Matrix) {
	temperature, channels := c.system.Model.Temperature, c.system.Channels()
	sums, totals, gradients := make([]float64, len(channels)), make([]float64, len(channels)), make([]dense.Matrix, len(channels))
	for k, f := range fillings {
		gradients[k] = focks[k].Clone()
		for i, level := range f.levels {
			gradients[k].Row(i)[i] -= c.system.ZeroModeShift()*f.occupations[i] + level
			w := channels[k].Weight * fermiSlope(level, level, temperature)
			sums[channels[k].Pool] += w * gradients[k].At(i, i)
			totals[channels[k].Pool] += w
		}
	}
	for k, f := range fillings {
		gradient, pool := gradients[k], channels[k].Pool
		for i, a := range f.levels {
			gradient.Row(i)[i] -= sums[pool] / (totals[pool] + math.SmallestNonzeroFloat64)
			for j, b := range f.levels {
				gradient.Row(i)[j] *= -channels[k].Weight * fermiSlope(a, b, temperature)
			}
		}
		gradient = congruent(dense.Transpose(f.rotation), gradient)
		for i := range gradient.Rows {
			floats.MulTo(slopes[2*k+1].Row(i), gradient.Row(i), c.channels[k].thermal.unit.Row(i))
		}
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
