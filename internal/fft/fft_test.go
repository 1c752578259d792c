package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/isa"
	"github.com/gcalb/gcalb/internal/parallel"
)

// tolerance bounds errors in the 2-norm, relative to the norm of the answer.
const tolerance = 5e-15

// testShapes reach every butterfly, Bluestein's method, folding, and narrow and ragged grids.
func testShapes() [][]int {
	shapes := [][]int{
		{160}, {289}, {384}, {401}, {17 * 23}, {1001}, {1280}, {1, 1}, {1, 1, 1}, {20, 1}, {1, 500, 1}, {9, 1, 10},
		{2, 4}, {170, 150}, {27, 31, 30}, {60, 60}, {140, 9}, {9, 210}, {420, 8}, {3, 840}, {37, 34}, {24, 24, 24}, {32, 7, 30}, {19, 17, 3}, {2, 2, 2},
	}
	for n := 1; n <= 72; n++ {
		shapes = append(shapes, []int{n})
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 15 {
		shapes = append(shapes,
			[]int{1 + random.IntN(40), 1 + random.IntN(40)},
			[]int{1 + random.IntN(12), 1 + random.IntN(20), 1 + random.IntN(20)})
	}
	return shapes
}

func eachShape(t *testing.T, check func(t *testing.T, shape []int, p *Plan)) {
	for _, shape := range testShapes() {
		t.Run(fmt.Sprint(shape), func(t *testing.T) { check(t, shape, NewPlan(shape)) })
	}
}

// directSum evaluates the definition of the transform.
func directSum(x []complex128, shape []int) []complex128 {
	stride := len(x)
	for _, n := range shape {
		stride /= n
		roots := make([]complex128, n)
		for k := range roots {
			roots[k] = cmplx.Rect(1, -2*math.Pi*float64(k)/float64(n))
		}
		y := make([]complex128, len(x))
		for i := range y {
			k := i / stride % n
			for j, power := 0, 0; j < n; j++ {
				y[i] += x[i+(j-k)*stride] * roots[power]
				if power += k; power >= n {
					power -= n
				}
			}
		}
		x = y
	}
	return x
}

// randomBlock returns an unaligned block with NaN between its rows.
func randomBlock(rows, cols, gap int) dense.Matrix {
	m := dense.Matrix{Rows: rows, Cols: cols, Stride: cols + gap}
	m.Data = slices.Repeat([]float64{math.NaN()}, rows*m.Stride+1)[1:]
	random := rand.New(rand.NewPCG(3, 4))
	for i := range rows {
		for j := range cols {
			m.Set(i, j, random.NormFloat64())
		}
	}
	return m
}

// evenSymbol returns values in [1, 3] that have no symmetry but s(k) = s(−k).
func evenSymbol(shape []int, size int) []float64 {
	values := make([]float64, size)
	for i := range values {
		mirror, stride := 0, size
		for _, n := range shape {
			stride /= n
			mirror += (n - i/stride%n) % n * stride
		}
		values[i] = 2 + math.Sin(float64(min(i, mirror)))
	}
	return values
}

// joined returns re + i·im; a nil im is zero.
func joined(re, im []float64) []complex128 {
	z := make([]complex128, len(re))
	for i := range re {
		z[i] = complex(re[i], 0)
	}
	for i := range im {
		z[i] += complex(0, im[i])
	}
	return z
}

func function(m dense.Matrix, pair int) []complex128 {
	if 2*pair+1 == m.Rows {
		return joined(m.Row(2*pair), nil)
	}
	return joined(m.Row(2*pair), m.Row(2*pair+1))
}

func checkClose(t *testing.T, what string, got, want []complex128) {
	t.Helper()
	var difference, norm float64
	for i := range want {
		difference += real((got[i] - want[i]) * cmplx.Conj(got[i]-want[i]))
		norm += real(want[i] * cmplx.Conj(want[i]))
	}
	if relative := math.Sqrt(difference / norm); !(relative < tolerance) {
		t.Errorf("%s, %v: relative error %.2g", what, isa.Active, relative)
	}
}

func TestTransformsMatchTheDefinition(t *testing.T) {
	eachShape(t, func(t *testing.T, shape []int, p *Plan) {
		x := function(randomBlock(2, p.size, 0), 0)
		want := directSum(x, shape)
		isa.Each(func(isa.Level) {
			m := randomBlock(2, p.size, 1)
			p.Forward(m.Row(0), m.Row(1))
			checkClose(t, "Forward", function(m, 0), want)
			p.Inverse(m.Row(0), m.Row(1))
			checkClose(t, "Inverse", function(m, 0), x)
		})
	})
}

// checkMultiplier compares apply, out of place and in place, with Forward and Inverse, which the
// test above holds to the definition on the same grids.
func checkMultiplier(t *testing.T, p *Plan, rows int, factor func(pair, k int) complex128, apply func(dst, src dense.Matrix)) {
	want := make([][]complex128, (rows+1)/2)
	original := randomBlock(rows, p.size, 0)
	for pair := range want {
		re, im := original.Row(2*pair), make([]float64, p.size)
		if 2*pair+1 < rows {
			im = original.Row(2*pair + 1)
		}
		p.Forward(re, im)
		for k, z := range joined(re, im) {
			z *= factor(pair, k)
			re[k], im[k] = real(z), imag(z)
		}
		p.Inverse(re, im)
		want[pair] = joined(re, im)
	}
	isa.Each(func(isa.Level) {
		src := randomBlock(rows, p.size, 3)
		for _, dst := range []dense.Matrix{randomBlock(rows, p.size, 9), src} {
			apply(dst, src)
			for pair := range want {
				checkClose(t, fmt.Sprintf("pair %d of %d rows", pair, rows), function(dst, pair), want[pair])
			}
			for i, value := range dst.Data {
				if i%dst.Stride >= dst.Cols && !math.IsNaN(value) {
					t.Fatalf("%v wrote between the rows", isa.Active)
				}
			}
		}
	})
}

// pairCounts fills a batch and part of another where the lanes hold different functions.
func pairCounts(p *Plan) []int {
	if p.batched() {
		return []int{1, 11}
	}
	return []int{2}
}

func TestMultiplyScalesTheSpectrum(t *testing.T) {
	eachShape(t, func(t *testing.T, shape []int, p *Plan) {
		values := evenSymbol(shape, p.size)
		for _, pairs := range pairCounts(p) {
			checkMultiplier(t, p, 2*pairs-1,
				func(_, k int) complex128 { return complex(values[k], 0) },
				func(dst, src dense.Matrix) { p.Multiply(dst, src, p.NewSymbol(values)) })
		}
	})
}

func TestResolveDividesTheSpectrum(t *testing.T) {
	eachShape(t, func(t *testing.T, shape []int, p *Plan) {
		values := evenSymbol(shape, p.size)
		for _, pairs := range pairCounts(p) {
			shifts := make([]complex128, pairs)
			for j := range shifts {
				shifts[j] = complex(1.5*float64(j), -0.3*float64(j))
			}
			checkMultiplier(t, p, 2*pairs,
				func(pair, k int) complex128 { return 1 / (complex(values[k], 0) - shifts[pair]) },
				func(dst, src dense.Matrix) { p.Resolve(dst, src, p.NewSymbol(values), shifts) })
		}
	})
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	defer parallel.SetThreads(parallel.Threads())
	for _, c := range []struct {
		shape []int
		rows  int
	}{{[]int{150}, 281}, {[]int{60, 60}, 9}, {[]int{210, 210}, 3}, {[]int{35, 33, 30}, 2}, {[]int{40000}, 1}} {
		p := NewPlan(c.shape)
		symbol := p.NewSymbol(evenSymbol(c.shape, p.size))
		result := func(threads int) []float64 {
			parallel.SetThreads(threads)
			m := randomBlock(c.rows, p.size, 0)
			p.Multiply(m, m, symbol)
			p.Forward(m.Row(0), make([]float64, p.size))
			return m.Data
		}
		if want := result(1); !slices.Equal(result(2), want) || !slices.Equal(result(5), want) {
			t.Errorf("%v: the results differ", c.shape)
		}
	}
}

func TestGoodSize(t *testing.T) {
	for n, want := range map[int]int{0: 1, 1: 1, 11: 12, 13: 14, 121: 125, 140: 140, 211: 216, 2521: 2560} {
		if got := GoodSize(n); got != want {
			t.Errorf("GoodSize(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestWrongSizesPanic(t *testing.T) {
	p := NewPlan([]int{16})
	values, m := make([]float64, 16), dense.New(2, 16)
	symbol := p.NewSymbol(values)
	for name, call := range map[string]func(){
		"no axes":        func() { NewPlan(nil) },
		"four axes":      func() { NewPlan([]int{2, 2, 2, 2}) },
		"empty axis":     func() { NewPlan([]int{4, 0}) },
		"long symbol":    func() { p.NewSymbol(make([]float64, 17)) },
		"foreign symbol": func() { p.Multiply(m, m, NewPlan([]int{4, 4}).NewSymbol(values)) },
		"rows":           func() { p.Multiply(dense.New(3, 16), m, symbol) },
		"columns":        func() { p.Multiply(m, dense.New(2, 17), symbol) },
		"short data":     func() { p.Multiply(m, dense.Matrix{Rows: 2, Cols: 16, Stride: 16, Data: values}, symbol) },
		"shifts":         func() { p.Resolve(m, m, symbol, nil) },
		"short part":     func() { p.Forward(values, values[:15]) },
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
