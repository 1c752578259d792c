package dense

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func benchRandom(rows, cols int) Matrix { return random(rand.New(rand.NewPCG(1, 2)), rows, cols) }

func reportFlops(b *testing.B, multiplications int) {
	b.ReportMetric(2*float64(multiplications)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

// BenchmarkGemm names a shape rows × cols × inner.
func BenchmarkGemm(b *testing.B) {
	for _, group := range []struct {
		name     string
		opA, opB Op
		shapes   [][3]int
	}{
		{"NN", Plain, Plain, [][3]int{
			{4, 4, 4}, {40, 40, 40}, {30, 60, 60}, {17, 30, 160}, {30, 3600, 60}, {22500, 30, 60}, {1000, 40, 420},
			{4, 200000, 4}, {16, 200000, 16}, {16, 200000, 48}, {64, 100000, 64}, {200, 20000, 600},
			{100000, 64, 64}, {200, 200, 200}, {200, 20, 20}, {1700, 48, 1700}, {1024, 1024, 1024},
		}},
		{"NT", Plain, Transposed, [][3]int{
			{16, 16, 160}, {20, 20, 1600}, {4, 4, 200000}, {16, 16, 200000}, {64, 64, 100000}, {120, 120, 20000},
			{300, 300, 20000}, {22500, 30, 60}, {1024, 1024, 1024},
		}},
		{"TN", Transposed, Plain, [][3]int{{32, 100000, 32}, {64, 64, 100000}, {1700, 48, 1700}, {1024, 1024, 1024}}},
	} {
		for _, s := range group.shapes {
			b.Run(fmt.Sprintf("%s/%dx%dx%d", group.name, s[0], s[1], s[2]), func(b *testing.B) {
				stored := func(op Op, rows, cols int) Matrix {
					if op == Transposed {
						return benchRandom(cols, rows)
					}
					return benchRandom(rows, cols)
				}
				x, y, c := stored(group.opA, s[0], s[2]), stored(group.opB, s[2], s[1]), benchRandom(s[0], s[1])
				for b.Loop() {
					Gemm(group.opA, group.opB, 1, x, y, 0, c)
				}
				reportFlops(b, s[0]*s[1]*s[2])
			})
		}
	}
}

// benchShapes times the function that prepare returns for a random matrix of each shape.
func benchShapes(b *testing.B, shapes [][2]int, prepare func(a Matrix) func()) {
	for _, s := range shapes {
		b.Run(fmt.Sprintf("%dx%d", s[0], s[1]), func(b *testing.B) {
			run := prepare(benchRandom(s[0], s[1]))
			for b.Loop() {
				run()
			}
		})
	}
}

func BenchmarkSymmetricProduct(b *testing.B) {
	benchShapes(b, [][2]int{{20, 1600}, {64, 100000}, {300, 20000}}, func(a Matrix) func() {
		c := New(a.Rows, a.Rows)
		return func() { SymmetricProduct(c, a, a) }
	})
}

func BenchmarkCombine(b *testing.B) {
	benchShapes(b, [][2]int{{20, 1600}, {16, 200000}, {64, 100000}}, func(a Matrix) func() {
		rotation := cosineRows(a.Rows, a.Rows)
		return func() { Combine(a, rotation) }
	})
}

func BenchmarkSymmetricEigen(b *testing.B) {
	benchShapes(b, [][2]int{{20, 20}, {60, 60}, {100, 100}, {200, 200}, {600, 600}, {1500, 1500}}, func(a Matrix) func() {
		return func() { _, _, _ = SymmetricEigen(a) }
	})
}

func BenchmarkRowSVD(b *testing.B) {
	benchShapes(b, [][2]int{{17, 30}, {25, 1600}, {25, 27000}, {60, 20000}}, func(a Matrix) func() {
		work := a.Clone()
		return func() {
			work.CopyFrom(a)
			RowSVD(work)
		}
	})
}

func BenchmarkInverseCholesky(b *testing.B) {
	benchShapes(b, [][2]int{{20, 40}, {100, 200}, {700, 1400}}, func(a Matrix) func() {
		gram := Product(Plain, Transposed, a, a)
		return func() { InverseCholesky(gram) }
	})
}

func BenchmarkFirstTouch(b *testing.B) {
	const n = 1 << 23
	b.SetBytes(8 * n)
	for b.Loop() {
		data := Zeros(n)
		for i := 0; i < n; i += 512 {
			data[i] = 1
		}
	}
}
