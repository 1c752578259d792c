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
	vectorButterflies[radix](dst.re, dst.im, &to[0], src.re, src.im, &from[0], len(from),
		next.base.re, next.base.im, next.offsets)
}

func rotate(dst split, to []int32, src split, from []int32, factors []complex128) {
	if isa.Active == isa.NEON {
		rotateNEON(dst.re, dst.im, &to[0], src.re, src.im, &from[0], len(factors), &factors[0])
	} else {
		rotateGo(dst, to, src, from, factors)
	}
}

func twist(line split, factors []float64) {
	if isa.Active == isa.NEON {
		twistNEON(line.re, line.im, &factors[0], len(factors)/vectorSize)
	} else {
		twistGo(line, factors)
	}
}

func multiply(line split, stride int, symbol []float64, scale float64) {
	if isa.Active == isa.NEON {
		multiplyNEON(line.re, stride, &symbol[0], len(symbol)/lanes, scale)
	} else {
		multiplyGo(line, stride, symbol, scale)
	}
}

func resolve(line split, stride int, symbol []float64, scale float64, shifts *[2][lanes]float64) {
	if isa.Active == isa.NEON {
		resolveNEON(line.re, stride, &symbol[0], len(symbol)/lanes, scale, shifts)
	} else {
		resolveGo(line, stride, symbol, scale, shifts)
	}
}

func transpose(dst, src tiles, count int) {
	if isa.Active == isa.NEON {
		transposeNEON(dst.first, dst.rows, dst.step, src.first, src.rows, src.step, count)
	} else {
		transposeGo(dst, src, count)
	}
}
