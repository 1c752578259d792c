package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// spectra are descending values in [0, 1], for index i of n.
var spectra = map[string]func(i, n int) float64{
	"even":      func(i, n int) float64 { return 1 - float64(i)/float64(n) },
	"graded":    func(i, n int) float64 { return math.Pow(1e-18, float64(i)/float64(n)) },
	"clustered": func(i, _ int) float64 { return 1/float64(1+i/5) - 1e-15*float64(i%5) },
	"low rank":  func(i, _ int) float64 { return float64(max(2-i, 0)) / 2 },
	"equal":     func(int, int) float64 { return 1 },
	"zero":      func(int, int) float64 { return 0 },
}

// patterns have exact zeros, repeated rows or extreme ranges, for element (i, j).
var patterns = map[string]func(i, j int) float64{
	"ones":     func(int, int) float64 { return 1 },
	"diagonal": func(i, j int) float64 { return indicator(i == j) * float64(i%4-1) },
	"hopping":  func(i, j int) float64 { return indicator(i == j+1 || j == i+1) },
	"glued": func(i, j int) float64 {
		return indicator(i == j)*math.Abs(float64(i%11-5)) + indicator(i == j+1 || j == i+1)
	},
	"checkers": func(i, j int) float64 { return float64((i + j) % 2) },
	"falling":  func(i, j int) float64 { return math.Pow(1e-7, float64(i+j)) * math.Cos(float64(i*j)) },
	"rising":   func(i, j int) float64 { return math.Pow(10, float64(i+j-60)) * math.Cos(float64(i*j)) },
	"huge":     func(i, j int) float64 { return 1e300 * math.Cos(float64(i*j)) },
	"tiny":     func(i, j int) float64 { return 1e-290 * math.Cos(float64(i*j)) },
}

// patternTolerance allows for sums of equal terms, whose rounding errors do not cancel.
const patternTolerance = 4e-14

func indicator(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func spectrum(value func(i, n int) float64, n int) []float64 {
	return build(1, n, func(_, i int) float64 { return value(i, n) }).Row(0)
}

func checkEigen(t *testing.T, what string, a Matrix, tolerance float64) []float64 {
	t.Helper()
	input, _ := fenced(t, a)
	values, vectors, err := SymmetricEigen(input)
	if err != nil || !slices.IsSorted(values) {
		t.Fatalf("%s: values %v, error %v", what, values, err)
	}
	norm := max(-values[0], values[len(values)-1])
	checkClose(t, what+": input", input, a, 0)
	checkClose(t, what+": residual", Product(Plain, Plain, vectors, a), scaleRows(values, vectors), tolerance*norm)
	checkOrthonormalRows(t, what, vectors, tolerance)
	return values
}

func TestSymmetricEigen(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 2, 3, 7, 8, 9, 17, 33, 64, 101, 150} {
			for name, value := range spectra {
				want, basis := spectrum(value, n), cosineRows(n, n)
				a := Product(Transposed, Plain, basis, scaleRows(want, basis))
				slices.Reverse(want)
				checkClose(t, name, asRow(checkEigen(t, name, a, 1e-14)), asRow(want), 1e-14)
			}
			for name, element := range patterns {
				checkEigen(t, name, build(n, n, element), patternTolerance)
			}
		}
		checkEigen(t, "random", randomSymmetric(rng, 403), 1e-14)
	})
}

// Tridiagonal matrices with repeated, nearly repeated and barely coupled elements put the roots of
// the secular equation next to its poles.
func TestSymmetricEigenOfHardTridiagonalMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 400 {
		n, spread, weakest := 33+rng.IntN(100), math.Pow(1e-17, rng.Float64()), math.Pow(1e-20, rng.Float64())
		levels, strongest := 1+rng.IntN(4), math.Pow(weakest, float64(rng.IntN(3))/2)
		a := New(n, n)
		for i := range n {
			a.Set(i, i, float64(rng.IntN(levels))+spread*rng.NormFloat64())
			if i > 0 {
				a.Set(i, i-1, float64(2*rng.IntN(2)-1)*strongest*math.Pow(weakest/strongest, rng.Float64()))
			}
		}
		mirrorLower(a)
		checkEigen(t, fmt.Sprint("trial ", trial), a, 1e-14)
	}
}

func TestSymmetricEigenRefusesWhatIsNotFinite(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(-1), math.MaxFloat64} {
		if values, _, err := SymmetricEigen(Wrap(2, 2, []float64{x, x, x, 0})); err == nil {
			t.Errorf("elements %g gave %v", x, values)
		}
	}
}

func checkSVD(t *testing.T, what string, a Matrix, tolerance float64) []float64 {
	t.Helper()
	q, checkFence := fenced(t, a)
	values, left := RowSVD(q)
	checkFence()
	q = q.Slice(0, len(values))
	for i, value := range values {
		if math.IsNaN(value) || value < 0 || i > 0 && value > values[i-1] {
			t.Fatalf("%s: values %v", what, values)
		}
	}
	checkClose(t, what, Product(Plain, Plain, left, scaleRows(values, q)), a, tolerance*values[0])
	checkOrthonormalRows(t, what+", right", q, tolerance)
	checkOrthonormalRows(t, what+", left", Transpose(left), tolerance)
	return values
}

// The overlap of two converged sets of orbitals has values that differ by a few roundoffs, or not at all.
func TestRowSVDOfNearlyOrthogonalMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for trial := range 20000 {
		n, scale := 2+rng.IntN(4), []float64{1, 1 + rng.Float64()}[trial%2]
		a := New(n, n)
		for i := range n {
			for j := range n {
				a.Set(i, j, scale*(indicator(i == j)+3*roundoff*rng.NormFloat64()))
			}
		}
		checkSVD(t, fmt.Sprint("trial ", trial), a, 1e-14)
	}
}

func TestRowSVD(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range [][2]int{{1, 1}, {1, 9}, {9, 1}, {2, 2}, {17, 30}, {30, 17}, {40, 40}, {25, 160}, {70, 101}} {
			rank := min(s[0], s[1])
			for name, value := range spectra {
				want := spectrum(value, rank)
				a := Product(Transposed, Plain, cosineRows(rank, s[0]), scaleRows(want, cosineRows(rank, s[1])))
				checkClose(t, name, asRow(checkSVD(t, name, a, 1e-14)), asRow(want), 5e-15)
			}
			for name, element := range patterns {
				checkSVD(t, name, build(s[0], s[1], element), patternTolerance)
			}
		}
		checkSVD(t, "several blocks", random(rng, 23, 15001), 1e-14)
		checkSVD(t, "several blocks of rank one", Product(Plain, Plain, random(rng, 12, 1), random(rng, 1, 20000)), 1e-14)
	})
}

func TestFactorisationsOfSparseIntegerMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 2000 {
		n, density := 1+rng.IntN(12), rng.Float64()
		a := build(n, n, func(int, int) float64 { return indicator(rng.Float64() < density) * float64(rng.IntN(3)-1) })
		checkSVD(t, fmt.Sprint("trial ", trial), a, 1e-14)
		mirrorLower(a)
		checkEigen(t, fmt.Sprint("trial ", trial), a, 1e-14)
	}
}

func TestRowSVDOfNaNIsNaN(t *testing.T) {
	if values, _ := RowSVD(Wrap(2, 2, []float64{1, math.NaN(), 0, 1})); !math.IsNaN(values[0]) || !math.IsNaN(values[1]) {
		t.Errorf("values %v", values)
	}
}

func TestInverseCholesky(t *testing.T) {
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{0, 1, 2, 5, 20, 67, 270} {
			lower := build(n, n, func(i, j int) float64 {
				return indicator(i == j) + indicator(i >= j)*rng.Float64()/math.Sqrt(float64(n))
			})
			inverse, ok := InverseCholesky(Product(Plain, Transposed, lower, lower))
			if !ok {
				t.Fatalf("order %d refused", n)
			}
			checkClose(t, "L⁻¹·L", naiveProduct(inverse, lower), Identity(n), 1e-13)
		}
	})
}

func TestInverseCholeskyOfAnIllConditionedMatrix(t *testing.T) {
	const n = 60
	basis := cosineRows(n, n)
	values := spectrum(func(i, n int) float64 { return math.Pow(1e-13, float64(i)/float64(n)) }, n)
	a := Product(Transposed, Plain, basis, scaleRows(values, basis))
	inverse, ok := InverseCholesky(a)
	if !ok {
		t.Fatal("refused")
	}
	checkClose(t, "L⁻¹·a·L⁻ᵀ", Product(Plain, Transposed, Product(Plain, Plain, inverse, a), inverse), Identity(n), 1e-2)
}

func TestInverseCholeskyRefusesWhatIsNotPositive(t *testing.T) {
	for _, a := range [][]float64{{1, 2, 2, 1}, {1, 1, 1, 1}, {-1, 0, 0, 1}, {1, math.NaN(), math.NaN(), 1}, {1, 0, 0, math.Inf(1)}} {
		if _, ok := InverseCholesky(Wrap(2, 2, a)); ok {
			t.Errorf("accepted %v", a)
		}
	}
}

func TestEigenvaluesOfAClusterOneRoundingWide(t *testing.T) {
	const a, b, c = 4.000000000000002, -1.3322676295501878e-15, 4.000000000000001
	values, _, err := SymmetricEigen(Wrap(4, 4, []float64{a, b, 0, c, b, 4, -c, 0, 0, -c, a, b, c, 0, b, 4}))
	if err != nil || math.Abs(values[0])+math.Abs(values[1])+math.Abs(values[2]-8)+math.Abs(values[3]-8) > 1e-13 {
		t.Error(values, err)
	}
}
