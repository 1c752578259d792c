package scf

import (
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
)

// blocks holds some matrices in one vector, which is what a mixer or a minimiser sees.
type blocks struct {
	parts []dense.Matrix
	data  []float64
}

// newBlocks returns zeros in the shapes of the given matrices.
func newBlocks(shapes []dense.Matrix) blocks {
	size := 0
	for _, shape := range shapes {
		size += shape.Rows * shape.Stride
	}
	return blocks{parts: shapes}.over(dense.Zeros(size))
}

// over views another vector in b's shapes.
func (b blocks) over(data []float64) blocks {
	view := blocks{data: data}
	for _, part := range b.parts {
		size := part.Rows * part.Stride
		part.Data, data = data[:size], data[size:]
		view.parts = append(view.parts, part)
	}
	return view
}

func (b blocks) clone() blocks { return b.over(append(dense.Zeros(len(b.data))[:0], b.data...)) }

// fit reports whether b has the rows of the given matrices.
func (b blocks) fit(shapes []dense.Matrix) bool {
	return slices.EqualFunc(b.parts, shapes, func(part, shape dense.Matrix) bool { return part.Rows == shape.Rows })
}
