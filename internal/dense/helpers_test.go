package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcalb/gcalb/internal/isa"
)

// eachLevel runs a test with each family of kernels, on the same random numbers.
func eachLevel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	isa.Each(func(level isa.Level) {
		t.Run(level.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	})
}

func build(rows, cols int, element func(i, j int) float64) Matrix {
	m := New(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, element(i, j))
		}
	}
	return m
}

func random(rng *rand.Rand, rows, cols int) Matrix {
	return build(rows, cols, func(int, int) float64 { return 2*rng.Float64() - 1 })
}

func randomSymmetric(rng *rand.Rand, n int) Matrix {
	m := random(rng, n, n)
	mirrorLower(m)
	return m
}

// fence is the NaN around a fenced matrix. Arithmetic would turn it into a quiet one.
const fence = 0x7ff0000000000bad

// fenced copies m into the middle of a matrix of NaNs, which spoil a result that reads them, and
// returns the copy and a check that none was overwritten.
func fenced(t *testing.T, m Matrix) (inside Matrix, checkFence func()) {
	outer := build(m.Rows+2, m.Cols+3, func(int, int) float64 { return math.Float64frombits(fence) })
	inside = outer.View(1, m.Rows+1, 1, m.Cols+1)
	inside.CopyFrom(m)
	return inside, func() {
		t.Helper()
		for i := range outer.Rows {
			for j, x := range outer.Row(i) {
				if (i < 1 || i > m.Rows || j < 1 || j > m.Cols) && math.Float64bits(x) != fence {
					t.Fatalf("wrote to (%d, %d) of a %d × %d matrix", i-1, j-1, m.Rows, m.Cols)
				}
			}
		}
	}
}

func naiveTranspose(m Matrix) Matrix {
	return build(m.Cols, m.Rows, func(i, j int) float64 { return m.At(j, i) })
}

func naiveProduct(a, b Matrix) Matrix {
	c := New(a.Rows, b.Cols)
	for i := range a.Rows {
		row := c.Row(i)
		for k, x := range a.Row(i) {
			for j, y := range b.Row(k) {
				row[j] += x * y
			}
		}
	}
	return c
}

func scaleRows(factors []float64, m Matrix) Matrix {
	return build(m.Rows, m.Cols, func(i, j int) float64 { return factors[i] * m.At(i, j) })
}

// cosineRows returns the first rows of the orthogonal matrix of the type IV cosine transform.
func cosineRows(rows, cols int) Matrix {
	return build(rows, cols, func(i, j int) float64 {
		phase := (2*i + 1) * (2*j + 1) % (8 * cols)
		return math.Sqrt(2/float64(cols)) * math.Cos(math.Pi*float64(phase)/float64(4*cols))
	})
}

func asRow(values []float64) Matrix { return Wrap(1, len(values), values) }

func checkClose(t *testing.T, what string, got, want Matrix, tolerance float64) {
	t.Helper()
	if got.Rows != want.Rows || got.Cols != want.Cols {
		t.Fatalf("%s: shape %d × %d, want %d × %d", what, got.Rows, got.Cols, want.Rows, want.Cols)
	}
	for i := range got.Rows {
		for j := range got.Cols {
			if miss := math.Abs(got.At(i, j) - want.At(i, j)); math.IsNaN(miss) || miss > tolerance {
				t.Fatalf("%s: (%d, %d) of %d × %d is %g, want %g ± %g", what, i, j, got.Rows, got.Cols, got.At(i, j), want.At(i, j), tolerance)
			}
		}
	}
}

func checkOrthonormalRows(t *testing.T, what string, q Matrix, tolerance float64) {
	t.Helper()
	checkClose(t, what+": overlaps", Product(Plain, Transposed, q, q), Identity(q.Rows), tolerance)
}
