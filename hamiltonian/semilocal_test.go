package hamiltonian

import (
	"math"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

func semilocalGrid() *Grid {
	return grid.New(grid.NewCell([][]float64{{5, 0.4, 0}, {2, 4.5, -0.3}, {1, -1.5, 6}}), []int{12, 9, 14})
}

func TestSemilocalPotentialIsTheDerivative(t *testing.T) {
	g, noise := semilocalGrid(), NewBlock(3, semilocalGrid().Size)
	grid.Noise(noise, 1, 0)
	density, spin, change := noise.Row(0), noise.Row(1), noise.Row(2)
	for i := range density {
		density[i] = 0.02 * math.Exp(density[i]/2)
		spin[i] = 0.9 * density[i] * math.Tanh(spin[i])
		change[i] *= density[i]
	}
	for _, f := range []Functional{LDA, PBE, PBE0, HSE06} {
		for _, sign := range []int{0, 1, -1} {
			at := func(step float64) *State {
				state := &State{Grid: g, Density: slices.Clone(density)}
				vec.Axpy(step, change, state.Density)
				if sign != 0 {
					state.SpinDensity = slices.Clone(spin)
					vec.Axpy(step*float64(sign), change, state.SpinDensity)
				}
				return state
			}
			const step = 1e-5
			term, h := newSemilocal(g, f), &Operator{Spin: sign, Local: make([]float64, g.Size)}
			term.AddTo(h, at(0))
			got, want := vec.Dot(h.Local, change)*g.Weight, (term.Energy(at(step))-term.Energy(at(-step)))/(2*step)
			if !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s, spin %d: the potential gives %.12f, differences %.12f", f, sign, got, want)
			}
		}
	}
}

func TestSemilocalUniformGas(t *testing.T) {
	// At rs = 2, exchange is -0.458165/rs an electron, times ∛2 if polarised. Correlation is Perdew and Wang's.
	g, exchange := semilocalGrid(), -0.458165/2
	density := slices.Repeat([]float64{3 / (4 * math.Pi * 8)}, g.Size)
	for _, c := range []struct {
		f    Functional
		spin []float64
		want float64
	}{
		{LDA, nil, exchange - 0.04476}, {PBE, nil, exchange - 0.04476}, {PBE0, nil, 0.75*exchange - 0.04476},
		{LDA, density, math.Cbrt(2)*exchange - 0.02391}, {PBE, density, math.Cbrt(2)*exchange - 0.02391},
	} {
		got := newSemilocal(g, c.f).Energy(&State{Grid: g, Density: density, SpinDensity: c.spin}) / (density[0] * g.Volume)
		if !(math.Abs(got-c.want) < 1e-5) {
			t.Errorf("%s, polarised %t: %.6f an electron, want %.6f", c.f, c.spin != nil, got, c.want)
		}
	}
}

func TestSemilocalGradientOfAWave(t *testing.T) {
	g := semilocalGrid()
	term, density, wave, want := newSemilocal(g, PBE), make([]float64, g.Size), make([]float64, 3), 0.0
	for c := range wave {
		wave[c] = g.Dual(0)[c] - 2*g.Dual(1)[c] + g.Dual(2)[c]
	}
	for i := range density {
		sin, cos := math.Sincos(vec.Dot(wave, g.Position(i)))
		density[i] = 0.03 + 0.02*sin
		energy, _, _ := term.functional.Unpolarised(density[i], 0.02*0.02*cos*cos*vec.Dot(wave, wave))
		want += energy * g.Weight
	}
	for _, spin := range [][]float64{nil, make([]float64, g.Size)} {
		if got := term.Energy(&State{Grid: g, Density: density, SpinDensity: spin}); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("polarised %t: energy %.14f, with the exact gradient %.14f", spin != nil, got, want)
		}
	}
}
