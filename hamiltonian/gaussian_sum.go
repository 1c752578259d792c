package hamiltonian

import (
	"math"

	"gonum.org/v1/gonum/interp"
)

// gaussianSum is the radial function Σ height·exp(-exponent·x²). Each built-in kernel is one, to
// round-off, so one code splits any of them into a short and a long range.
type gaussianSum []struct{ height, exponent float64 }

const (
	// The trapezoidal rule in ln s errs by exp(-π²/logStep), and logRange covers terms that fall as √s.
	logStep, logRange = 0.25, 75.0
	// tableStep, in asinh x, gives cubic interpolation thirteen digits.
	tableStep = 0.002
)

// split returns the kernel in real space as the terms exp(-r²/4s) with s below the given one, and
// the rest. It rests on K̂(G) = ∫ W(s) exp(-sG²) ds.
func (k Kernel) split(dimensions int, boundary float64) (near, far gaussianSum) {
	for u := -logRange + logStep/2; u < logRange; u += logStep {
		s := boundary * math.Exp(u)
		height := k.strength() * math.Exp(-s*k.Mu*k.Mu) * math.Pow(4*math.Pi*s, -float64(dimensions)/2)
		if soft, isSoft := k.Form.(SoftCoulomb); isSoft {
			height = math.Exp(-soft.Softening*soft.Softening/(4*s)) / (2 * math.Sqrt(math.Pi*s) * s * soft.Epsilon0)
		}
		switch term := (gaussianSum{{height * s * logStep, 1 / (4 * s)}}); {
		case height == 0:
		case u < 0:
			near = append(near, term...)
		default:
			far = append(far, term...)
		}
	}
	if screened, isScreened := k.Form.(screenedCoulomb); isScreened {
		far = append(far, screened.removed()...)
	}
	return near, far
}

// FiniteAtZero reports whether K(0) is finite and known, as point nuclei need.
func (k Kernel) FiniteAtZero(dimensions int) bool {
	if soft, isSoft := k.Form.(SoftCoulomb); isSoft {
		return soft.Softening > 0
	}
	return k.Form == nil && dimensions == 1 && k.Mu > 0
}

// Decays reports whether K is known in real space and vanishes far away, as an isolated cell needs.
func (k Kernel) Decays(dimensions int) bool {
	_, isSoft := k.Form.(SoftCoulomb)
	return isSoft || k.Form == nil && (dimensions == 3 || k.Mu > 0)
}

// at returns the value at x², and the slope divided by -x.
func (f gaussianSum) at(x2 float64) (value, push float64) {
	const negligibleExponent = 80
	for _, term := range f {
		if power := term.exponent * x2; power < negligibleExponent {
			part := term.height * math.Exp(-power)
			value, push = value+part, push+2*term.exponent*part
		}
	}
	return value, push
}

func (f gaussianSum) value(x2 float64) float64 {
	value, _ := f.at(x2)
	return value
}

// transform returns the Fourier transform.
func (f gaussianSum) transform(dimensions int) (transformed gaussianSum) {
	for _, term := range f {
		term.height *= math.Pow(math.Pi/term.exponent, float64(dimensions)/2)
		term.exponent = 1 / (4 * term.exponent)
		transformed = append(transformed, term)
	}
	return transformed
}

// push returns the sum whose value is f's slope divided by -x.
func (f gaussianSum) push() (derived gaussianSum) {
	for _, term := range f {
		term.height *= 2 * term.exponent
		derived = append(derived, term)
	}
	return derived
}

// forMany returns f's value as a function of x² ≤ most, for that many calls. If they are many it
// interpolates, on nodes that spread out beyond the scale below which f is flat.
func (f gaussianSum) forMany(calls int, scale, most float64) func(x2 float64) float64 {
	nodes := int(math.Asinh(math.Sqrt(most)/scale)/tableStep) + 2
	if calls <= nodes {
		return f.value
	}
	xs, values, slopes := make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)
	for i := range xs {
		xs[i] = scale * math.Sinh(float64(i)*tableStep)
		values[i], slopes[i] = f.at(xs[i] * xs[i])
		slopes[i] *= -xs[i]
	}
	var table interp.PiecewiseCubic
	table.FitWithDerivatives(xs, values, slopes)
	return func(x2 float64) float64 { return table.Predict(math.Sqrt(x2)) }
}
