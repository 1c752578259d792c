package mixing

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// A map with slopes from -20 to 0.7, on which simple mixing diverges, and whose fixed point is 0.
func TestDeepHistoryReachesAndHoldsRoundOff(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	x, slopes := make([]float64, 200), make([]float64, 200)
	for i := range x {
		x[i], slopes[i] = 0.1*source.NormFloat64(), []float64{-20, -6, -1, 0, 0.3, 0.5, 0.7}[i%7]*(1+0.02*source.Float64())
	}
	mixer := Anderson{Beta: 0.3, History: 30}
	for step := range 300 {
		residual := make([]float64, len(x))
		for i := range x {
			residual[i] = (slopes[i]-1)*x[i] + 0.01*x[i]*x[(i+1)%len(x)] + 1e-16*source.NormFloat64()
		}
		if norm := floats.Norm(residual, 2); step >= 200 && !(norm < 1e-12) {
			t.Fatalf("step %d: residual %g", step, norm)
		}
		mixer.Next(x, residual)
	}
}

func TestSecantsOutliveAShift(t *testing.T) {
	mixer, x := Anderson{Beta: 1, History: 4}, []float64{0}
	for range 2 {
		mixer.Next(x, []float64{1 - 3*x[0]})
	}
	mixer.Shift()
	if mixer.Next(x, []float64{6 - 3*x[0]}); math.Abs(x[0]-2) > 1e-14 {
		t.Errorf("the known slope led to %g, want 2", x[0])
	}
}

func TestDampingIsKerkersInAMetalAndFiniteInAnInsulator(t *testing.T) {
	const g2, fermiWave = 1e-6, 1.3
	gas := Medium{Dimensions: 3, Kinetic: 0.5, Density: fermiWave * fermiWave * fermiWave / (3 * math.Pi * math.Pi), FermiWave: fermiWave}
	if got, want := gas.Damping(g2, 4*math.Pi/g2), g2/(g2+4*fermiWave/math.Pi); math.Abs(got/want-1) > 1e-5 {
		t.Errorf("metal: %g, want Thomas-Fermi's %g", got, want)
	}
	gas.Gap = 0.2
	if got, want := 1/gas.Damping(g2, 4*math.Pi/g2), 1+4*math.Pi*gas.Density/0.04; math.Abs(got/want-1) > 1e-4 {
		t.Errorf("insulator: ε = %g, want Penn's %g", got, want)
	}
}
