package hamiltonian

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcalb/gcalb/internal/grid"
)

func TestEwaldGivesMadelungConstants(t *testing.T) {
	// Nearest neighbours are at a distance of 1. The long cell of rock salt exercises the sweep.
	var salt []Ion
	for i := range 2 * 2 * 40 {
		x, y, z := i%2, i/2%2, i/4
		salt = append(salt, Ion{Charge: float64(1 - 2*((x+y+z)%2)), Position: []float64{float64(x), float64(y), float64(z - 7)}})
	}
	a := 2 / math.Sqrt(3)
	for name, c := range map[string]struct {
		lengths []float64
		ions    []Ion
		want    float64
	}{
		"rock salt":               {[]float64{2, 2, 40}, salt, -80 * 1.747564594633182},
		"caesium chloride":        {[]float64{a, a, a}, []Ion{{Charge: 1, Position: []float64{0, 0, 0}}, {Charge: -1, Position: []float64{a / 2, a / 2, a / 2}}}, -1.762674773070988},
		"one ion in a background": {[]float64{1, 1, 1}, salt[:1], -2.837297479480620 / 2},
	} {
		if got, _ := mutualEnergy(grid.Box(c.lengths), Kernel{}, c.ions); !(math.Abs(got/c.want-1) < 1e-12) {
			t.Errorf("%s: energy %.15g, want %.15g", name, got, c.want)
		}
	}
}

func TestEwaldForcesAreTheSlopeOfTheEnergy(t *testing.T) {
	const step = 1e-5
	random, cell := rand.New(rand.NewPCG(1, 1)), grid.Box([]float64{4, 5, 7})
	var ions []Ion
	for range 4 {
		ions = append(ions, Ion{Charge: 1 + random.Float64(), Position: []float64{9 * random.Float64(), 9 * random.Float64(), 9 * random.Float64()}})
	}
	_, forces := mutualEnergy(cell, Kernel{}, ions)
	for i, ion := range ions {
		for axis, x := range ion.Position {
			ion.Position[axis] = x + step
			above, _ := mutualEnergy(cell, Kernel{}, ions)
			ion.Position[axis] = x - step
			below, _ := mutualEnergy(cell, Kernel{}, ions)
			ion.Position[axis] = x
			if want := (below - above) / (2 * step); !(math.Abs(forces[i][axis]-want) < 1e-7) {
				t.Errorf("ion %d, axis %d: force %g, want %g", i, axis, forces[i][axis], want)
			}
		}
	}
}

// Among uniform electrons, the ions' energy and forces are all that is left.
func TestIonsDoNotFeelTheGrid(t *testing.T) {
	p := &Pseudopotential{AtomicNumber: 2, Valence: 2, Radius: 0.2}
	m := Model{Lengths: []float64{5, 6, 7}, States: 1, Occupation: 2, Ions: []Ion{p.At([]float64{1, 2, 3}), p.At([]float64{1.3, 2.4, 4.1})}}
	want, wantForces := mutualEnergy(m.Cell(), Kernel{}, m.Ions)
	want += 2 * 2 * math.Pi * 4 * 0.2 * 0.2 / m.Cell().Volume
	for _, n := range []int{6, 9, 24} {
		g := grid.New(m.Cell(), []int{n, n, n})
		state := &State{Grid: g, Density: make([]float64, g.Size)}
		gaussians := newElectrostatic(g, m, newInteraction(g, m.Kernel))
		energy, forces := 0.0, [][]float64{{0, 0, 0}, {0, 0, 0}}
		for _, term := range []Term{gaussians, newPointIons(g, m, gaussians)} {
			energy += term.Energy(state)
			term.AddForces(forces, state)
		}
		if !(math.Abs(energy-want) < 1e-11 && math.Abs(forces[1][2]-wantForces[1][2]) < 1e-11) {
			t.Errorf("%d points: energy %g and force %g, want %g and %g", n, energy, forces[1][2], want, wantForces[1][2])
		}
	}
}
