//go:build !amd64 && !arm64

package vec

// Other processors always run the Go loops.
const noKernels = "vec: no vector kernels for this processor"

func productsKernel(_, _, _ Complex, _ []float64, _ complex128) (_, _, _, _ float64) {
	panic(noKernels)
}

func updateKernel(_ []float64, _, _, _, _, _ Complex, _ []float64, _, _, _, _ complex128) float64 {
	panic(noKernels)
}
