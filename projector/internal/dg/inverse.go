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

type span struct{ start, end int }

type factoredFront struct {
	front
	// span holds own's unknowns, and runs the border's.
	span
	runs []span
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
		v.fronts = append(v.fronts, factoredFront{front: f, span: span{start, next}})
	}
	// One array in elimination order lets a solve stream through the factors.
	factors := newShared(len(v.fronts), func(i int) (rows, cols int) {
		f := &v.fronts[i]
		rows, cols = f.end-f.start, f.end-f.start
		for _, e := range f.border {
			rows += b.Sizes[e]
		}
		return rows, cols
	})
	for i := range v.fronts {
		f := &v.fronts[i]
		f.factor = factors.parts[i]
		for _, e := range f.border {
			if len(f.runs) == 0 || f.runs[len(f.runs)-1].end != v.position[e] {
				f.runs = append(f.runs, span{v.position[e], v.position[e]})
			}
			f.runs[len(f.runs)-1].end += b.Sizes[e]
		}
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
		tallest = max(tallest, f.factor.Cols)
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
		rows := func(from, to int) dense.Matrix { return dense.Wrap(to-from, width, x[from*width:]) }
		for i := range v.fronts {
			f := &v.fronts[i]
			own, top := rows(f.start, f.end), f.end-f.start
			for _, r := range f.runs {
				dense.Gemm(dense.Plain, dense.Plain, 1, f.factor.Slice(top, top+r.end-r.start), own, 1, rows(r.start, r.end))
				top += r.end - r.start
			}
		}
		for i := len(v.fronts) - 1; i >= 0; i-- {
			f := &v.fronts[i]
			own, top := rows(f.start, f.end), f.end-f.start
			known := dense.Wrap(top, width, scratch)
			copy(known.Data, own.Data)
			dense.Gemm(dense.Plain, dense.Plain, 1, f.factor.Slice(0, top), known, 0, own)
			for _, r := range f.runs {
				dense.Gemm(dense.Transposed, dense.Plain, 1, f.factor.Slice(top, top+r.end-r.start), rows(r.start, r.end), 1, own)
				top += r.end - r.start
			}
		}
		for e, size := range b.Sizes {
			dense.TransposeInto(b.on(e, dst.Slice(from, to)), dense.Wrap(size, width, run(e)))
		}
	})
}
