package hamiltonian

import (
	"math"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// everyTerm has a well, a nucleus, and an atom with s, p and d projectors, in a charged cell.
func everyTerm() Model {
	atom := &Pseudopotential{Valence: 3, Radius: 0.6, Local: []float64{-2, 0.4, 0.1}, Channels: []Channel{
		{0.55, [][]float64{{3, -1, 0.2}, {-1, 2, 0.5}, {0.2, 0.5, -1}}}, {0.6, [][]float64{{1, 0.3}, {0.3, -0.7}}}, {0.65, [][]float64{{-0.8}}},
	}}
	return Model{
		Lengths: []float64{6, 7, 6.5}, Grid: []int{12, 15, 14}, Interacting: true, States: 3, Occupation: 2, Kinetic: 0.6,
		ExchangeFraction: 0.7, Kernel: Kernel{Epsilon0: 1, ZeroMode: 5}, Wells: []Well{{-1, 0.9, []float64{1, 2, 3}}},
		Ions: []Ion{atom.At([]float64{2.1, 3.3, 0.4}), {Charge: 2, Sigma: 0.8, Position: []float64{3, 2.6, 1.5}}},
	}
}

func build(t *testing.T, m Model) (*System, DensityMatrix) {
	t.Helper()
	s, err := NewSystem(m)
	if err != nil {
		t.Fatal(err)
	}
	orbitals := dense.New(5, s.grid.Size)
	s.grid.SmoothNoise(orbitals, 1.5, 1, 0)
	eigen.Orthonormalize(orbitals)
	return s, DensityMatrix{orbitals.Slice(0, 5), []float64{1, 0.9, 0.6, 0.4, 0.1}}
}

func total(t *testing.T, s *System, p DensityMatrix) float64 {
	t.Helper()
	image, err := s.Exchange(p).OwnImage(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return s.Energy(p, s.Exchange(p).Energy(image)).Total
}

func TestOperatorIsTheDerivativeOfTheEnergy(t *testing.T) {
	s, p := build(t, everyTerm())
	direction := dense.New(5, s.grid.Size)
	s.grid.SmoothNoise(direction, 1.5, 2, 0)
	(&LowRank{p.Orbitals, []float64{-1, -1, -1, -1, -1}}).AddTo(direction, direction)
	h, image := s.Operator(s.Density(p)), dense.New(5, s.grid.Size)
	h.Exchange = s.Exchange(p)
	h.Apply(image, p.Orbitals)
	want := 2 * 2 * DensityMatrix{direction, p.Occupations}.trace(image)
	const step = 1e-6
	var energies [2]float64
	for i := range energies {
		moved := p.Orbitals.Clone()
		vec.Axpy(step*float64(2*i-1), direction.Data, moved.Data)
		energies[i] = total(t, s, DensityMatrix{moved, p.Occupations})
	}
	if got := (energies[1] - energies[0]) / (2 * step); math.Abs(got/want-1) > 1e-7 {
		t.Errorf("the energy's slope is %.9f, the operator gives %.9f", got, want)
	}
}

func TestForcesAreTheDerivativeAtFixedOrbitals(t *testing.T) {
	s, p := build(t, everyTerm())
	const step = 1e-5
	for ion, force := range s.Forces(p) {
		for axis, want := range force {
			var energies [2]float64
			for i := range energies {
				m := everyTerm()
				m.Ions[ion].Position[axis] += step * float64(2*i-1)
				moved, _ := build(t, m)
				energies[i] = total(t, moved, p)
			}
			if got := (energies[0] - energies[1]) / (2 * step); math.Abs(got-want) > 1e-7 {
				t.Errorf("ion %d, axis %d: finite difference %.9f, force %.9f", ion, axis, got, want)
			}
		}
	}
}

func TestCompressedExchangeIsExactOnItsStates(t *testing.T) {
	s, p := build(t, everyTerm())
	want, _ := s.Exchange(p).Image(t.Context(), p.Orbitals)
	image, _ := s.Exchange(p).OwnImage(t.Context())
	compressed, err := Compress(p.Orbitals, image)
	if err != nil {
		t.Fatal(err)
	}
	got := dense.New(5, s.grid.Size)
	compressed.AddTo(got, p.Orbitals)
	if vec.Axpy(-1, want.Data, got.Data); vec.Norm(got.Data) > 1e-12*vec.Norm(want.Data) {
		t.Errorf("off by %g", vec.Norm(got.Data))
	}
}

func TestAtomicProjectorsHaveUnitNorm(t *testing.T) {
	g := grid.New(grid.Box([]float64{10, 10, 10}), []int{48, 48, 48})
	for l := range 3 {
		for i := range 3 {
			// With h = eᵢeᵢᵀ the last 2l+1 terms are the bare projectors.
			coupling := [][]float64{make([]float64, 3), make([]float64, 3), make([]float64, 3)}
			coupling[i][i] = 1
			s := &System{Model: Model{Ions: []Ion{{Position: []float64{1, 2, 3}}}}, grid: g}
			if err := s.addChannel(0, l, Channel{0.6, coupling}); err != nil {
				t.Fatal(err)
			}
			for _, p := range s.projectors[2*(2*l+1):] {
				values := make([]float64, g.Size)
				if p.addTo(g, values); math.Abs(vec.Norm(values)-1) > 1e-8 {
					t.Errorf("l = %d, i = %d: norm %.10f", l, i+1, vec.Norm(values))
				}
			}
		}
	}
}

func TestMadelungConstantOfTheCube(t *testing.T) {
	if got := (Kernel{Epsilon0: 2}).MadelungZeroMode([]float64{7, 7, 7}) * 2 / 49; math.Abs(got-2.8372974795) > 1e-9 {
		t.Errorf("%.10f, want 2.8372974795", got)
	}
}

func TestOccupationsSolveTheirEquation(t *testing.T) {
	levels := []float64{-1, -0.52, -0.5, -0.49, -0.3, 0.4}
	for _, zeroMode := range []float64{0, 0.05, 1, -0.5} {
		s := &System{Model: Model{States: 3, Occupation: 1, Temperature: 0.03, ExchangeFraction: 1, Kernel: Kernel{ZeroMode: zeroMode}}, grid: &grid.Grid{Cell: grid.Box([]float64{1})}}
		occupations, fermiLevel := s.Occupy(levels, s.ZeroModeShift())
		sum := 0.0
		for i, f := range occupations {
			sum += f
			if want := 1 / (1 + math.Exp((levels[i]-zeroMode*f-fermiLevel)/0.03)); math.Abs(f-want) > 1e-11 {
				t.Errorf("zero mode %g: f[%d] = %g, want %g", zeroMode, i, f, want)
			}
		}
		if math.Abs(sum-3) > 1e-12 {
			t.Errorf("zero mode %g: %g states", zeroMode, sum)
		}
	}
}
