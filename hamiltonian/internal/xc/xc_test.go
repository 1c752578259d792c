package xc

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

var functionals = map[string]Functional{
	"lda": {}, "pbe": {Gradient: true}, "pbe0": {true, 0.25, 0}, "hse06": {true, 0.25, 0.11},
}

// polarised takes ρ↑, ρ↓ and the three σ, and returns the energy and its derivatives by them.
func polarised(f Functional, x [5]float64) [6]float64 {
	e, v, w := f.Polarised([2]float64(x[:2]), [3]float64(x[2:]))
	return [6]float64{e, v[0], v[1], w[0], w[1], w[2]}
}

func TestAgreesWithLibxc(t *testing.T) {
	fixture, err := os.ReadFile("testdata/libxc.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(fixture)) {
		var name string
		var x [5]float64
		var want [6]float64
		if _, err := fmt.Sscan(line, &name, &x[0], &x[1], &x[2], &x[3], &x[4], &want[0], &want[1], &want[2], &want[3], &want[4], &want[5]); err != nil {
			t.Fatal(err)
		}
		check := func(what string, got, want float64) {
			if !(math.Abs(got-want) <= 1e-8*math.Abs(want)) {
				t.Errorf("%s at %.3g: %s is %.12g, want %.12g", name, x, what, got, want)
			}
		}
		for i, got := range polarised(functionals[name], x) {
			check(fmt.Sprint("value ", i), got, want[i])
		}
		if x[0] == x[1] {
			energy, byDensity, bySigma := functionals[name].Unpolarised(2*x[0], 4*x[2])
			check("the unpolarised energy", energy, want[0])
			check("∂e/∂ρ", byDensity, want[1])
			check("∂e/∂σ", bySigma, (want[3]+want[4]+want[5])/4)
		}
	}
}

// The points lie in each range where a formula is faded or rounded off, and beyond it.
func TestDerivativesHoldInVacuumAndAtFullPolarisation(t *testing.T) {
	for name, f := range functionals {
		for _, up := range []float64{-1e-9, 0, 3e-11, 1e-8, 0.1} {
			for _, ratio := range []float64{1, 2e-7, 0, -2e-7, -0.3} {
				for _, s := range []float64{0, 1.2, 30, 1e12} {
					size := max(math.Abs(up), vacuum)
					unit := math.Pow(2*size*newGas(2*size).fermi, 2)
					x := [5]float64{up, up * ratio, s * s * unit, 0, s * s * unit * ratio * ratio}
					got := polarised(f, x)
					for i, step := range []float64{1e-5 * size, 1e-9 * size, 1e-5 * x[2], 1e-5 * x[2]} {
						above, below := x, x
						above[i] += step
						below[i] -= step
						if ratio == 1 && i == 1 {
							continue // the step is fit for an empty spin, and this is the up spin's twin
						}
						want, change := polarised(f, above)[0]-polarised(f, below)[0], 2*step*got[1+i]
						if !(math.Abs(change-want) <= 1e-4*math.Abs(want)+1e-11*math.Abs(got[0])) {
							t.Errorf("%s at %.3g: derivative %d predicts %g, the energy changes by %g", name, x, i, change, want)
						}
					}
				}
			}
		}
	}
}
