package scf

import (
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
)

// blocks holds a matrix for each channel in one vector, which is what a mixer or a minimiser sees.
type blocks struct {
	parts []dense.Matrix
	data  []float64
}

// blocksLike returns zeros in the shapes of the matrices' orbitals.
func blocksLike(matrices []hamiltonian.DensityMatrix) blocks {
	var shapes blocks
	size := 0
	for _, p := range matrices {
		shapes.parts = append(shapes.parts, p.Orbitals)
		size += p.Orbitals.Rows * p.Orbitals.Stride
	}
	return shapes.over(dense.Zeros(size))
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

// fit reports whether b has a row for each of the matrices' orbitals.
func (b blocks) fit(matrices []hamiltonian.DensityMatrix) bool {
	return slices.EqualFunc(b.parts, matrices, func(part dense.Matrix, p hamiltonian.DensityMatrix) bool { return part.Rows == p.Orbitals.Rows })
}
