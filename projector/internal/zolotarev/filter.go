// Package zolotarev builds the modified Zolotarev function: the best rational approximation of
// type (2r, 2r) to the indicator function of an interval (Li and Lin, section 3.2).
package zolotarev

import "math"

// Window says where a filter is 1, on [Low, High], and where it is 0, outside (Below, Above).
// The paper calls the four a₋ < a < b < b₊. Below may be -∞.
type Window struct {
	Below, Low, High, Above float64
}

// Filter is f(x) = Constant + Σ Re(Weights[j] / (x - Poles[j])), with poles in the upper half plane.
type Filter struct {
	Constant       float64
	Weights, Poles []complex128
	// Error is the largest distance of f from 1 or 0 outside the two edges.
	Error float64
}

// mobius is T(x) = (x' - zero) / (slope·x' + offset) in x' = x - b, which takes a₋, a, b and b₊
// to -1, 1, ℓ and -ℓ. Its zero lies in (b, b₊) and its pole in (a₋, a): the paper has them swapped.
type mobius struct {
	ell, zero, slope, offset float64
}

func newMobius(w Window) mobius {
	width, gap := w.High-w.Low, w.Above-w.High
	// T preserves the cross ratio χ = ((1-ℓ)/(1+ℓ))²; 1-χ is formed without cancellation.
	deficit := gap / (width + gap)
	if !math.IsInf(w.Below, -1) {
		deficit *= (w.Low - w.Below) / (w.High - w.Below)
	}
	root := 1 + math.Sqrt(1-deficit)
	ell := deficit / (root * root)
	offset := -gap * (1 + ell) / (ell * (2 + gap*(1-ell)/width))
	return mobius{ell: ell, zero: -ell * offset, slope: 1 + offset*(1-ell)/width, offset: offset}
}

// New returns the filter with the given number of poles, f = (Z(T(x)) + 1)/2, where
// Z(t) = M t Π(t² + c₂ⱼ) / Π(t² + c₂ⱼ₋₁) is Zolotarev's approximation to the sign on ℓ ≤ |t| ≤ 1.
func New(w Window, poles int) Filter {
	t := newMobius(w)
	functions := newElliptic(t.ell)
	c := make([]float64, 2*poles)
	for j := 1; j < len(c); j++ {
		root := t.ell * functions.sc(float64(j)/float64(len(c)))
		c[j] = root * root
	}
	unscaled := func(x float64) float64 {
		value := x / (x*x + c[1])
		for j := 2; j < len(c); j += 2 {
			value *= (x*x + c[j]) / (x*x + c[j+1])
		}
		return value
	}
	// Z swings equally about 1, from a minimum at ℓ to its first maximum.
	least, most := unscaled(t.ell), unscaled(t.ell/functions.dn(1/float64(len(c))))
	f := Filter{Constant: 0.5, Error: math.Abs(most-least) / (most + least) / 2}
	for j := 1; j < len(c); j += 2 {
		// Z/2 has the term residue·t/(t² + cⱼ) = residue·Re 1/(t - s), s = i√cⱼ.
		residue := 1 / (least + most)
		for k := 2; k < len(c); k += 2 {
			other := k - 1
			if other >= j {
				other += 2
			}
			residue *= (c[k] - c[j]) / (c[other] - c[j])
		}
		s := complex(0, math.Sqrt(c[j]))
		slope, offset := complex(t.slope, 0), complex(t.offset, 0)
		scale := complex(residue, 0) / (1 - s*slope)
		pole := (complex(t.zero, 0) + s*offset) / (1 - s*slope)
		weight := scale * (slope*pole + offset)
		if imag(pole) < 0 {
			pole, weight = complex(real(pole), -imag(pole)), complex(real(weight), -imag(weight))
		}
		f.Constant += real(scale * slope)
		f.Poles = append(f.Poles, pole+complex(w.High, 0))
		f.Weights = append(f.Weights, weight)
	}
	return f
}

// Within returns the filter with the fewest poles whose error is at most the limit, or round-off.
func Within(w Window, limit float64) Filter {
	for poles := 1; ; poles++ {
		if f := New(w, poles); !(f.Error > max(limit, 1e-13)) {
			return f
		}
	}
}

// At returns f(x).
func (f Filter) At(x float64) float64 {
	value := f.Constant
	for j, pole := range f.Poles {
		value += real(f.Weights[j] / (complex(x, 0) - pole))
	}
	return value
}
