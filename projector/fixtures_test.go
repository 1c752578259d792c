package projector

import (
	"math"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"gonum.org/v1/gonum/mat"
)

// The tests live on a ring, with H = -Δ/2 + V.
const (
	ringLength = 16.0
	ringPoints = 161
)

var allMethods = []Method{Planewave, GCALB, LCALB, Optimal}

func ring(potential func(x float64) float64) *hamiltonian.Operator {
	local := make([]float64, ringPoints)
	for i := range local {
		local[i] = potential(float64(i) * ringLength / ringPoints)
	}
	return hamiltonian.NewOperator(grid.New(grid.Box([]float64{ringLength}), []int{ringPoints}), 0.5, local)
}

// wells returns a smooth potential of four unequal wells.
func wells(depth float64) *hamiltonian.Operator {
	return ring(func(x float64) float64 {
		phase := 2 * math.Pi * x / ringLength
		return -depth*math.Exp(2*(math.Cos(4*phase+0.4)-1)) + 0.3*math.Sin(phase)
	})
}

// denseStates diagonalises H as a matrix whose kinetic part is summed wave by wave.
func denseStates(t *testing.T, h *hamiltonian.Operator) ([]float64, hamiltonian.Block) {
	t.Helper()
	matrix := mat.NewSymDense(ringPoints, nil)
	for distance := range ringPoints {
		kinetic := 0.0
		for k := 1; k <= ringPoints/2; k++ {
			wave := 2 * math.Pi * float64(k) / ringLength
			kinetic += wave * wave * math.Cos(2*math.Pi*float64(k*distance)/ringPoints) / ringPoints
		}
		for i := range ringPoints - distance {
			matrix.SetSym(i, i+distance, kinetic)
		}
	}
	for i, v := range h.Local {
		matrix.SetSym(i, i, matrix.At(i, i)+v)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		t.Fatal("the dense eigensolver failed")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	return eigen.Values(nil), dense.Wrap(ringPoints, ringPoints, mat.DenseCopyOf(vectors.T()).RawMatrix().Data)
}

func resolved(t *testing.T, s Settings) Settings {
	t.Helper()
	s.Elements = []int{8}
	s, err := s.Resolve(hamiltonian.Model{Lengths: []float64{ringLength}, Grid: []int{ringPoints}})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func solve(t *testing.T, solver Solver, h *hamiltonian.Operator, request Request) *Spectrum {
	t.Helper()
	s, err := solver.Solve(t.Context(), h, request)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// checkLevels allows the wanted levels ten times the default accuracy, which is an aim and no bound.
func checkLevels(t *testing.T, s *Spectrum, want []float64) {
	t.Helper()
	if s.Wanted != len(want) || s.Unfinished != "" {
		t.Fatalf("levels %v (unfinished: %q), want %v", s.Values[:s.Wanted], s.Unfinished, want)
	}
	difference, size := 0.0, 0.0
	for i, level := range want {
		difference += math.Abs(s.Values[i] - level)
		size += math.Abs(level)
	}
	if !(difference <= 10*DefaultAccuracy*size) {
		t.Errorf("relative error %.1e in the levels %v, want %v", difference/size, s.Values[:s.Wanted], want)
	}
}

// checkDensity compares the density of the wanted states with that of the first exact ones.
func checkDensity(t *testing.T, s *Spectrum, exact hamiltonian.Block, limit float64) {
	t.Helper()
	weights := make([]float64, s.Wanted)
	for i := range weights {
		weights[i] = 1
	}
	for point, got := range s.Density(weights) {
		want := 0.0
		for i := range weights {
			want += exact.At(i, point) * exact.At(i, point) * ringPoints / ringLength
		}
		if !(math.Abs(got-want) <= limit) {
			t.Fatalf("density %g at point %d, want %g", got, point, want)
		}
	}
}
