// Package diis is direct inversion in the iterative subspace (Pulay, 1980) on long vectors: the next
// input of an iteration is the combination of its past outputs whose residual is least.
//
// The history holds differences only, so single precision costs a step 1e-7 of its own length and
// the limit nothing. That halves the memory, and the time, which is spent reading it.
package diis

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// pieceLength numbers of a few vectors stay in the L1 cache, and piecesPerTask of them are worth a thread.
const pieceLength, piecesPerTask = 1024, 16

// Part is a stretch of the vector that is iterated.
type Part struct {
	Input, Output []float64
	// Carried says that the part is combined like the others, but does not count in the residual.
	Carried bool
}

// History is the past of an iteration, whose parts must keep their lengths.
type History struct {
	// Depth is the number of outputs combined: 1 is the plain iteration.
	Depth int
	// last holds the last residual, and by how much the input after it fell short of the output.
	last    secant
	secants []secant
}

// secant is a change of the output, with that of the residual.
type secant struct {
	output, residual []float32
	// overlaps holds the residual's products with those of the older secants, and with itself.
	overlaps []float64
}

// Shift says that the map has moved while its slope stayed about the same: no secant spans the move.
func (h *History) Shift() { h.last = secant{} }

// Reset forgets the past.
func (h *History) Reset() { h.last, h.secants = secant{}, nil }

// Empty reports whether the next input will be the output itself.
func (h *History) Empty() bool { return h.last.output == nil && len(h.secants) == 0 }

// Residual returns the norm of the outputs less the inputs.
func Residual(parts []Part) float64 {
	pieces, _, _ := cut(parts)
	return math.Sqrt(pieces.sum(1, func(p piece, sums, change, _ []float64) {
		if !p.Carried {
			vec.Combine(change, 1, p.Output, -1, p.Input)
			sums[0] += vec.Dot(change, change)
		}
	})[0])
}

// Next overwrites each part's input with the next one.
func (h *History) Next(parts []Part) {
	pieces, outputs, residuals := cut(parts)
	var weights []float64
	if h.Depth > 1 {
		weights = h.weights(h.record(pieces, outputs, residuals))
	}
	pieces.sum(0, func(p piece, _, correction, past []float64) {
		clear(correction)
		for i, weight := range weights {
			vec.Widen(past, p.ofOutput(h.secants[i]))
			vec.Axpy(weight, past, correction)
		}
		vec.Combine(p.Input, 1, p.Output, -1, correction)
		if h.Depth > 1 {
			vec.Narrow(p.ofOutput(h.last), correction)
		}
	})
}

// record adds the secant since the last step, and returns each one's product with the residual.
func (h *History) record(pieces pieces, outputs, residuals int) (projections []float64) {
	var spare secant
	fresh := h.last
	if fresh.output != nil {
		if len(h.secants) >= h.Depth-1 {
			spare = h.secants[0]
			h.secants = slices.Delete(h.secants, 0, 1)
			for i := range h.secants {
				h.secants[i].overlaps = h.secants[i].overlaps[1:]
			}
		}
		h.secants = append(h.secants, fresh)
	}
	if spare.output == nil {
		spare = secant{output: make([]float32, outputs), residual: make([]float32, residuals)}
	}
	h.last = spare
	n := len(h.secants)
	sums := pieces.sum(2*n, func(p piece, sums, change, newest []float64) {
		vec.Combine(change, 1, p.Output, -1, p.Input)
		subtractFromChange := func(stored []float32) {
			vec.Widen(newest, stored)
			vec.Combine(newest, 1, change, -1, newest)
			vec.Narrow(stored, newest)
		}
		if fresh.output != nil {
			subtractFromChange(p.ofOutput(fresh))
		}
		if p.Carried {
			return
		}
		vec.Narrow(p.ofResidual(h.last), change)
		clear(newest)
		if fresh.output != nil {
			subtractFromChange(p.ofResidual(fresh))
			vec.Widen(newest, p.ofResidual(fresh))
		}
		var storage [pieceLength]float64
		for i, s := range h.secants {
			past := storage[:len(change)]
			vec.Widen(past, p.ofResidual(s))
			sums[i], sums[n+i] = sums[i]+vec.Dot(past, change), sums[n+i]+vec.Dot(past, newest)
		}
	})
	if fresh.output != nil {
		h.secants[n-1].overlaps = sums[n:]
	}
	return sums[:n]
}

// weights solves the least-squares problem for the residual.
func (h *History) weights(projections []float64) []float64 {
	gram := dense.New(len(h.secants), len(h.secants))
	for i, s := range h.secants {
		for j, overlap := range s.overlaps {
			gram.Set(i, j, overlap)
			gram.Set(j, i, overlap)
		}
	}
	return dense.LeastSquares(gram, projections)
}

// piece is a short part, with its places in a secant.
type piece struct {
	Part
	inOutput, inResidual int
}

func (p piece) ofOutput(s secant) []float32   { return s.output[p.inOutput:][:len(p.Input)] }
func (p piece) ofResidual(s secant) []float32 { return s.residual[p.inResidual:][:len(p.Input)] }

type pieces []piece

// cut returns the pieces of the parts, and the lengths of a secant's two vectors.
func cut(parts []Part) (all pieces, outputs, residuals int) {
	for _, part := range parts {
		for from := 0; from < len(part.Input); from += pieceLength {
			to := min(from+pieceLength, len(part.Input))
			all = append(all, piece{Part{part.Input[from:to], part.Output[from:to], part.Carried}, outputs, residuals})
			outputs += to - from
			if !part.Carried {
				residuals += to - from
			}
		}
	}
	return all, outputs, residuals
}

// sum visits each piece, on all threads, with scratch of its length. It returns the count sums that
// the visits add to, in an order that no thread count changes.
func (all pieces) sum(count int, visit func(p piece, sums, first, second []float64)) []float64 {
	partial := dense.New(len(all)/piecesPerTask+1, count)
	parallel.Chunks(len(all), piecesPerTask, func(from, to int) {
		scratch := dense.BorrowSlice(2 * pieceLength)
		defer dense.ReleaseSlice(scratch)
		for _, p := range all[from:to] {
			visit(p, partial.Row(from/piecesPerTask), scratch[:len(p.Input)], scratch[pieceLength:][:len(p.Input)])
		}
	})
	sums := make([]float64, count)
	for i := range partial.Rows {
		vec.Axpy(1, partial.Row(i), sums)
	}
	return sums
}
