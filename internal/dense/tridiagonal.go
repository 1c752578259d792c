package dense

import (
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	bandHeight   = 8   // rows that share a square on the diagonal, which is stored in full
	bandTaskRows = 128 // a pass has one task for this many rows, if that makes at least two
	maxBandTasks = 16
)

// tridiagonalize reduces the leading n × n part of the symmetric a to T = Z·a·Zᵀ. The order of a
// is a multiple of bandHeight, and the rest of it is zero. Row i of a becomes the reflector Hᵢ of
// Z = H₀·H₁⋯, and offDiagonal[i] is T[i, i+1].
//
// It works from the last row up. The reflector u of a row changes the rows above by −u·wᵀ − w·uᵀ,
// where w = y − (u·y/2)·u and y = a·u. That change is made in the same pass over the lower triangle
// that computes the next y, which halves the memory traffic.
func tridiagonalize(a Matrix, diagonal, offDiagonal []float64) {
	n := len(diagonal)
	work := borrowZeros(3+maxBandTasks, a.Cols)
	defer Release(work)
	v, w, y, partials := work.Row(0), work.Row(1), work.Row(2), work.Slice(3, work.Rows)
	offDiagonal[n-1] = 0
	for i := n - 1; i >= 0; i-- {
		row := a.Row(i)
		size := (i/bandHeight + 1) * bandHeight
		vec.Axpy(-v[i], w[:size], row[:size])
		vec.Axpy(-w[i], v[:size], row[:size])
		diagonal[i], v[i], w[i] = row[i], 0, 0
		clear(row[i:])
		if i == 0 {
			break
		}
		size = ceilDiv(i, bandHeight) * bandHeight
		offDiagonal[i-1] = makeReflector(row[:size], i-1)
		// With v[i] = w[i] = u[i] = 0 the pass leaves row i as it is.
		updateAndMultiply(bandTask{a: a.Data, stride: a.Stride, v: v, w: w, u: row, y: y[:size]}, partials)
		clear(y[i:])
		vec.Axpy(-vec.Dot(row[:size], y[:size])/2, row[:size], y[:size])
		copy(v, row[:size])
		w, y = y, w
	}
}

// updateAndMultiply runs t on all bands of the first len(t.y) rows.
func updateAndMultiply(t bandTask, partials Matrix) {
	clear(t.y)
	if tasks := min(len(t.y)/bandTaskRows&^1, maxBandTasks); tasks > 0 {
		shareBands(t, partials.View(0, tasks, 0, len(t.y)))
		return
	}
	for ; t.top < len(t.y); t.top += bandHeight {
		t.run()
	}
}

// shareBands deals out the bands to tasks, each of which sums into its own row of partials.
func shareBands(whole bandTask, partials Matrix) {
	parallel.For(partials.Rows, func(task int) {
		t := whole
		t.y = partials.Row(task)
		clear(t.y)
		for t.top = task * bandHeight; t.top < len(t.y); t.top += partials.Rows * bandHeight {
			t.run()
		}
	})
	for task := range partials.Rows {
		vec.Axpy(1, partials.Row(task), whole.y)
	}
}

// bandTask subtracts v·wᵀ + w·vᵀ from the bandHeight rows of a from top on, up to the end of their
// diagonal square, and adds what they and their mirror image contribute to y = a·u.
type bandTask struct {
	a           []float64
	v, w, u, y  []float64
	stride, top int
}

func (t *bandTask) portable() {
	for i := t.top; i < t.top+bandHeight; i++ {
		row := t.a[i*t.stride:][:t.top+bandHeight]
		vi, wi := t.v[i], t.w[i]
		for j := range row {
			row[j] = row[j] - vi*t.w[j] - wi*t.v[j]
		}
		vec.Axpy(t.u[i], row[:t.top], t.y[:t.top])
		t.y[i] += vec.Dot(row, t.u[:len(row)])
	}
}
