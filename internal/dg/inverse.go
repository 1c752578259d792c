package dg

import (
	"slices"
	"sync/atomic"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// inverse applies (A - shift)⁻¹ for the block-sparse part A of a matrix, by multifrontal block
// elimination. The penalty stretches A's spectrum thousands of times past the wanted states; the
// inverse makes an eigensolver's work independent of that.
type inverse struct {
	matrix *Matrix
	shift  float64
	// fronts is in elimination order, and so are the unknowns: element e's start at position[e].
	fronts   []factoredFront
	position []int
	failed   atomic.Bool
}

type factoredFront struct {
	front
	start, end int // own's unknowns
	// factor is F₁₁⁻¹ above -F₂₁F₁₁⁻¹, where F is the matrix on own (1) and border (2).
	factor dense.Matrix
}

// invert returns the inverse, or nil if A - shift is not positive definite.
func (a *Matrix) invert(shift float64) *inverse {
	b := a.basis
	v := &inverse{matrix: a, shift: shift, position: make([]int, b.Count)}
	next := 0
	for _, f := range b.fronts() {
		start := next
		for _, e := range f.own {
			v.position[e], next = next, next+b.Sizes[e]
		}
		v.fronts = append(v.fronts, factoredFront{front: f, start: start, end: next})
	}
	if dense.Release(v.eliminate(&v.fronts[len(v.fronts)-1])); v.failed.Load() {
		return nil
	}
	return v
}

// eliminate factors a front and those below it, and returns the borrowed Schur complement on its border.
func (v *inverse) eliminate(f *factoredFront) dense.Matrix {
	updates := make([]dense.Matrix, len(f.children))
	parallel.For(len(updates), func(i int) { updates[i] = v.eliminate(&v.fronts[f.children[i]]) })
	if v.failed.Load() {
		return dense.Borrow(0, 0)
	}
	full := v.assemble(f, updates)
	defer dense.Release(full)
	own, size := f.end-f.start, full.Rows
	root, ok := dense.InverseCholesky(full.View(0, own, 0, own))
	if !ok {
		v.failed.Store(true)
		return dense.Borrow(0, 0)
	}
	lower, schur := dense.Borrow(size-own, own), dense.Borrow(size-own, size-own)
	defer dense.Release(lower)
	dense.Gemm(dense.Plain, dense.Transposed, 1, full.View(own, size, 0, own), root, 0, lower)
	f.factor = dense.New(size, own)
	dense.Gemm(dense.Transposed, dense.Plain, 1, root, root, 0, f.factor.Slice(0, own))
	dense.Gemm(dense.Plain, dense.Plain, -1, lower, root, 0, f.factor.Slice(own, size))
	dense.SymmetricProduct(schur, lower, lower)
	schur.EachRow(func(i int) { vec.Combine(schur.Row(i), -1, schur.Row(i), 1, full.Row(own + i)[own:]) })
	return schur
}

// assemble returns the borrowed matrix of a front, from A and from its children's complements.
func (v *inverse) assemble(f *factoredFront, updates []dense.Matrix) dense.Matrix {
	local, sizes := &v.matrix.local, v.matrix.basis.Sizes
	place, size := map[int]int{}, 0
	for _, e := range slices.Concat(f.own, f.border) {
		place[e], size = size, size+sizes[e]
	}
	full := dense.Borrow(size, size)
	full.Clear()
	block := func(row, column int) dense.Matrix {
		return full.View(place[row], place[row]+sizes[row], place[column], place[column]+sizes[column])
	}
	for _, e := range f.own {
		diagonal := block(e, e)
		diagonal.CopyFrom(local.diagonal[e])
		for i := range diagonal.Rows {
			diagonal.Row(i)[i] -= v.shift
		}
		for _, c := range local.couplings[e] {
			if v.position[c.row] >= f.start {
				target := block(c.row, e)
				for i := range target.Rows {
					vec.Axpy(v.matrix.kinetic, c.block.Row(i), target.Row(i))
				}
			}
		}
	}
	for k, child := range f.children {
		var targets []int
		for _, e := range v.fronts[child].border {
			for i := range sizes[e] {
				targets = append(targets, place[e]+i)
			}
		}
		updates[k].EachRow(func(i int) {
			row := full.Row(targets[i])
			for j, value := range updates[k].Row(i) {
				row[targets[j]] += value
			}
		})
		dense.Release(updates[k])
	}
	return full
}

// apply solves for each row of src; dst may be src.
func (v *inverse) apply(dst, src dense.Matrix) {
	b, tallest := v.matrix.basis, 0
	for _, f := range v.fronts {
		tallest = max(tallest, f.factor.Rows)
	}
	parallel.Chunks(src.Rows, eigen.PanelRows(src.Rows), func(from, to int) {
		// With the vectors as columns, an element's unknowns are one contiguous run.
		width := to - from
		storage := dense.BorrowSlice((b.Size() + tallest) * width)
		defer dense.ReleaseSlice(storage)
		x, scratch := storage[:b.Size()*width], storage[b.Size()*width:]
		run := func(e int) []float64 { return x[v.position[e]*width:][:b.Sizes[e]*width] }
		for e, size := range b.Sizes {
			dense.TransposeInto(dense.Wrap(size, width, run(e)), b.on(e, src.Slice(from, to)))
		}
		for _, f := range v.fronts {
			own, size := f.end-f.start, f.factor.Rows
			dense.Gemm(dense.Plain, dense.Plain, 1, f.factor.Slice(own, size), dense.Wrap(own, width, x[f.start*width:]), 0, dense.Wrap(size-own, width, scratch))
			rest := scratch
			for _, e := range f.border {
				target := run(e)
				vec.Axpy(1, rest[:len(target)], target)
				rest = rest[len(target):]
			}
		}
		for _, f := range slices.Backward(v.fronts) {
			filled := copy(scratch, x[f.start*width:f.end*width])
			for _, e := range f.border {
				filled += copy(scratch[filled:], run(e))
			}
			dense.Gemm(dense.Transposed, dense.Plain, 1, f.factor, dense.Wrap(f.factor.Rows, width, scratch), 0, dense.Wrap(f.end-f.start, width, x[f.start*width:]))
		}
		for e, size := range b.Sizes {
			dense.TransposeInto(b.on(e, dst.Slice(from, to)), dense.Wrap(size, width, run(e)))
		}
	})
}
