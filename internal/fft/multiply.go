package fft

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// taskSize is the number of complex grid points, some 20 µs of work, that are worth a thread.
const taskSize = 1 << 12

// Multiply sets each row of dst to F⁻¹(s · F src), where F is the Fourier transform. Rows 2j and
// 2j+1 share a complex transform, so the rounding error of each scales with the larger of the two.
func (p *Plan) Multiply(dst, src dense.Matrix, s *Symbol) {
	p.apply(block{dst, src, s, nil})
}

// Resolve sets function j of dst to F⁻¹(F src / (s − shifts[j])). Rows 2j and 2j+1 of the blocks
// are the real and imaginary parts of function j. |s − shift|² must neither vanish nor overflow.
func (p *Plan) Resolve(dst, src dense.Matrix, s *Symbol, shifts []complex128) {
	if src.Rows != 2*len(shifts) {
		panic("fft: a shift needs two rows")
	}
	if p.halves {
		p.resolveComplex(dst, src, s, shifts)
		return
	}
	p.apply(block{dst, src, s, shifts})
}

// block is the arguments of Resolve or, without shifts, of Multiply.
type block struct {
	dst, src dense.Matrix
	symbol   *Symbol
	shifts   []complex128
}

func (b *block) pairs() int {
	if b.symbol.plan.halves {
		return b.src.Rows
	}
	return (b.src.Rows + 1) / 2
}

// places returns where the parts of a pair begin in dst or src. An odd row out is paired with itself.
func (b *block) places(m dense.Matrix, pair int) (re, im int) {
	if b.symbol.plan.halves {
		return pair * m.Stride, pair*m.Stride + m.Cols/2
	}
	return 2 * pair * m.Stride, min(2*pair+1, m.Rows-1) * m.Stride
}

func (b *block) split(m dense.Matrix, pair int) split {
	re, im := b.places(m, pair)
	return split{&m.Data[re], &m.Data[im]}
}

// multiplier returns the multiplier of the pairs first to last, one a lane.
func (b *block) multiplier(first, last int) multiplier {
	m := multiplier{symbol: b.symbol.values, scale: 1 / float64(b.symbol.plan.size), shifted: b.shifts != nil}
	if m.shifted {
		for l := range lanes {
			shift := b.shifts[min(first+l, last)]
			m.shifts[0][l], m.shifts[1][l] = real(shift), imag(shift)
		}
	}
	return m
}

// multiplier is scale·symbol or scale/(symbol − shift).
type multiplier struct {
	symbol  []float64
	scale   float64
	shifted bool
	shifts  [2][lanes]float64
}

// apply multiplies a line of count vectors, the one that starts at vector first of the symbol.
func (m *multiplier) apply(line split, stride, first, count int) {
	symbol := m.symbol[first*lanes : (first+count)*lanes]
	if m.shifted {
		resolve(line, stride, symbol, m.scale, &m.shifts)
	} else {
		multiply(line, stride, symbol, m.scale)
	}
}

func (p *Plan) apply(b block) {
	switch {
	case b.symbol.plan != p:
		panic("fft: the symbol belongs to another plan")
	case b.dst.Rows != b.src.Rows:
		panic("fft: the blocks differ in their numbers of rows")
	case b.src.Rows == 0:
		return
	}
	for _, m := range []dense.Matrix{b.dst, b.src} {
		if p.halves {
			p.checkLength(m.Cols - p.size)
		} else {
			p.checkLength(m.Cols)
		}
		if m.Stride < 0 || len(m.Data) < (m.Rows-1)*m.Stride+m.Cols {
			panic("fft: a block is larger than its data")
		}
	}
	chunk := max(taskSize/p.size, 1)
	if p.batched() {
		chunk = groups(chunk) * lanes
	}
	if b.pairs() <= chunk || parallel.Threads() == 1 {
		p.applyPairs(&b, 0, b.pairs())
		return
	}
	shared := b // only this copy moves to the heap
	parallel.Chunks(b.pairs(), chunk, func(from, to int) { p.applyPairs(&shared, from, to) })
}

// batched reports whether the lanes hold different functions.
func (p *Plan) batched() bool { return p.size == p.width.length() && p.size >= lanes }

func (p *Plan) applyPairs(b *block, from, to int) {
	work := dense.BorrowSlice(p.slabs * p.slabStride)
	defer dense.ReleaseSlice(work)
	if p.batched() {
		for first := from; first < to; first += lanes {
			p.applyBatch(b, first, min(first+lanes, to)-1, packed(work))
		}
		return
	}
	for pair := from; pair < to; pair++ {
		j := job{
			Plan: p, work: packed(work), multiplier: b.multiplier(pair, pair), shared: p.worthSharing(b.pairs()),
			dst: b.split(b.dst, pair), src: b.split(b.src, pair),
		}
		j.sweep(readPanels)
		j.sweep(multiplySlabs)
		j.sweep(writePanels)
	}
}

// applyBatch multiplies the pairs first to last of a 1D block, one a lane. Spare lanes repeat the
// last pair, and a ragged last tile overlaps the one before.
func (p *Plan) applyBatch(b *block, first, last int, work split) {
	var srcRows, dstRows [vectorSize]int
	for l := range lanes {
		srcRows[l], srcRows[lanes+l] = b.places(b.src, min(first+l, last))
		dstRows[l], dstRows[lanes+l] = b.places(b.dst, min(first+l, last))
	}
	ragged, edge := p.size%lanes != 0, p.size-lanes
	transpose(packedTiles(work, tileSize), tiles{&b.src.Data[0], &srcRows, lanes}, p.size/lanes)
	if ragged {
		transpose(packedTiles(work.from(edge*vectorSize), 0), tiles{&b.src.Data[edge], &srcRows, 0}, 1)
	}
	m := b.multiplier(first, last)
	p.multiplyRow(work, 0, &m)
	transpose(tiles{&b.dst.Data[0], &dstRows, lanes}, packedTiles(work, tileSize), p.size/lanes)
	if ragged {
		transpose(tiles{&b.dst.Data[edge], &dstRows, 0}, packedTiles(work.from(edge*vectorSize), 0), 1)
	}
}
