//go:build !arm64

package vec

const noNEON = "vec: no NEON kernels for this processor"

func dotNEON(_, _ []float64) float64                                { panic(noNEON) }
func scaleNEON(float64, []float64)                                  { panic(noNEON) }
func axpyNEON(_ float64, _, _ []float64)                            { panic(noNEON) }
func combineNEON([]float64, float64, []float64, float64, []float64) { panic(noNEON) }
func mulNEON(_, _, _ []float64)                                     { panic(noNEON) }
func mulAddNEON(_ []float64, _ float64, _, _ []float64)             { panic(noNEON) }
func widenNEON([]float64, []float32)                                { panic(noNEON) }
func narrowNEON([]float32, []float64)                               { panic(noNEON) }
