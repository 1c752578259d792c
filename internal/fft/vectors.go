package fft

import (
	"math/bits"
	"sync"
	"unsafe"
)

const (
	lanes      = 8         // complex numbers in a vector
	vectorSize = 2 * lanes // float64s in a packed vector: the real parts, then the imaginary parts
)

// split is a complex array with its real and imaginary parts apart.
type split struct{ re, im []float64 }

// packed views an array of packed vectors.
func packed(data []float64) split { return split{data, data[lanes:]} }

func (s split) from(offset int) split { return split{s.re[offset:], s.im[offset:]} }

// swapped views i times the conjugate of s. A transform between two such views is conjugated.
func (s split) swapped() split { return split{s.im, s.re} }

func (s split) vector(offset int) (re, im *[lanes]float64) {
	return (*[lanes]float64)(s.re[offset : offset+lanes]), (*[lanes]float64)(s.im[offset : offset+lanes])
}

// groups returns the number of vectors that n numbers fill.
func groups(n int) int { return (n + lanes - 1) / lanes }

// aligned returns n zeros that start on a cache line.
func aligned(n int) []float64 {
	data := make([]float64, n+lanes-1)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) / 8 % lanes)
	return data[skip : skip+n]
}

// scratch is a temporary array with arbitrary contents.
type scratch struct{ data []float64 }

// scratchPools serve all plans, so that a thread keeps reusing the arrays that its cache holds.
// They are indexed by the bit length of the size.
var scratchPools [bits.UintSize]sync.Pool

func borrow(n int) *scratch {
	s, ok := scratchPools[bits.Len(uint(n))].Get().(*scratch)
	if !ok || cap(s.data) < n {
		return &scratch{aligned(n)}
	}
	s.data = s.data[:n]
	return s
}

func (s *scratch) release() { scratchPools[bits.Len(uint(len(s.data)))].Put(s) }
