package fft

import "github.com/gcalb/gcalb/internal/dense"

// This file converts between the natural order of the frequencies and that of the work array.

// naturalRow locates the row of the work array that has the given positions along the depth and
// the height: frequency k of the width has the natural index first + k·step.
func (p *Plan) naturalRow(plane, row int) (first, step int) {
	if p.twists != nil {
		return p.height.frequencies[row], p.height.length()
	}
	return p.depth.frequencies[plane]*p.planeSize() + p.height.frequencies[row]*p.width.length(), 1
}

// Symbol is a real function of the frequency, stored for one plan.
type Symbol struct {
	plan   *Plan
	values []float64 // by slab, width, depth and lane; spare lanes repeat the last one in use
}

// NewSymbol copies a symbol given on the whole grid in C order, with the frequencies 0, 1, …, −1
// along each axis. Multiply needs it to be even.
func (p *Plan) NewSymbol(values []float64) *Symbol {
	if p.halves && len(values) == 2*p.size {
		values = values[:p.size]
	}
	p.checkLength(len(values))
	depth, width := p.depth.length(), p.width.length()
	s := &Symbol{p, dense.Zeros(p.slabs * width * depth * lanes)}
	for slab := range p.slabs {
		for plane := range depth {
			var firsts [lanes]int
			var step int
			for l := range firsts {
				firsts[l], step = p.naturalRow(plane, min(slab*lanes+l, p.height.length()-1))
			}
			for position, frequency := range p.width.frequencies {
				vector, column := (*[lanes]float64)(s.values[((slab*width+position)*depth+plane)*lanes:]), values[frequency*step:]
				for l, first := range &firsts {
					vector[l] = column[first]
				}
			}
		}
	}
	return s
}

// Forward replaces a complex function by X[k] = Σ x[j]·exp(−2πi·jk/n), along every axis.
func (p *Plan) Forward(re, im []float64) { p.transform(re, im, 1) }

// Inverse undoes Forward.
func (p *Plan) Inverse(re, im []float64) { p.transform(im, re, 1/float64(p.size)) }

func (p *Plan) transform(re, im []float64, scale float64) {
	p.checkLength(len(re))
	p.checkLength(len(im))
	work := dense.BorrowSlice(p.slabs * p.slabStride)
	defer dense.ReleaseSlice(work)
	function := split{&re[0], &im[0]}
	j := job{Plan: p, dst: function, src: function, work: packed(work), shared: p.worthSharing(1)}
	j.multiplier.scale = scale
	j.sweep(readPanels)
	j.sweep(sortSlabs)
}

// sortSlab transforms a slab and writes it, scaled, into dst in the natural order.
func (j *job) sortSlab(slab int) {
	data := j.work.from(slab * j.slabStride)
	j.forwardRows(slab)
	if j.depth.length() > 1 {
		for position := range j.width.length() {
			column := data.from(position * vectorSize)
			j.depth.forward(column, column, lookahead{}, lookahead{})
		}
	}
	for plane := range j.depth.length() {
		for row := slab * lanes; row < min((slab+1)*lanes, j.height.length()); row++ {
			first, step := j.naturalRow(plane, row)
			sortRow(j.dst.from(first), step, data.from(plane*j.rowStride+row%lanes), j.width.positions, j.multiplier.scale)
		}
	}
}

func sortRow(dst split, step int, lane split, positions []int, scale float64) {
	for frequency, position := range positions {
		z := lane.at(position * vectorSize)
		dst.set(frequency*step, complex(scale*real(z), scale*imag(z)))
	}
}
