package fft

import "math"

// lineTransform is the unnormalised transform of a line of vectors.
type lineTransform struct {
	stages      []stage
	frequencies []int // the frequency that each position of the line holds afterwards
	positions   []int // the inverse of frequencies
}

// stage is a symmetric linear map from the vectors at one set of offsets to those at another:
// butterflies, transforms of a length that has no butterfly, or products with twiddle factors.
type stage struct {
	from, to  []int32
	radix     int
	bluestein *bluestein
	twiddles  []complex128
}

// part is a shorter transform that the stages so far have left to do.
type part struct {
	positions   []int // where its inputs lie
	frequencies []int // the frequency of the whole line that each of its outputs is
}

// newLineTransform plans a transform of n vectors that lie srcStride apart into vectors that lie
// stride apart. With equal strides it may run in place.
func newLineTransform(n, stride, srcStride int, known factorings) *lineTransform {
	t := &lineTransform{frequencies: make([]int, n), positions: make([]int, n)}
	whole := make([]int, n)
	for i := range whole {
		whole[i] = i
	}
	parts := []part{{whole, whole}}
	for _, radix := range known.of(n).radices {
		parts = t.divide(parts, radix, stride, known)
	}
	for _, p := range parts {
		t.frequencies[p.positions[0]], t.positions[p.frequencies[0]] = p.frequencies[0], p.positions[0]
	}
	if n == 1 {
		t.stages = []stage{{to: []int32{0}, twiddles: []complex128{1}}}
	}
	first := &t.stages[0]
	first.from = make([]int32, n)
	for i, offset := range first.to {
		first.from[i] = offset / int32(stride) * int32(srcStride)
	}
	return t
}

// divide appends the stages that split each part into radix shorter ones, by decimation in
// frequency. Coprime lengths take Good's prime-factor map, which needs no twiddles.
func (t *lineTransform) divide(parts []part, radix, stride int, known factorings) []part {
	n := len(parts[0].positions)
	rest := n / radix
	good := coprime(radix, rest)
	var legs, rotated []int32
	var twiddles []complex128
	shorter := make([]part, len(parts)*radix)
	storage := make([]int, 2*len(parts)*n)
	for i := range shorter {
		shorter[i], storage = part{storage[:rest], storage[rest : 2*rest]}, storage[2*rest:]
	}
	for i, p := range parts {
		children := shorter[i*radix:][:radix]
		for b := range rest {
			for k, child := range children {
				position := p.positions[b+k*rest]
				if good {
					position = p.positions[(b*radix+k*rest)%n]
				} else if b*k != 0 {
					rotated, twiddles = append(rotated, int32(position*stride)), append(twiddles, root(b*k, n))
				}
				legs, child.positions[b] = append(legs, int32(position*stride)), position
			}
		}
		for k, frequency := range p.frequencies {
			if good {
				children[k%radix].frequencies[k%rest] = frequency
			} else {
				children[k%radix].frequencies[k/radix] = frequency
			}
		}
	}
	transforms := stage{from: legs, to: legs, radix: radix}
	if roughPart(radix) > 1 {
		transforms.bluestein = newBluestein(radix, known)
	}
	t.stages = append(t.stages, transforms)
	if !good {
		t.stages = append(t.stages, stage{from: rotated, to: rotated, twiddles: twiddles})
	}
	return shorter
}

// root returns exp(−2πik/n). It folds the angle into the first octant, where the rounding of the
// angle does least harm.
func root(k, n int) complex128 {
	quarters := (8*k + n) / (2 * n)
	sin, cos := math.Sincos(math.Pi * float64(4*k-quarters*n) / float64(2*n))
	return complex(cos, -sin) * [...]complex128{1, -1i, -1, 1i}[quarters%4]
}

func (t *lineTransform) length() int { return len(t.frequencies) }

// forward transforms src into dst. Its first stage prefetches outer and its last, if that is
// another, inner.
func (t *lineTransform) forward(dst, src split, outer, inner lookahead) {
	for i := range t.stages {
		if i > 0 && i == len(t.stages)-1 {
			outer = inner
		}
		s := &t.stages[i]
		s.run(dst, s.to, src, s.from, outer)
		src, outer = dst, lookahead{}
	}
}

// backward applies the adjoint of forward, with the same prefetches. It overwrites src.
func (t *lineTransform) backward(dst, src split, outer, inner lookahead) {
	dst, src = dst.swapped(), src.swapped()
	for i := len(t.stages) - 1; i > 0; i-- {
		s := &t.stages[i]
		s.run(src, s.from, src, s.to, inner)
		inner = lookahead{}
	}
	s := &t.stages[0]
	s.run(dst, s.from, src, s.to, outer)
}

func (s *stage) run(dst split, to []int32, src split, from []int32, next lookahead) {
	switch {
	case s.twiddles != nil:
		rotate(dst, to, src, from, s.twiddles)
	case s.bluestein != nil:
		s.bluestein.run(dst, to, src, from)
	default:
		runButterflies(s.radix, dst, to, src, from, next)
	}
}
