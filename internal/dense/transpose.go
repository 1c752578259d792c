package dense

import "github.com/gcalb/gcalb/internal/parallel"

// Transpose returns aᵀ.
func Transpose(a Matrix) Matrix {
	a.mustFit()
	t := New(a.Cols, a.Rows)
	if a.Rows > 0 {
		parallel.Chunks(a.Cols, (rowTaskSize/a.Rows+64)&^7, func(from, to int) {
			transposeInto(t.Data[from*t.Stride:], t.Stride, a.Columns(from, to))
		})
	}
	return t
}

// TransposeInto overwrites dst with aᵀ, on the caller's thread.
func TransposeInto(dst, a Matrix) {
	if dst.Rows != a.Cols || dst.Cols != a.Rows {
		panic("dense: shapes differ")
	}
	transposeInto(dst.Data, dst.Stride, a)
}

// transposeInto writes srcᵀ to the rows of dst.
func transposeInto(dst []float64, dstStride int, src Matrix) {
	const width = 256 // so that the lines of dst being filled stay in the L1 cache
	rows, cols := src.Rows&^3, src.Cols&^3
	t := transposeTask{srcStride: src.Stride, dstStride: dstStride}
	for j := 0; j < cols; j += width {
		t.count = min(width, cols-j) / 4
		for i := 0; i < rows; i += 4 {
			t.src, t.dst = src.Data[i*src.Stride+j:], dst[j*dstStride+i:]
			t.run()
		}
	}
	for i := range src.Rows {
		if i == rows {
			cols = 0
		}
		for j := cols; j < src.Cols; j++ {
			dst[j*dstStride+i] = src.Data[i*src.Stride+j]
		}
	}
}

// transposeTask transposes four rows of 4·count numbers.
type transposeTask struct {
	src, dst             []float64
	srcStride, dstStride int
	count                int
}

func (t *transposeTask) portable() {
	for i := range 4 {
		for j, x := range t.src[i*t.srcStride:][:4*t.count] {
			t.dst[j*t.dstStride+i] = x
		}
	}
}

// mirrorLower copies the lower triangle of a square matrix to the upper one.
func mirrorLower(m Matrix) {
	const band = 8
	for top := 0; top < m.Rows; top += band {
		bottom := min(top+band, m.Rows)
		transposeInto(m.Data[top:], m.Stride, Matrix{bottom - top, top, m.Stride, m.Data[top*m.Stride:]})
		for i := top; i < bottom; i++ {
			for j := top; j < i; j++ {
				m.Set(j, i, m.At(i, j))
			}
		}
	}
}
