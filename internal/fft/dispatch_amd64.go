package fft

import "github.com/gcalb/gcalb/internal/isa"

// The assembly runs each loop at least once.

type vectorButterfly func(dstRe, dstIm *float64, to *int32, srcRe, srcIm *float64, from *int32, count int,
	nextRe, nextIm *float64, next *int32)

func runButterflies(radix int, dst split, to []int32, src split, from []int32, next lookahead) {
	if isa.Active == isa.Portable {
		butterflies[radix].loop(dst, to, src, from)
		return
	}
	vectorButterflies[isa.Active][radix](dst.re, dst.im, &to[0], src.re, src.im, &from[0], len(from),
		next.base.re, next.base.im, next.offsets)
}

func rotate(dst split, to []int32, src split, from []int32, factors []complex128) {
	switch isa.Active {
	case isa.AVX512:
		rotateAVX512(dst.re, dst.im, &to[0], src.re, src.im, &from[0], len(factors), &factors[0])
	case isa.AVX2:
		rotateAVX2(dst.re, dst.im, &to[0], src.re, src.im, &from[0], len(factors), &factors[0])
	default:
		rotateGo(dst, to, src, from, factors)
	}
}

func twist(line split, factors []float64) {
	switch isa.Active {
	case isa.AVX512:
		twistAVX512(line.re, line.im, &factors[0], len(factors)/vectorSize)
	case isa.AVX2:
		twistAVX2(line.re, line.im, &factors[0], len(factors)/vectorSize)
	default:
		twistGo(line, factors)
	}
}

func multiply(line split, stride int, symbol []float64, scale float64) {
	switch isa.Active {
	case isa.AVX512:
		multiplyAVX512(line.re, stride, &symbol[0], len(symbol)/lanes, scale)
	case isa.AVX2:
		multiplyAVX2(line.re, stride, &symbol[0], len(symbol)/lanes, scale)
	default:
		multiplyGo(line, stride, symbol, scale)
	}
}

func resolve(line split, stride int, symbol []float64, scale float64, shifts *[2][lanes]float64) {
	switch isa.Active {
	case isa.AVX512:
		resolveAVX512(line.re, stride, &symbol[0], len(symbol)/lanes, scale, shifts)
	case isa.AVX2:
		resolveAVX2(line.re, stride, &symbol[0], len(symbol)/lanes, scale, shifts)
	default:
		resolveGo(line, stride, symbol, scale, shifts)
	}
}

func transpose(dst, src tiles, count int) {
	switch isa.Active {
	case isa.AVX512:
		transposeAVX512(dst.first, dst.rows, dst.step, src.first, src.rows, src.step, count)
	case isa.AVX2:
		transposeAVX2(dst.first, dst.rows, dst.step, src.first, src.rows, src.step, count)
	default:
		transposeGo(dst, src, count)
	}
}
