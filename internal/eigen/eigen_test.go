package eigen

import (
	"math"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// triplets is a diagonal operator whose levels 0, 1, 2, … are threefold, with (A + 1)⁻¹.
func triplets(size int) Problem {
	levels, inverse := make([]float64, size), make([]float64, size)
	for i := range levels {
		levels[i] = float64(i / 3)
		inverse[i] = 1 / (levels[i] + 1)
	}
	times := func(diagonal []float64) Map {
		return func(dst, src dense.Matrix) {
			dst.EachRow(func(i int) { vec.Mul(dst.Row(i), src.Row(i), diagonal) })
		}
	}
	return Problem{times(levels), times(inverse)}
}

func noise(rows, cols int) dense.Matrix {
	x := dense.New(rows, cols)
	grid.Noise(x, 7, 0)
	return x
}

func checkTriplets(t *testing.T, x dense.Matrix, wanted int, result Result, err error) {
	t.Helper()
	if err != nil || !result.Converged {
		t.Fatalf("%d of %d × %d: %+v, %v", wanted, x.Rows, x.Cols, result, err)
	}
	gram := dense.Product(dense.Plain, dense.Transposed, x, x)
	for i := range wanted {
		if math.Abs(result.Values[i]-float64(i/3)) > 1e-11 || math.Abs(vec.Norm(gram.Row(i))-1) > 1e-11 {
			t.Errorf("%d × %d: level %d is %g, with overlaps %v", x.Rows, x.Cols, i, result.Values[i], gram.Row(i))
		}
	}
}

func tight(wanted int) Settings {
	return Settings{Wanted: wanted, MaxSteps: 200, Tolerance: func([]float64) float64 { return 1e-11 }}
}

func TestLOBPCGOnDegenerateLevelsAndFullBlocks(t *testing.T) {
	for _, shape := range [][2]int{{1, 1}, {2, 300}, {11, 300}, {11, 30}, {20, 30}, {29, 30}, {30, 30}} {
		x, wanted := noise(shape[0], shape[1]), max(shape[0]-3, 1)
		result, err := LOBPCG(t.Context(), triplets(shape[1]), x, tight(wanted))
		checkTriplets(t, x, wanted, result, err)
	}
}

func TestLOBPCGRecoversFromADependentStart(t *testing.T) {
	x := noise(8, 60)
	copy(x.Row(3), x.Row(2))
	result, err := LOBPCG(t.Context(), triplets(60), x, tight(5))
	checkTriplets(t, x, 5, result, err)
}

func TestLOBPCGReportsItsCap(t *testing.T) {
	s := tight(4)
	s.MaxSteps = 2
	if result, err := LOBPCG(t.Context(), triplets(300), noise(6, 300), s); err != nil || result.Converged {
		t.Errorf("two steps gave %+v, %v", result, err)
	}
}

func TestChebyshevFromAPoorGuess(t *testing.T) {
	x := noise(60, 900)
	result, err := Chebyshev(t.Context(), triplets(900), -1, Interval{0.5, 30}, x, tight(48))
	checkTriplets(t, x, 48, result, err)
}

func TestStaircaseCountsWithinItsDeviation(t *testing.T) {
	staircase, err := CountStates(t.Context(), triplets(3000).Apply, noise(16, 3000), 100)
	if err != nil {
		t.Fatal(err)
	}
	for _, count := range []float64{150, 600} {
		if got := 3 * staircase.Energy(count); math.Abs(got-count) > 3*math.Sqrt(2*count/16)+3 {
			t.Errorf("%.0f states lie below the energy given for %.0f", got, count)
		}
	}
}
