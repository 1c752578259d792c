package scf

import (
	"math"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

func TestAChartsGradientIsTheSlopeOfItsEnergyAwayFromItsCentre(t *testing.T) {
	for temperature, occupations := range map[float64][]float64{0: {1, 1}, 0.05: {0.9, 0.6, 0.4, 0.1}} {
		system, err := hamiltonian.NewSystem(withDefaults(hamiltonian.Model{
			Lengths: []float64{9}, Grid: []int{25}, Interacting: true, States: 2, Occupation: 2, ExchangeFraction: 0.6, Temperature: temperature,
			Kernel: hamiltonian.Kernel{Mu: 0.7, ZeroMode: 3}, Ions: []hamiltonian.Ion{{Charge: 3, Sigma: 0.8, Position: []float64{2}}},
		}))
		if err != nil {
			t.Fatal(err)
		}
		orbitals := dense.New(len(occupations), 25)
		system.Grid().SmoothNoise(orbitals, 1, 1, 0)
		eigen.Orthonormalize(orbitals)
		at, _, err := evaluateAt(t.Context(), system, hamiltonian.DensityMatrix{Orbitals: orbitals, Occupations: occupations})
		if err != nil {
			t.Fatal(err)
		}
		c := newChart(system, at, []func(dst, src dense.Matrix){dense.Matrix.CopyFrom}, func(float64) float64 { return 1 })
		tangent := func(seed uint64) []float64 {
			noise, v := c.layout.clone(), make([]float64, len(c.layout.data))
			grid.Noise(dense.Wrap(1, len(v), noise.data), seed, 0)
			c.precondition(v, noise.data)
			vec.Scale(0.4/vec.Norm(v), v)
			return v
		}
		x, direction, gradient := tangent(2), tangent(3), make([]float64, len(c.layout.data))
		const step = 1e-5
		energyAt := func(length float64) float64 {
			moved := make([]float64, len(x))
			vec.Combine(moved, 1, x, length, direction)
			energy, _ := c.evaluate(t.Context(), gradient, moved)
			return energy
		}
		want := (energyAt(step) - energyAt(-step)) / (2 * step)
		energyAt(0)
		if got := vec.Dot(gradient, direction); math.Abs(got/want-1) > 1e-7 {
			t.Errorf("T = %g: the gradient gives %.10f, and differences %.10f", temperature, got, want)
		}
	}
}
