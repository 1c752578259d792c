package fft

import "github.com/gcalb/gcalb/internal/dense"

// Complex returns the plan for rows that each hold a complex function: its real part, then its
// imaginary part. Its symbols need not be even, and may be given twice over.
func (p *Plan) Complex() *Plan { return p.twin }

// resolveComplex is Resolve for such rows. They have an imaginary unit J of their own, beside the i of
// b = p + iq and of the shift. On p + Jq the two agree, and on p - Jq they are opposite.
func (p *Plan) resolveComplex(dst, src dense.Matrix, s *Symbol, shifts []complex128) {
	both, n := make([]complex128, 0, 2*len(shifts)), p.size
	for j, shift := range shifts {
		both = append(both, shift, complex(real(shift), -imag(shift)))
		a, b, plus, minus := src.Row(2*j), src.Row(2*j+1), dst.Row(2*j), dst.Row(2*j+1)
		for i := range n {
			plus[i], plus[n+i], minus[i], minus[n+i] = a[i]-b[n+i], a[n+i]+b[i], a[i]+b[n+i], a[n+i]-b[i]
		}
	}
	p.apply(block{dst, dst, s, both})
	for j := range shifts {
		a, b := dst.Row(2*j), dst.Row(2*j+1)
		for i := range n {
			a[i], a[n+i], b[i], b[n+i] = (a[i]+b[i])/2, (a[n+i]+b[n+i])/2, (a[n+i]-b[n+i])/2, (b[i]-a[i])/2
		}
	}
}
