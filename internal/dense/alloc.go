package dense

import (
	"math/bits"
	"sync"
	"unsafe"
)

// hugeLength is the length, one small page, from which an array is worth the advice to use huge ones.
const hugeLength = 512

// Zeros returns n zeros. From 64 numbers on they start on a cache line, because the size classes
// of Go's allocator are then whole numbers of lines.
func Zeros(n int) []float64 {
	data := make([]float64, n)
	if n >= hugeLength {
		adviseHugePages(data)
	}
	return data
}

// pools holds released slices by size class. It keeps a pointer to the first element, which unlike
// a slice needs no allocation to be stored.
var pools [4 * bits.UintSize]sync.Pool

// sizeClass rounds n up to the next of four capacities an octave.
func sizeClass(n int) (class, capacity int) {
	last := max(n, 64) - 1
	shift := bits.Len(uint(last)) - 3
	return 4*shift + last>>shift, (last>>shift + 1) << shift
}

// BorrowSlice returns n numbers of scratch space with arbitrary contents.
func BorrowSlice(n int) []float64 {
	class, capacity := sizeClass(n)
	if first, ok := pools[class].Get().(*float64); ok {
		return unsafe.Slice(first, capacity)[:n]
	}
	return Zeros(capacity)[:n]
}

// ReleaseSlice gives back a slice from BorrowSlice, which must not be used again. A slice that is
// never released is collected like any other.
func ReleaseSlice(data []float64) {
	if class, capacity := sizeClass(cap(data)); capacity == cap(data) {
		pools[class].Put(unsafe.SliceData(data))
	}
}

// Borrow returns a scratch matrix, laid out as by New, with arbitrary contents.
func Borrow(rows, cols int) Matrix {
	stride := paddedStride(cols)
	return Matrix{rows, cols, stride, BorrowSlice(rows * stride)}
}

// Release gives back a matrix from Borrow. Neither it nor its views may be used again.
func Release(m Matrix) { ReleaseSlice(m.Data) }

func borrowZeros(rows, cols int) Matrix {
	m := Borrow(rows, cols)
	clear(m.Data)
	return m
}
