package fft

import (
	"math"
	"slices"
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
	if max(p.slabStride, height*max(p.pitch, vectorSize)) > math.MaxInt32 {
		panic("fft: the grid is too large for 32-bit offsets")
	}
	p.depth = newLineTransform(depth, p.rowStride, p.rowStride, known)
	if width < lanes { // its planes are copied into the panel first
		p.height = newLineTransform(height, vectorSize, vectorSize, known)
	} else {
		p.height = newLineTransform(height, vectorSize, width, known)
	}
	p.width = newLineTransform(width, vectorSize, vectorSize, known)
	if folded {
		p.twists = p.foldingTwiddles()
	}
	return p
}

// foldingTwiddles returns exp(−2πi·k·j/size) for each frequency k of the height and column j.
func (p *Plan) foldingTwiddles() []float64 {
	width := p.width.length()
	twists := aligned(p.slabs * width * vectorSize)
	for position, k := range p.height.frequencies {
		for j := range width {
			offset := (position/lanes*width+j)*vectorSize + position%lanes
			twiddle := root(k*j, p.size)
			twists[offset], twists[offset+lanes] = real(twiddle), imag(twiddle)
		}
	}
	return twists
}

// eachColumn visits the transformed work array in the order of a Symbol. A column is the vectors
// of all depths from the given offset on. In the natural order, lane l of its vector at depth d has
// the index indices[l] + planeSize·depth.frequencies[d]. Spare lanes repeat the last one in use.
func (p *Plan) eachColumn(visit func(offset int, indices [lanes]int, used int)) {
	heightStep, widthStep := p.width.length(), 1
	if p.twists != nil {
		heightStep, widthStep = 1, p.height.length()
	}
	for slab := range p.slabs {
		var rows [lanes]int
		for l := range rows {
			rows[l] = p.height.frequencies[min(slab*lanes+l, p.height.length()-1)] * heightStep
		}
		for position, frequency := range p.width.frequencies {
			indices := rows
			for l := range indices {
				indices[l] += frequency * widthStep
			}
			visit(slab*p.slabStride+position*vectorSize, indices, min(lanes, p.height.length()-slab*lanes))
		}
	}
}

func (p *Plan) planeSize() int { return p.height.length() * p.width.length() }

// Symbol is a real function of the frequency, stored for one plan.
type Symbol struct {
	plan   *Plan
	values []float64 // by slab, width, depth and lane
}

// NewSymbol copies a symbol given on the whole grid in C order, with the frequencies 0, 1, …, −1
// along each axis. Multiply needs it to be even.
func (p *Plan) NewSymbol(values []float64) *Symbol {
	p.checkLength(len(values))
	s := &Symbol{p, aligned(p.slabs * p.width.length() * p.depth.length() * lanes)}
	next := s.values
	p.eachColumn(func(_ int, indices [lanes]int, _ int) {
		for _, frequency := range p.depth.frequencies {
			plane := values[frequency*p.planeSize():]
			for l, index := range &indices {
				next[l] = plane[index]
			}
			next = next[lanes:]
		}
	})
	return s
}

func (p *Plan) checkLength(n int) {
	if n != p.size {
		panic("fft: the length is not the size of the grid")
	}
}

// Forward replaces a complex function by X[k] = Σ x[j]·exp(−2πi·jk/n), along every axis.
func (p *Plan) Forward(re, im []float64) { p.transform(split{re, im}, 1) }

// Inverse undoes Forward.
func (p *Plan) Inverse(re, im []float64) { p.transform(split{im, re}, 1/float64(p.size)) }

func (p *Plan) transform(function split, scale float64) {
	p.checkLength(len(function.re))
	p.checkLength(len(function.im))
	work := borrow(p.slabs * p.slabStride)
	defer work.release()
	j := job{Plan: p, src: function, work: work.data, shared: p.worthSharing(1)}
	j.sweep(readPanels)
	j.sweep(transformSlabs)
	p.eachColumn(func(offset int, indices [lanes]int, used int) {
		for position, frequency := range p.depth.frequencies {
			re, im := packed(work.data).vector(offset + position*p.rowStride)
			plane := function.from(frequency * p.planeSize())
			for l, index := range indices[:used] {
				plane.re[index], plane.im[index] = scale*re[l], scale*im[l]
			}
		}
	})
}
