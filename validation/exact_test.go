package validation

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

func TestFreeParticles(t *testing.T) {
	for _, model := range []hamiltonian.Model{
		{Lengths: []float64{5}, Grid: []int{32}, States: 7},
		{Lengths: []float64{5}, Grid: []int{9}, States: 7},  // the block nearly fills the grid
		{Lengths: []float64{5}, Grid: []int{32}, States: 6}, // half of a pair
		{Lengths: []float64{4, 4}, Grid: []int{16, 16}, States: 9},
		{Lengths: []float64{3, 4, 5}, Grid: []int{10, 12, 15}, States: 5},
	} {
		var axes [][]float64
		for _, length := range model.Lengths {
			var levels []float64
			for n := -4.0; n <= 4; n++ {
				wave := 2 * math.Pi * n / length
				levels = append(levels, wave*wave/2)
			}
			axes = append(axes, levels)
		}
		checkExact(t, model, lowestSums(model.States, axes...))
	}
}

// checkExact asks both methods for the levels to 1e-10.
func checkExact(t *testing.T, model hamiltonian.Model, levels []float64) {
	const accuracy = 1e-10
	t.Run(fmt.Sprint(model.Grid, model.States), func(t *testing.T) {
		withBothMethods(t, toAccuracy(accuracy, model), func(t *testing.T, problem scf.Problem) {
			checkLevels(t, solve(t, problem), levels, accuracy)
		})
	})
}

// The levels of -y″ + 2q cos(2x) y with period 2π are Mathieu's characteristic values.
func TestMathieuLevels(t *testing.T) {
	const q = 5
	// a₀, b₁, a₁, b₂, a₂, b₃, a₃, from scipy.special.mathieu_a and mathieu_b.
	levels := []float64{-5.800046020851508, -5.790080598637771, 1.8581875415477507, 2.0994604454866654, 7.449109739529177, 9.2363277136937, 11.548832036343402}
	cosine := func(_ int, x float64) float64 { return 2 * q * math.Cos(2*x) }
	line := hamiltonian.Model{Lengths: []float64{2 * math.Pi}, Grid: []int{64}, States: 7, Kinetic: 1}
	checkExact(t, tabulate(line, cosine), levels)
	plane := hamiltonian.Model{Lengths: []float64{2 * math.Pi, 2 * math.Pi}, Grid: []int{40, 45}, States: 8, Kinetic: 1}
	checkExact(t, tabulate(plane, cosine), lowestSums(8, levels, levels))
}

// The states vanish long before the parabola meets its periodic image, so the levels are (n + ½)ω.
// No grid resolves the kink there. A convolution with a Gaussian rounds it off, and elsewhere only
// adds the Gaussian's variance to x².
func TestDeepHarmonicWell(t *testing.T) {
	const length, rounding = 6.0, 0.2
	frequencies := []float64{9, 12.5}
	parabola := func(axis int, x float64) float64 {
		square := length*length/12 - rounding*rounding // the Fourier series of (x - L/2)²
		for n := 1.0; n < 50; n++ {
			wave := 2 * math.Pi * n / length
			square += 4 / (wave * wave) * math.Cos(wave*x) * math.Exp(-wave*wave*rounding*rounding/2)
		}
		return frequencies[axis] * frequencies[axis] * square / 2
	}
	var ladders [2][]float64
	for axis, frequency := range frequencies {
		for n := range 6 {
			ladders[axis] = append(ladders[axis], (float64(n)+0.5)*frequency)
		}
	}
	line := hamiltonian.Model{Lengths: []float64{length}, Grid: []int{96}, States: 6}
	checkExact(t, tabulate(line, parabola), ladders[0])
	plane := hamiltonian.Model{Lengths: []float64{length, length}, Grid: []int{60, 64}, States: 6}
	checkExact(t, tabulate(plane, parabola), lowestSums(6, ladders[:]...))
}

// blochLevels diagonalises a 1D model of wells in planewaves exp(i(G + k)x), from the analytic
// Fourier coefficients of the wells. It shares no code with the engine. k is in units of 2π/L.
func blochLevels(t *testing.T, model hamiltonian.Model, k float64) []float64 {
	const waves = 81
	length := model.Lengths[0]
	unit := 2 * math.Pi / length
	// The Hermitian A + iB becomes the real [A -B; B A], which has each level twice.
	h := mat.NewSymDense(2*waves, nil)
	for i := range waves {
		for j := range waves {
			var entry complex128
			g := unit * float64(i-j)
			for _, well := range model.Wells {
				size := well.Depth * well.Sigma * math.Sqrt(2*math.Pi) / length * math.Exp(-g*g*well.Sigma*well.Sigma/2)
				entry += cmplx.Rect(size, -g*well.Position[0])
			}
			if i == j {
				entry += complex(model.Kinetic*math.Pow(unit*(float64(i-waves/2)+k), 2), 0)
			}
			h.SetSym(i, j, real(entry))
			h.SetSym(waves+i, waves+j, real(entry))
			h.SetSym(waves+i, j, imag(entry))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(h, false) {
		t.Fatal("the dense reference failed")
	}
	var levels []float64
	for pair := range slices.Chunk(eigen.Values(nil), 2) {
		levels = append(levels, pair[0])
	}
	return levels
}

func TestRepeatedCellFollowsBloch(t *testing.T) {
	const repeat = 5
	cell := example(t, "wells1d").Model
	var levels []float64
	for k := range repeat {
		levels = append(levels, blochLevels(t, cell, float64(k)/repeat)...)
	}
	slices.Sort(levels)
	checkExact(t, example(t, "wells1d", repeatOverride(repeat, 1)).Model, levels[:repeat*cell.States])
}

func TestWindows(t *testing.T) {
	model := example(t, "window1d").Model
	all := blochLevels(t, model, 0)
	for _, window := range [][]float64{
		{5, 25},
		{-20, 0},                        // from below the spectrum
		{30, 80},                        // high up
		{6.3, 7},                        // one of a close pair
		{all[4] + 1e-3, all[11] - 1e-3}, // levels just outside
		{all[4] - 1e-3, all[11] + 1e-3}, // levels just inside
		{all[3] + 0.5, all[4] - 0.5},    // empty, in a gap
		{-50, -30},                      // empty, below the spectrum
	} {
		model.Window = window
		inside := slices.DeleteFunc(slices.Clone(all), func(level float64) bool { return level < window[0] || level > window[1] })
		t.Run(fmt.Sprintf("%.3f", window), func(t *testing.T) { checkExact(t, model, inside) })
	}
}

func TestWindowInTwoDimensions(t *testing.T) {
	c, problem := loadCase(t, "wells2d")
	levels := c.Expected.Eigenvalues
	model := problem.Model
	model.Grid, model.States = []int{64, 64}, 0
	model.Window = []float64{(levels[4] + levels[5]) / 2, (levels[12] + levels[13]) / 2}
	checkExact(t, model, levels[5:13])
}
