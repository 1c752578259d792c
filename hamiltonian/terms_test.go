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
		Temperature: 0.1, ExchangeFraction: 0.7, Functional: HSE06, Kernel: Kernel{Epsilon0: 1, ZeroMode: 5}, Wells: []Well{{-1, 0.9, []float64{1, 2, 3}}},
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

func stateOf(t *testing.T, s *System, p DensityMatrix) *State {
	t.Helper()
	state, err := s.NewState(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func TestEachTermsOperatorIsTheDerivativeOfItsEnergy(t *testing.T) {
	s, p := build(t, everyTerm())
	direction := dense.New(5, s.grid.Size)
	s.grid.SmoothNoise(direction, 1.5, 2, 0)
	(&LowRank{p.Orbitals, []float64{-1, -1, -1, -1, -1}}).AddTo(direction, direction)
	const step = 1e-6
	var moved [2]*State
	for i := range moved {
		orbitals := p.Orbitals.Clone()
		vec.Axpy(step*float64(2*i-1), direction.Data, orbitals.Data)
		moved[i] = stateOf(t, s, DensityMatrix{orbitals, p.Occupations})
	}
	state, acting := stateOf(t, s, p), 0
	for _, term := range s.terms {
		h, image := NewOperator(s.grid, 0, make([]float64, s.grid.Size)), dense.New(5, s.grid.Size)
		term.AddTo(h, state)
		h.Apply(image, p.Orbitals)
		want := 2 * 2 * DensityMatrix{direction, p.Occupations}.trace(image)
		if got := (term.Energy(moved[1]) - term.Energy(moved[0])) / (2 * step); math.Abs(got-want) > 1e-6*math.Abs(want) {
			t.Errorf("%s: the energy's slope is %.9f, the operator gives %.9f", term.Name(), got, want)
		}
		if want != 0 {
			acting++
		}
	}
	if acting < 6 {
		t.Errorf("only %d terms have an operator", acting)
	}
}

func TestEachTermsForcesAreTheDerivativeAtFixedOrbitals(t *testing.T) {
	s, p := build(t, everyTerm())
	state := stateOf(t, s, p)
	const step = 1e-5
	for ion := range s.Model.Ions {
		for axis := range 3 {
			var moved [2]*System
			var states [2]*State
			for i := range moved {
				m := everyTerm()
				m.Ions[ion].Position[axis] += step * float64(2*i-1)
				moved[i], _ = build(t, m)
				states[i] = stateOf(t, moved[i], p)
			}
			for k, term := range s.terms {
				forces := [][]float64{make([]float64, 3), make([]float64, 3)}
				term.AddForces(forces, state)
				got := (moved[0].terms[k].Energy(states[0]) - moved[1].terms[k].Energy(states[1])) / (2 * step)
				if want := forces[ion][axis]; math.Abs(got-want) > 1e-7 {
					t.Errorf("%s, ion %d, axis %d: finite difference %.9f, force %.9f", term.Name(), ion, axis, got, want)
				}
			}
		}
	}
}

func TestEitherNormOfTheOrbitalsGivesOneEnergy(t *testing.T) {
	s, p := build(t, everyTerm())
	integrated := DensityMatrix{p.Orbitals.Clone(), p.Occupations}
	vec.Scale(1/math.Sqrt(s.grid.Weight), integrated.Orbitals.Data)
	x := s.Exchange(integrated)
	image, _ := x.OwnImage(t.Context())
	want := s.EnergyAt(stateOf(t, s, p)).Total
	for _, got := range []float64{s.Energy(integrated, x.Energy(image)).Total, s.EnergyAt(stateOf(t, s, integrated)).Total} {
		if math.Abs(got-want) > 1e-11 {
			t.Errorf("%.12f with ∫ψ² = 1, and %.12f with Σψ² = 1", got, want)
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
			var s separable
			if err := s.addChannel(g, 0, []float64{1, 2, 3}, l, Channel{0.6, coupling}); err != nil {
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
		s.channels = s.Model.Channels()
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
