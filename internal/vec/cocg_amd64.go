package vec

import "github.com/gcalb/gcalb/internal/isa"

// The kernels are called by name: a call through a table would move the arguments to the heap.

func productsKernel(r, z, extra Complex, v []float64, shift complex128) (rzRe, rzIm, zwRe, zwIm float64) {
	switch wide, withExtra := isa.Active == isa.AVX512, extra.Re != nil; {
	case wide && withExtra:
		return productsExtraAVX512(r, z, extra, v, shift)
	case wide:
		return productsAVX512(r, z, extra, v, shift)
	case withExtra:
		return productsExtraAVX2(r, z, extra, v, shift)
	default:
		return productsAVX2(r, z, extra, v, shift)
	}
}

func updateKernel(y []float64, r, p, q, z, extra Complex, v []float64, shift, alpha, beta, weight complex128) float64 {
	switch wide, first, withExtra := isa.Active == isa.AVX512, beta == 0, extra.Re != nil; {
	case wide && first && withExtra:
		return updateFirstExtraAVX512(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case wide && first:
		return updateFirstAVX512(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case wide && withExtra:
		return updateExtraAVX512(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case wide:
		return updateAVX512(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case first && withExtra:
		return updateFirstExtraAVX2(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case first:
		return updateFirstAVX2(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case withExtra:
		return updateExtraAVX2(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	default:
		return updateAVX2(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	}
}
