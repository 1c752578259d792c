package validation

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/scf"
)

// functional is the free energy of a model of Gaussian nuclei, without the zero mode's constant. It
// shares the Fourier transform with the engine and nothing else: its variables are smoothed orbitals,
// made orthonormal by Gram-Schmidt, and one level for each occupation, and its minimiser is gonum's.
type functional struct {
	hamiltonian.Model
	g                              *grid.Grid
	orbitals                       int
	nuclear                        []float64
	kinetic, kernel, smooth, rough *fft.Symbol
}

func newFunctional(m hamiltonian.Model, orbitals int) *functional {
	g := grid.New(m.Cell(), m.Grid)
	f := &functional{Model: m, g: g, orbitals: orbitals, nuclear: make([]float64, g.Size)}
	wave := g.FermiWave(orbitals) + 0.5
	f.kinetic = g.Symbol(func(g2 float64) float64 { return m.Kinetic * g2 })
	f.smooth = g.Symbol(func(g2 float64) float64 { return 1 / math.Sqrt(1+g2/(wave*wave)) })
	f.rough = g.Symbol(func(g2 float64) float64 { return math.Sqrt(1 + g2/(wave*wave)) })
	f.kernel = g.Symbol(func(g2 float64) float64 {
		if g2 == 0 {
			return 0
		}
		return 4 * math.Pi / (m.Kernel.Epsilon0 * (g2 + m.Kernel.Mu*m.Kernel.Mu))
	})
	for point := range f.nuclear {
		for _, ion := range m.Ions {
			value := -ion.Charge
			for axis, x := range g.Position(point) {
				sum := 0.0
				for image := -12.0; image <= 12; image++ {
					t := (x - ion.Position[axis] + image*m.Lengths[axis]) / ion.Sigma
					sum += math.Exp(-t * t / 2)
				}
				value *= sum / (math.Sqrt(2*math.Pi) * ion.Sigma)
			}
			f.nuclear[point] += value
		}
	}
	return f
}

func (f *functional) filtered(values []float64, symbol *fft.Symbol) []float64 {
	block := dense.Wrap(len(values)/f.g.Size, f.g.Size, append([]float64{}, values...))
	f.g.Plan.Multiply(block, block, symbol)
	return block.Data
}

// fill returns the occupations 1/(1 + exp(x - μ)) that sum to the states, and their exponents.
func (f *functional) fill(levels []float64) (occupations, exponents []float64) {
	occupations, exponents = make([]float64, len(levels)), make([]float64, len(levels))
	if f.Temperature == 0 {
		floats.AddConst(1, occupations)
		return occupations, exponents
	}
	low, high := floats.Min(levels)-40, floats.Max(levels)+40
	for range 70 {
		middle := (low + high) / 2
		for i, level := range levels {
			exponents[i] = level - middle
			occupations[i] = 1 / (1 + math.Exp(exponents[i]))
		}
		if floats.Sum(occupations) > float64(f.States) {
			high = middle
		} else {
			low = middle
		}
	}
	return occupations, exponents
}

func (f *functional) evaluate(gradient, variables []float64) float64 {
	n, size, g, dv := f.orbitals, f.g.Size, float64(f.Occupation), f.g.Weight
	y := mat.NewDense(n, size, f.filtered(variables[n:], f.smooth))
	var gram mat.SymDense
	var factor mat.Cholesky
	var lower, inverse mat.TriDense
	var x, inSpan, rest, slope mat.Dense
	gram.SymOuterK(1, y)
	factor.Factorize(&gram)
	factor.LTo(&lower)
	_ = inverse.InverseTri(&lower)
	x.Mul(&inverse, y)
	occupations, exponents := f.fill(variables[:n])

	charge, image := append([]float64{}, f.nuclear...), mat.NewDense(n, size, f.filtered(x.RawMatrix().Data, f.kinetic))
	energy, pairs := 0.0, make([]float64, n*size)
	for i, fi := range occupations {
		u := x.RawRowView(i)
		floats.AddScaled(charge, g*fi/dv, floats.MulTo(make([]float64, size), u, u))
		energy += g * fi * floats.Dot(u, image.RawRowView(i))
	}
	field, shift := f.filtered(charge, f.kernel), f.ExchangeFraction*f.Kernel.ZeroMode/f.g.Volume
	energy += floats.Dot(field, charge) * dv / 2
	mean, spread := 0.0, math.SmallestNonzeroFloat64
	for i, fi := range occupations {
		u, exchange := x.RawRowView(i), make([]float64, size)
		for j := range n {
			floats.MulTo(pairs[j*size:(j+1)*size], u, x.RawRowView(j))
		}
		potentials := f.filtered(pairs, f.kernel)
		for j, fj := range occupations {
			potential := potentials[j*size : (j+1)*size]
			floats.Mul(potential, x.RawRowView(j))
			floats.AddScaled(exchange, -f.ExchangeFraction*fj/dv, potential)
		}
		energy += g / 2 * fi * (floats.Dot(u, exchange) + shift*(1-fi))
		if fi > 0 && fi < 1 {
			energy += g * f.Temperature * (fi*math.Log(fi) + (1-fi)*math.Log1p(-fi))
		}
		own := image.RawRowView(i)
		floats.Add(own, exchange)
		floats.Add(own, floats.MulTo(exchange, field, u))
		gradient[i] = g * (floats.Dot(u, own) - shift*fi - f.Temperature*exponents[i])
		mean, spread = mean+fi*(1-fi)*gradient[i], spread+fi*(1-fi)
		floats.Scale(2*g*fi, own)
	}
	for i, fi := range occupations {
		gradient[i] = -fi * (1 - fi) * (gradient[i] - mean/spread)
	}
	inSpan.Mul(image, x.T())
	for i := range n {
		for j := range i {
			inSpan.Set(j, i, inSpan.At(i, j))
		}
	}
	rest.Mul(&inSpan, &x)
	rest.Sub(image, &rest)
	slope.Mul(inverse.T(), &rest)
	copy(gradient[n:], f.filtered(slope.RawMatrix().Data, f.smooth))
	return energy
}

// nudgeAndMinimize returns a result's energy by the functional, and the least that a nudge and a
// descent reach.
func nudgeAndMinimize(result *scf.Result) (own, least float64) {
	const nudge = 0.01
	p := result.DensityMatrix()
	f := newFunctional(result.Problem.Model, len(p.Occupations))
	var variables []float64
	for _, occupation := range p.Occupations {
		variables = append(variables, min(max(math.Log((1-occupation)/occupation), -36), 36))
	}
	for i := range p.Occupations {
		variables = append(variables, f.filtered(p.Orbitals.Row(i), f.rough)...)
	}
	gradient := make([]float64, len(variables))
	own = f.evaluate(gradient, variables)
	source := rand.New(rand.NewPCG(1, 2))
	for i := range variables {
		variables[i] += nudge * source.NormFloat64() / math.Sqrt(float64(f.g.Size))
	}
	least = math.Inf(1)
	// The error says that the line search met round-off, which is how it ends.
	_, _ = optimize.Minimize(optimize.Problem{
		Func: func(x []float64) float64 {
			energy := f.evaluate(gradient, x)
			least = min(least, energy)
			return energy
		},
		Grad: func(dst, _ []float64) { copy(dst, gradient) }, // asked for at the point of the last value
	}, variables, &optimize.Settings{MajorIterations: 1500, Converger: &optimize.FunctionConverge{Absolute: 1e-13, Iterations: 30}}, &optimize.LBFGS{Store: 20})
	return own, least
}
