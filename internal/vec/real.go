package vec

import (
	"math"

	"github.com/gcalb/gcalb/internal/isa"
)

// Dot returns Σ x·y.
func Dot(x, y []float64) float64 {
	checkLengths(len(x), y)
	switch isa.Active {
	case isa.AVX512:
		return dotAVX512(x, y)
	case isa.AVX2:
		return dotAVX2(x, y)
	case isa.NEON:
		return dotNEON(x, y)
	default:
		var sum float64
		for i := range x {
			sum += x[i] * y[i]
		}
		return sum
	}
}

// Norm returns √(Σ x²), with no guard against overflow.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// Scale sets x = a·x.
func Scale(a float64, x []float64) {
	switch isa.Active {
	case isa.AVX512:
		scaleAVX512(a, x)
	case isa.AVX2:
		scaleAVX2(a, x)
	case isa.NEON:
		scaleNEON(a, x)
	default:
		for i := range x {
			x[i] *= a
		}
	}
}

// Axpy sets y += a·x.
func Axpy(a float64, x, y []float64) {
	checkLengths(len(x), y)
	switch isa.Active {
	case isa.AVX512:
		axpyAVX512(a, x, y)
	case isa.AVX2:
		axpyAVX2(a, x, y)
	case isa.NEON:
		axpyNEON(a, x, y)
	default:
		for i := range x {
			y[i] += a * x[i]
		}
	}
}

// Combine sets dst = a·x + b·y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	checkLengths(len(dst), x, y)
	switch isa.Active {
	case isa.AVX512:
		combineAVX512(dst, a, x, b, y)
	case isa.AVX2:
		combineAVX2(dst, a, x, b, y)
	case isa.NEON:
		combineNEON(dst, a, x, b, y)
	default:
		for i := range dst {
			dst[i] = a*x[i] + b*y[i]
		}
	}
}

// Mul sets dst = x∘y, the elementwise product.
func Mul(dst, x, y []float64) {
	checkLengths(len(dst), x, y)
	switch isa.Active {
	case isa.AVX512:
		mulAVX512(dst, x, y)
	case isa.AVX2:
		mulAVX2(dst, x, y)
	case isa.NEON:
		mulNEON(dst, x, y)
	default:
		for i := range dst {
			dst[i] = x[i] * y[i]
		}
	}
}

// MulAdd sets dst += a·x∘y.
func MulAdd(dst []float64, a float64, x, y []float64) {
	checkLengths(len(dst), x, y)
	switch isa.Active {
	case isa.AVX512:
		mulAddAVX512(dst, a, x, y)
	case isa.AVX2:
		mulAddAVX2(dst, a, x, y)
	case isa.NEON:
		mulAddNEON(dst, a, x, y)
	default:
		for i := range dst {
			dst[i] += a * x[i] * y[i]
		}
	}
}

func checkLengths(n int, vectors ...[]float64) {
	for _, v := range vectors {
		if len(v) != n {
			panic("vec: lengths differ")
		}
	}
}
