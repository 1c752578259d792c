//go:build !amd64

package vec

const noAVX = "vec: no AVX kernels for this processor"

func dotAVX2(_, _ []float64) float64   { panic(noAVX) }
func dotAVX512(_, _ []float64) float64 { panic(noAVX) }

func scaleAVX2(float64, []float64)   { panic(noAVX) }
func scaleAVX512(float64, []float64) { panic(noAVX) }

func axpyAVX2(_ float64, _, _ []float64)   { panic(noAVX) }
func axpyAVX512(_ float64, _, _ []float64) { panic(noAVX) }

func combineAVX2([]float64, float64, []float64, float64, []float64)   { panic(noAVX) }
func combineAVX512([]float64, float64, []float64, float64, []float64) { panic(noAVX) }

func mulAVX2(_, _, _ []float64)   { panic(noAVX) }
func mulAVX512(_, _, _ []float64) { panic(noAVX) }

func mulAddAVX2(_ []float64, _ float64, _, _ []float64)   { panic(noAVX) }
func mulAddAVX512(_ []float64, _ float64, _, _ []float64) { panic(noAVX) }

func widenAVX2([]float64, []float32)   { panic(noAVX) }
func widenAVX512([]float64, []float32) { panic(noAVX) }

func narrowAVX2([]float32, []float64)   { panic(noAVX) }
func narrowAVX512([]float32, []float64) { panic(noAVX) }
