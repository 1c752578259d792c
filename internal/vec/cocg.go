package vec

import "github.com/gcalb/gcalb/internal/isa"

// Complex is a complex vector with its real and imaginary parts apart.
type Complex struct{ Re, Im []float64 }

func (c *Complex) at(i int) complex128 { return complex(c.Re[i], c.Im[i]) }

func (c *Complex) set(i int, value complex128) { c.Re[i], c.Im[i] = real(value), imag(value) }

// COCGProducts returns the unconjugated products Σ r·z and Σ z·w of a step of the preconditioned
// conjugate-orthogonal CG method. Here z is the preconditioned residual r, and its image under the
// operator is w = r + (v + shift)∘z + extra. An extra with nil slices is zero.
func COCGProducts(r, z, extra Complex, v []float64, shift complex128) (rz, zw complex128) {
	checkImage(r, z, extra, v)
	if isa.Active != isa.Portable {
		rzRe, rzIm, zwRe, zwIm := productsKernel(r, z, extra, v, shift)
		return complex(rzRe, rzIm), complex(zwRe, zwIm)
	}
	for i := range v {
		rz += r.at(i) * z.at(i)
		w := image(r.at(i), z.at(i), v[i], shift)
		if extra.Re != nil {
			w += extra.at(i)
		}
		zw += z.at(i) * w
	}
	return rz, zw
}

// COCGUpdate finishes the step, with w as in COCGProducts, and returns Σ|r|² of the new residual:
//
//	p = z + beta·p,  q = w + beta·q,  r −= alpha·q,  y += Re(weight·p).
//
// If beta is zero, p and q are not read.
func COCGUpdate(y []float64, r, p, q, z, extra Complex, v []float64, shift, alpha, beta, weight complex128) float64 {
	checkImage(r, z, extra, v)
	checkLengths(len(v), y, p.Re, p.Im, q.Re, q.Im)
	if isa.Active != isa.Portable {
		return updateKernel(y, r, p, q, z, extra, v, shift, alpha, beta, weight)
	}
	var sum float64
	for i := range v {
		direction, w := z.at(i), image(r.at(i), z.at(i), v[i], shift)
		if extra.Re != nil {
			w += extra.at(i)
		}
		if beta != 0 {
			direction += beta * p.at(i)
			w += beta * q.at(i)
		}
		residual := r.at(i) - alpha*w
		p.set(i, direction)
		q.set(i, w)
		r.set(i, residual)
		y[i] += real(weight * direction)
		sum += real(residual)*real(residual) + imag(residual)*imag(residual)
	}
	return sum
}

// image returns an element of w, but for the extra term.
func image(r, z complex128, v float64, shift complex128) complex128 {
	return r + complex(v+real(shift), imag(shift))*z
}

func checkImage(r, z, extra Complex, v []float64) {
	checkLengths(len(v), r.Re, r.Im, z.Re, z.Im)
	if extra.Re != nil || extra.Im != nil {
		checkLengths(len(v), extra.Re, extra.Im)
	}
}
