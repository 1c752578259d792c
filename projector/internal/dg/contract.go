package dg

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// flopsPerTask is the work that is worth a thread: some 20 µs.
const flopsPerTask = 1 << 20

// axisMap is a matrix that acts along one axis of arrays in C order, which are the rows of a block.
type axisMap struct {
	matrix dense.Matrix
	// The matrix reads the entries from start on, of the extent that the axis has.
	start, extent int
	// inner is the product of the extents of the later axes.
	inner int
}

// along returns the map of a matrix that reads the whole axis.
func along(matrix dense.Matrix, inner int) axisMap {
	return axisMap{matrix: matrix, extent: matrix.Cols, inner: inner}
}

// borrowImage returns scratch for the image of a block.
func (x axisMap) borrowImage(src dense.Matrix) dense.Matrix {
	return dense.Borrow(src.Rows, src.Cols/x.extent*x.matrix.Rows)
}

// apply writes the image of src.
func (x axisMap) apply(dst, src dense.Matrix) {
	if x.inner > 1 {
		x.eachPlane(dst, src, func(image, source dense.Matrix) { dense.Gemm(dense.Plain, dense.Plain, 1, x.matrix, source, 0, image) })
		return
	}
	transposed := dense.Borrow(x.matrix.Cols, x.matrix.Rows)
	defer dense.Release(transposed)
	dense.TransposeInto(transposed, x.matrix)
	x.eachPlane(dst, src, func(image, source dense.Matrix) {
		dense.Gemm(dense.Plain, dense.Plain, 1, source, transposed, 0, image)
	})
}

// addAdjoint scales the entries of dst that the map reads by beta, and adds the transposed map's image of src.
func (x axisMap) addAdjoint(dst dense.Matrix, beta float64, src dense.Matrix) {
	x.eachPlane(src, dst, func(image, source dense.Matrix) {
		if x.inner > 1 {
			dense.Gemm(dense.Transposed, dense.Plain, 1, x.matrix, image, beta, source)
		} else {
			dense.Gemm(dense.Plain, dense.Plain, 1, image, x.matrix, beta, source)
		}
	})
}

// eachPlane cuts a block and its image into matrices. The axis runs down their columns or, if it is
// the last, along their rows.
func (x axisMap) eachPlane(images, sources dense.Matrix, body func(image, source dense.Matrix)) {
	to, from, outer := x.matrix.Rows, x.matrix.Cols, sources.Cols/(x.extent*x.inner)
	if outer == 1 && x.inner == 1 {
		body(images, sources.Columns(x.start, x.start+from))
		return
	}
	parallel.Chunks(images.Rows, flopsPerTask/(2*images.Cols*from)+1, func(first, last int) {
		for i := first; i < last; i++ {
			image, source := images.Row(i), sources.Row(i)
			if x.inner == 1 {
				body(dense.Wrap(outer, to, image), dense.Wrap(outer, x.extent, source).Columns(x.start, x.start+from))
				continue
			}
			for j := range outer {
				body(dense.Wrap(to, x.inner, image[j*to*x.inner:]), dense.Wrap(from, x.inner, source[(j*x.extent+x.start)*x.inner:]))
			}
		}
	})
}
