//go:build !amd64

package vec

// Other processors always run the Go loops.
const noKernels = "vec: no vector kernels for this processor"

func dotAVX2(_, _ []float64) float64   { panic(noKernels) }
func dotAVX512(_, _ []float64) float64 { panic(noKernels) }

func scaleAVX2(float64, []float64)   { panic(noKernels) }
func scaleAVX512(float64, []float64) { panic(noKernels) }

func axpyAVX2(_ float64, _, _ []float64)   { panic(noKernels) }
func axpyAVX512(_ float64, _, _ []float64) { panic(noKernels) }

func combineAVX2([]float64, float64, []float64, float64, []float64)   { panic(noKernels) }
func combineAVX512([]float64, float64, []float64, float64, []float64) { panic(noKernels) }

func mulAVX2(_, _, _ []float64)   { panic(noKernels) }
func mulAVX512(_, _, _ []float64) { panic(noKernels) }

func mulAddAVX2(_ []float64, _ float64, _, _ []float64)   { panic(noKernels) }
func mulAddAVX512(_ []float64, _ float64, _, _ []float64) { panic(noKernels) }

func productsKernel(_, _, _ Complex, _ []float64, _ complex128) (_, _, _, _ float64) {
	panic(noKernels)
}

func updateKernel(_ []float64, _, _, _, _, _ Complex, _ []float64, _, _, _, _ complex128) float64 {
	panic(noKernels)
}
