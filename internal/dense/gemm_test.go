package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcalb/gcalb/internal/parallel"
)

// checkGemm compares all four transpositions of one shape with the definition.
func checkGemm(t *testing.T, rng *rand.Rand, rows, cols, inner int) {
	t.Helper()
	a, b, start := random(rng, rows, inner), random(rng, inner, cols), random(rng, rows, cols)
	exact := naiveProduct(a, b)
	stored := func(op Op, m Matrix) Matrix {
		if op == Transposed {
			m = naiveTranspose(m)
		}
		m, _ = fenced(t, m)
		return m
	}
	for _, opA := range []Op{Plain, Transposed} {
		for _, opB := range []Op{Plain, Transposed} {
			alpha, beta := rng.NormFloat64(), []float64{0, 1, -0.7}[rng.IntN(3)]
			c, checkFence := fenced(t, start)
			if beta == 0 {
				c.CopyFrom(build(rows, cols, func(int, int) float64 { return math.NaN() }))
			}
			Gemm(opA, opB, alpha, stored(opA, a), stored(opB, b), beta, c)
			want := build(rows, cols, func(i, j int) float64 { return alpha*exact.At(i, j) + beta*start.At(i, j) })
			checkClose(t, fmt.Sprint("inner ", inner, ", transposed ", opA, opB), c, want, 1e-15*float64(inner+4))
			checkFence()
		}
	}
}

func TestGemmOnEveryTileShape(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for rows := range 15 {
			for cols := range 42 {
				checkGemm(t, rng, rows, cols, rng.IntN(40))
			}
		}
	})
}

func TestGemmAcrossBlocksAndTasks(t *testing.T) {
	shapes := [][3]int{
		{5, 7, 40003}, {23, 18, 6151}, {1, 1, 385}, {3, 9001, 5}, {21, 3001, 19}, {9, 700, 300}, {4001, 30, 17},
		{131, 290, 263}, {300, 9, 130}, {1, 500, 500}, {500, 1, 500}, {130, 131, 1100}, {300, 40, 7}, {3, 4, 0},
	}
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range shapes {
			checkGemm(t, rng, s[0], s[1], s[2])
		}
	})
}

func TestGemmOnContiguousVectors(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		a, x := random(rng, 37, 50), random(rng, 50, 1)
		checkClose(t, "a·x", Product(Plain, Plain, a, x), naiveProduct(a, x), 1e-14)
		checkClose(t, "xᵀ·aᵀ", Product(Transposed, Transposed, x, a), naiveTranspose(naiveProduct(a, x)), 1e-14)
		checkClose(t, "x·xᵀ", Product(Plain, Transposed, x, x), naiveProduct(x, naiveTranspose(x)), 0)
	})
}

func TestSymmetricProduct(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range [][2]int{{0, 3}, {3, 0}, {1, 1}, {9, 1}, {13, 5}, {16, 160}, {27, 9001}, {290, 70}, {135, 1700}} {
			a := random(rng, s[0], s[1])
			b := build(s[0], s[1], func(i, j int) float64 { return a.At(i, j) * math.Cos(float64(j)) })
			c, checkFence := fenced(t, random(rng, s[0], s[0]))
			SymmetricProduct(c, a, b)
			checkClose(t, "product", c, naiveProduct(a, naiveTranspose(b)), 1e-15*float64(s[1]))
			checkClose(t, "symmetry", c, naiveTranspose(c), 0)
			checkFence()
		}
	})
}

func TestCombine(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range [][3]int{{0, 3, 5}, {2, 3, 0}, {1, 1, 1}, {7, 7, 33}, {11, 30, 5003}, {130, 140, 600}} {
			start, coefficients := random(rng, s[1], s[2]), random(rng, s[0], s[1])
			x, checkFence := fenced(t, start)
			Combine(x, coefficients)
			checkClose(t, "combined rows", x.Slice(0, s[0]), naiveProduct(coefficients, start), 1e-13)
			checkClose(t, "other rows", x.Slice(s[0], s[1]), start.Slice(s[0], s[1]), 0)
			checkFence()
		}
	})
}

func TestTranspose(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range [][2]int{{0, 4}, {4, 0}, {1, 9}, {8, 12}, {7, 3}, {61, 1301}, {1301, 61}} {
			a, _ := fenced(t, random(rng, s[0], s[1]))
			checkClose(t, "transpose", Transpose(a), naiveTranspose(a), 0)
		}
	})
}

func TestMisfitsPanic(t *testing.T) {
	for name, call := range map[string]func(){
		"inner":  func() { Gemm(Plain, Plain, 1, New(2, 3), New(4, 2), 0, New(2, 2)) },
		"result": func() { Gemm(Plain, Plain, 1, New(2, 3), New(3, 2), 0, New(2, 3)) },
		"data":   func() { Gemm(Plain, Plain, 1, New(2, 3), New(3, 2), 0, Matrix{2, 2, 2, Zeros(3)}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestSmallProductsDoNotAllocate(t *testing.T) {
	a, c := New(20, 160), New(20, 20)
	if n := testing.AllocsPerRun(10, func() {
		Gemm(Plain, Transposed, 1, a, a, 0, c)
		Gemm(Transposed, Plain, 1, c, a.Columns(0, 80), 0, a.Columns(80, 160))
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	results := func(threads int) []Matrix {
		defer parallel.SetThreads(parallel.SetThreads(threads))
		rng := rand.New(rand.NewPCG(1, 2))
		wide, square := random(rng, 20, 30000), randomSymmetric(rng, 420)
		gram, squared := Product(Plain, Transposed, wide, wide), Product(Plain, Plain, square, square)
		_, vectors, _ := SymmetricEigen(square)
		inverse, _ := InverseCholesky(squared)
		_, left := RowSVD(wide)
		return []Matrix{gram, squared, vectors, inverse, left, wide}
	}
	want := results(1)
	for i, got := range results(3) {
		checkClose(t, fmt.Sprint("result ", i), got, want[i], 0)
	}
}
