package vec

import "github.com/gcalb/gcalb/internal/isa"

// singleGroup numbers are whole vectors in every instruction set. The conversions leave the rest to Go.
const singleGroup = 8

// Widen converts single precision to double.
func Widen(dst []float64, src []float32) {
	checkLengths(len(src), dst)
	n := len(src) - len(src)%singleGroup
	switch isa.Active {
	case isa.AVX512:
		widenAVX512(dst[:n], src[:n])
	case isa.AVX2:
		widenAVX2(dst[:n], src[:n])
	case isa.NEON:
		widenNEON(dst[:n], src[:n])
	default:
		n = 0
	}
	for i := n; i < len(src); i++ {
		dst[i] = float64(src[i])
	}
}

// Narrow rounds double precision to single.
func Narrow(dst []float32, src []float64) {
	checkLengths(len(dst), src)
	n := len(src) - len(src)%singleGroup
	switch isa.Active {
	case isa.AVX512:
		narrowAVX512(dst[:n], src[:n])
	case isa.AVX2:
		narrowAVX2(dst[:n], src[:n])
	case isa.NEON:
		narrowNEON(dst[:n], src[:n])
	default:
		n = 0
	}
	for i := n; i < len(src); i++ {
		dst[i] = float32(src[i])
	}
}
