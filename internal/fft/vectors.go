package fft

import "unsafe"

const (
	lanes      = 8         // complex numbers in a vector
	vectorSize = 2 * lanes // float64s in a packed vector: the real parts, then the imaginary parts
)

// split points into a complex array that has its real and imaginary parts apart. It is not a pair
// of slices because those do not stay in registers, and copying them stalls behind the kernels'
// stores. The exported methods check the sizes of their arguments; the plan stays within those.
type split struct{ re, im *float64 }

// packed points to an array of packed vectors.
func packed(data []float64) split { return split{&data[0], &data[lanes]} }

func advance(p *float64, offset int) *float64 {
	return (*float64)(unsafe.Add(unsafe.Pointer(p), 8*offset))
}

func lanesAt(p *float64, offset int) *[lanes]float64 {
	return (*[lanes]float64)(unsafe.Add(unsafe.Pointer(p), 8*offset))
}

func (s split) from(offset int) split { return split{advance(s.re, offset), advance(s.im, offset)} }

// swapped views i times the conjugate of s. A transform between two such views is conjugated.
func (s split) swapped() split { return split{s.im, s.re} }

func (s split) vector(offset int) (re, im *[lanes]float64) {
	return lanesAt(s.re, offset), lanesAt(s.im, offset)
}

func (s split) at(offset int) complex128 {
	return complex(*advance(s.re, offset), *advance(s.im, offset))
}

func (s split) set(offset int, z complex128) {
	*advance(s.re, offset), *advance(s.im, offset) = real(z), imag(z)
}

// groups returns the number of vectors that n numbers fill.
func groups(n int) int { return (n + lanes - 1) / lanes }
