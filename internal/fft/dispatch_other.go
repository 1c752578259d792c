//go:build !amd64 && !arm64

package fft

func runButterflies(radix int, dst split, to []int32, src split, from []int32, _ lookahead) {
	butterflies[radix].loop(dst, to, src, from)
}

func rotate(dst split, to []int32, src split, from []int32, factors []complex128) {
	rotateGo(dst, to, src, from, factors)
}

func twist(line split, factors []float64) { twistGo(line, factors) }

func multiply(line split, stride int, symbol []float64, scale float64) {
	multiplyGo(line, stride, symbol, scale)
}

func resolve(line split, stride int, symbol []float64, scale float64, shifts *[2][lanes]float64) {
	resolveGo(line, stride, symbol, scale, shifts)
}

func transpose(dst, src tiles, count int) { transposeGo(dst, src, count) }
