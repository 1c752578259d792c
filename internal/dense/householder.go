package dense

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/vec"
)

// makeReflector overwrites x with the u for which H = I − u·uᵀ is orthogonal and H·x is zero but at
// the pivot, and returns the element left there.
func makeReflector(x []float64, pivot int) float64 {
	head := x[pivot]
	x[pivot] = 0
	tail := 0.0
	// Short sums keep the rounding error of ‖u‖, and so the loss of orthogonality, small.
	for piece := range slices.Chunk(x, 512) {
		tail += vec.Dot(piece, piece)
	}
	if tail < tinySquare {
		clear(x)
		return head
	}
	norm := math.Copysign(math.Sqrt(head*head+tail), head)
	x[pivot] = head + norm
	vec.Scale(1/math.Sqrt(norm*(head+norm)), x)
	return -norm
}

// A block reflector is the product H₀·H₁⋯ = I − Vᵀ·T·V of the reflectors in the rows of V, with an
// upper triangular T: the compact WY form of Schreiber and Van Loan.
type blockReflector struct{ v, t Matrix }

// formT computes T from V.
func (h blockReflector) formT() {
	n := h.v.Rows
	overlaps := Borrow(n, n)
	defer Release(overlaps)
	SymmetricProduct(overlaps, h.v, h.v)
	for i := n - 1; i >= 0; i-- {
		clear(h.t.Row(i))
		h.t.Set(i, i, 1)
		Gemm(Plain, Plain, -1, overlaps.View(i, i+1, i+1, n), h.t.View(i+1, n, i+1, n), 0, h.t.View(i, i+1, i+1, n))
	}
}

// apply multiplies x by the block reflector from the right.
func (h blockReflector) apply(x Matrix) {
	overlaps, weights := Borrow(x.Rows, h.v.Rows), Borrow(x.Rows, h.v.Rows)
	Gemm(Plain, Transposed, 1, x, h.v, 0, overlaps)
	Gemm(Plain, Plain, 1, overlaps, h.t, 0, weights)
	Gemm(Plain, Plain, -1, weights, h.v, 1, x)
	Release(overlaps)
	Release(weights)
}

// applyReflectors multiplies x by H₀·H₁⋯ from the right, where Hᵢ is given by row i of v, which is
// zero beyond column i.
func applyReflectors(x, v Matrix) {
	n := v.Rows
	size := min(n/64+1, 6) * 16
	t := Borrow(size, size)
	defer Release(t)
	for top := 0; top < n; top += size {
		bottom := min(top+size, n)
		h := blockReflector{v.View(top, bottom, 0, bottom), t.View(0, bottom-top, 0, bottom-top)}
		h.formT()
		h.apply(x.Columns(0, bottom))
	}
}
