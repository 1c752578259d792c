package vec

func productsKernel(r, z, extra Complex, v []float64, shift complex128) (rzRe, rzIm, zwRe, zwIm float64) {
	if extra.Re != nil {
		return productsExtraNEON(r, z, extra, v, shift)
	}
	return productsNEON(r, z, extra, v, shift)
}

func updateKernel(y []float64, r, p, q, z, extra Complex, v []float64, shift, alpha, beta, weight complex128) float64 {
	switch first, withExtra := beta == 0, extra.Re != nil; {
	case first && withExtra:
		return updateFirstExtraNEON(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case first:
		return updateFirstNEON(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	case withExtra:
		return updateExtraNEON(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	default:
		return updateNEON(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	}
}
