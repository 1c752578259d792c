// Package fft applies Fourier multipliers to blocks of functions on periodic grids.
package fft

import (
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// Plan transforms functions on one grid. It is safe for concurrent use.
type Plan struct {
	shape []int
	size  int
}

// Symbol is a real, even function of the frequency.
type Symbol struct{ values []float64 }

// NewPlan returns the plan of a grid with one to three axes.
func NewPlan(shape []int) *Plan {
	p := &Plan{slices.Clone(shape), 1}
	for _, n := range shape {
		p.size *= n
	}
	return p
}

// GoodSize returns the smallest length from n on whose prime factors are 2, 3, 5 and 7.
func GoodSize(n int) int {
	for n = max(n, 1); ; n++ {
		rest := n
		for _, prime := range []int{2, 3, 5, 7} {
			for rest%prime == 0 {
				rest /= prime
			}
		}
		if rest == 1 {
			return n
		}
	}
}

// NewSymbol copies a symbol given in C order, with the frequencies 0, 1, …, −1 along each axis.
func (p *Plan) NewSymbol(values []float64) *Symbol { return &Symbol{slices.Clone(values)} }

// Multiply sets each row of dst to F⁻¹(s · F src).
func (p *Plan) Multiply(dst, src dense.Matrix, s *Symbol) {
	dst.CopyFrom(src)
	parallel.For((src.Rows+1)/2, func(j int) {
		re, im := dst.Row(2*j), make([]float64, p.size)
		if 2*j+1 < dst.Rows {
			im = dst.Row(2*j + 1)
		}
		p.Forward(re, im)
		for i, value := range s.values {
			re[i] *= value
			im[i] *= value
		}
		p.Inverse(re, im)
	})
}

// Resolve sets function j of dst, rows 2j and 2j+1, to F⁻¹(F src / (s − shifts[j])).
func (p *Plan) Resolve(dst, src dense.Matrix, s *Symbol, shifts []complex128) {
	dst.CopyFrom(src)
	parallel.For(len(shifts), func(j int) {
		re, im := dst.Row(2*j), dst.Row(2*j+1)
		p.Forward(re, im)
		for i, value := range s.values {
			z := complex(re[i], im[i]) / (complex(value, 0) - shifts[j])
			re[i], im[i] = real(z), imag(z)
		}
		p.Inverse(re, im)
	})
}

// Forward replaces a complex function by its discrete Fourier transform.
func (p *Plan) Forward(re, im []float64) {
	stride := p.size
	for _, n := range p.shape {
		stride /= n
		transform, line := fourier.NewCmplxFFT(n), make([]complex128, n)
		for l := range p.size / n {
			start := l/stride*stride*n + l%stride
			for i := range line {
				line[i] = complex(re[start+i*stride], im[start+i*stride])
			}
			for i, z := range transform.Coefficients(line, line) {
				re[start+i*stride], im[start+i*stride] = real(z), imag(z)
			}
		}
	}
}

// Inverse undoes Forward.
func (p *Plan) Inverse(re, im []float64) {
	p.Forward(im, re)
	for i := range re {
		re[i] /= float64(p.size)
		im[i] /= float64(p.size)
	}
}
