package fft

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
)

// Plan transforms the functions of one grid. It is safe for concurrent use.
type Plan struct {
	size                 int
	depth, height, width *lineTransform

	// The work array holds packed vectors, indexed by slab, depth and width. Its strides are odd
	// numbers of vectors, which spreads a column over all the sets of the cache.
	slabs, slabStride, rowStride int

	pitch  int       // the width, or one vector if that is more
	twists []float64 // of a folded line: the twiddles between height and width, by slab and width
	ahead  aheadOffsets

	// halves says that a row is a complex function, and twin is the plan for which it does.
	halves bool
	twin   *Plan
}

// NewPlan returns the plan of a grid with one to three axes of any positive length.
func NewPlan(shape []int) *Plan {
	if len(shape) < 1 || len(shape) > 3 || slices.Min(shape) < 1 {
		panic("fft: a grid has one to three axes of positive length")
	}
	axes := slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
	known, folded := factorings{}, false
	if len(axes) == 1 {
		height := known.fold(axes[0])
		axes, folded = []int{height, axes[0] / height}, height > 1
	}
	axes = append([]int{1, 1, 1}, axes...)[len(axes):]
	depth, height, width := axes[0], axes[1], axes[2]

	p := &Plan{size: depth * height * width, slabs: groups(height), pitch: max(width, lanes)}
	p.rowStride = (p.pitch | 1) * vectorSize
	p.slabStride = (depth | 1) * p.rowStride
	if p.slabs*p.slabStride > math.MaxInt32 {
		panic("fft: the grid is too large for 32-bit offsets")
	}
	p.depth = newLineTransform(depth, p.rowStride, p.rowStride, known)
	if width < lanes { // its planes are copied into the panel first
		p.height = newLineTransform(height, vectorSize, vectorSize, known)
	} else {
		p.height = newLineTransform(height, vectorSize, width, known)
	}
	p.width = newLineTransform(width, vectorSize, vectorSize, known)
	p.ahead = p.newAheadOffsets()
	if folded {
		p.twists = p.foldingTwiddles()
	}
	twin := *p
	twin.halves, twin.twin, p.twin = true, &twin, &twin
	return p
}

// foldingTwiddles returns exp(−2πi·k·j/size) for each frequency k of the height and column j.
func (p *Plan) foldingTwiddles() []float64 {
	width := p.width.length()
	twists := dense.Zeros(p.slabs * width * vectorSize)
	for position, k := range p.height.frequencies {
		for j := range width {
			offset := (position/lanes*width+j)*vectorSize + position%lanes
			twiddle := root(k*j, p.size)
			twists[offset], twists[offset+lanes] = real(twiddle), imag(twiddle)
		}
	}
	return twists
}

func (p *Plan) planeSize() int { return p.height.length() * p.width.length() }

func (p *Plan) checkLength(n int) {
	if n != p.size {
		panic("fft: the length is not the size of the grid")
	}
}
