package fft

import (
	"math/cmplx"

	"github.com/gcalb/gcalb/internal/dense"
)

// bluestein writes a transform of any length n as a convolution of a fast length. With the chirp
// c[j] = exp(−πij²/n), the identity 2jk = j² + k² − (k − j)² gives
//
//	X[k] = c[k] Σ c[j]·x[j] · conj(c[k − j]).
type bluestein struct {
	padded   *lineTransform
	offsets  []int32 // of the vectors of the padded line
	chirp    []complex128
	spectrum []complex128 // the normalised transform of conj(c), in the order of the padded line
}

func bluesteinLength(n int) int { return GoodSize(2*n - 1) }

func newBluestein(n int, known factorings) *bluestein {
	length := bluesteinLength(n)
	b := &bluestein{padded: newLineTransform(length, vectorSize, vectorSize, known)}
	line := packed(dense.Zeros(length * vectorSize))
	for j := range n {
		c := root(j*j%(2*n), 2*n)
		b.chirp = append(b.chirp, c)
		for _, position := range []int{j, (length - j) % length} {
			line.set(position*vectorSize, cmplx.Conj(c)/complex(float64(length), 0))
		}
	}
	b.padded.forward(line, line, lookahead{}, lookahead{})
	for offset := 0; offset < length*vectorSize; offset += vectorSize {
		b.offsets = append(b.offsets, int32(offset))
		b.spectrum = append(b.spectrum, line.at(offset))
	}
	return b
}

// run acts as a loop of butterflies of radix n would.
func (b *bluestein) run(dst split, to []int32, src split, from []int32) {
	n := len(b.chirp)
	buffer := dense.BorrowSlice(b.padded.length() * vectorSize)
	defer dense.ReleaseSlice(buffer)
	line := packed(buffer)
	for first := 0; first < len(from); first += n {
		rotate(line, b.offsets, src, from[first:], b.chirp)
		clear(buffer[n*vectorSize:])
		b.padded.forward(line, line, lookahead{}, lookahead{})
		rotate(line, b.offsets, line, b.offsets, b.spectrum)
		b.padded.backward(line, line, lookahead{}, lookahead{})
		rotate(dst, to[first:], line, b.offsets, b.chirp)
	}
}
