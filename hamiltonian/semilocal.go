package hamiltonian

import (
	"math/cmplx"

	"github.com/gcalb/gcalb/hamiltonian/internal/xc"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// semilocal is the term E = ∫ e(ρ↑, ρ↓, ∇ρ↑, ∇ρ↓): a functional without its exact exchange. The
// potential ∂e/∂ρ - ∇·∂e/∂∇ρ is the exact derivative of the sum over the grid, because the divergence
// is the adjoint of the gradient.
type semilocal struct {
	forceless
	name       Functional
	functional xc.Functional
	// waves holds each planewave's G, less its part along any axis where it is the Nyquist wave, which has no sign.
	waves []grid.Vector
}

// semilocalChunk is the number of points in a thread's piece of work: a tenth of a millisecond or more.
const semilocalChunk = 1024

func newSemilocal(g *Grid, f Functional) semilocal {
	t := semilocal{name: f, functional: xc.Functional{Gradient: f != LDA, ExactShare: f.ExactShare()}}
	if f == HSE06 {
		t.functional.Screening = screening
	}
	if t.functional.Gradient {
		t.waves = grid.Tabulate(g.Shape, grid.Vector{}, func(wave grid.Vector, axis, i int) grid.Vector {
			if n := g.Shape[axis]; 2*i != n {
				for c, b := range g.Dual(axis) {
					wave[c] += float64(grid.Frequency(i, n)) * b
				}
			}
			return wave
		})
	}
	return t
}

func (t semilocal) Name() string { return "semilocal " + string(t.name) }

func (t semilocal) Energy(state *State) float64 { return t.evaluation(state)[0] }

func (t semilocal) AddTo(h *Operator, state *State) {
	size, potentials := state.Grid.Size, t.evaluation(state)[1:]
	if h.Spin < 0 && state.SpinDensity != nil {
		potentials = potentials[size:]
	}
	vec.Axpy(1, potentials[:size], h.Local[:size])
}

// evaluation returns the energy, followed by the potential, or by the up and the down potential.
func (t semilocal) evaluation(state *State) []float64 {
	return state.once(t.Name(), func() []float64 {
		if state.SpinDensity == nil {
			return t.unpolarised(state.Grid, state.Density)
		}
		return t.polarised(state.Grid, state.Density, state.SpinDensity)
	})
}

func (t semilocal) unpolarised(g *Grid, density []float64) []float64 {
	result, work := make([]float64, 1+g.Size), dense.Borrow(6, g.Size)
	defer dense.Release(work)
	potential, field := result[1:], complexRows(work, 0)
	xy, z := complexRows(work, 1), complexRows(work, 2)
	if !t.functional.Gradient {
		result[0] = integrateChunks(g, func(i int) (energy float64) {
			energy, potential[i], _ = t.functional.Unpolarised(density[i], 0)
			return energy
		})
		return result
	}
	// The density is real, so ∂x + i∂y gives two components in one transform.
	derivatives := []derivative{{grid.Vector{1, 0, 0}, grid.Vector{0, 1, 0}, xy}, {re: grid.Vector{0, 0, 1}, field: z}}
	copy(field.Re, density)
	clear(field.Im)
	t.differentiate(g, field, derivatives)
	result[0] = integrateChunks(g, func(i int) float64 {
		dx, dy, dz := xy.Re[i], xy.Im[i], z.Re[i]
		energy, byDensity, bySigma := t.functional.Unpolarised(density[i], dx*dx+dy*dy+dz*dz)
		potential[i] = byDensity
		xy.Re[i], xy.Im[i], z.Re[i], z.Im[i] = 2*bySigma*dx, 2*bySigma*dy, 2*bySigma*dz, 0
		return energy
	})
	t.adjoint(g, field, derivatives)
	vec.Axpy(1, field.Re, potential)
	return result
}

// polarised holds the up spin in the real part of each field and the down spin in the imaginary part.
func (t semilocal) polarised(g *Grid, density, spin []float64) []float64 {
	result, work := make([]float64, 1+2*g.Size), dense.Borrow(8, g.Size)
	defer dense.Release(work)
	up, down, field := result[1:1+g.Size], result[1+g.Size:], complexRows(work, 0)
	var derivatives []derivative
	if t.functional.Gradient {
		derivatives = make([]derivative, g.Dimensions())
		for c := range derivatives {
			derivatives[c].re[c], derivatives[c].field = 1, complexRows(work, 1+c)
		}
		vec.Combine(field.Re, 0.5, density, 0.5, spin)
		vec.Combine(field.Im, 0.5, density, -0.5, spin)
		t.differentiate(g, field, derivatives)
	}
	result[0] = integrateChunks(g, func(i int) float64 {
		var sigma [3]float64
		for c := range derivatives {
			u, d := derivatives[c].field.Re[i], derivatives[c].field.Im[i]
			sigma = [3]float64{sigma[0] + u*u, sigma[1] + u*d, sigma[2] + d*d}
		}
		energy, byDensity, bySigma := t.functional.Polarised([2]float64{(density[i] + spin[i]) / 2, (density[i] - spin[i]) / 2}, sigma)
		up[i], down[i] = byDensity[0], byDensity[1]
		for c := range derivatives {
			u, d := &derivatives[c].field.Re[i], &derivatives[c].field.Im[i]
			*u, *d = 2*bySigma[0]*(*u)+bySigma[1]*(*d), 2*bySigma[2]*(*d)+bySigma[1]*(*u)
		}
		return energy
	})
	if t.functional.Gradient {
		t.adjoint(g, field, derivatives)
		vec.Axpy(1, field.Re, up)
		vec.Axpy(1, field.Im, down)
	}
	return result
}

// derivative is the operator (re + i·im)·∇, with the field that holds its image.
type derivative struct {
	re, im grid.Vector
	field  vec.Complex
}

// symbol returns i(re + i·im)·G.
func (d *derivative) symbol(wave *grid.Vector) complex128 {
	return complex(-d.im[0]*wave[0]-d.im[1]*wave[1]-d.im[2]*wave[2], d.re[0]*wave[0]+d.re[1]*wave[1]+d.re[2]*wave[2])
}

// differentiate writes each derivative of src to its field, and overwrites src.
func (t semilocal) differentiate(g *Grid, src vec.Complex, derivatives []derivative) {
	g.Plan.Forward(src.Re, src.Im)
	parallel.For(len(derivatives), func(c int) {
		d := &derivatives[c]
		for i := range t.waves {
			value := d.symbol(&t.waves[i]) * complex(src.Re[i], src.Im[i])
			d.field.Re[i], d.field.Im[i] = real(value), imag(value)
		}
		g.Plan.Inverse(d.field.Re, d.field.Im)
	})
}

// adjoint sets dst to the sum of each derivative's adjoint on its field, minus a divergence, and overwrites the fields.
func (t semilocal) adjoint(g *Grid, dst vec.Complex, derivatives []derivative) {
	parallel.For(len(derivatives), func(c int) { g.Plan.Forward(derivatives[c].field.Re, derivatives[c].field.Im) })
	parallel.Chunks(g.Size, semilocalChunk, func(from, to int) {
		for i := from; i < to; i++ {
			var sum complex128
			for c := range derivatives {
				d := &derivatives[c]
				sum += cmplx.Conj(d.symbol(&t.waves[i])) * complex(d.field.Re[i], d.field.Im[i])
			}
			dst.Re[i], dst.Im[i] = real(sum), imag(sum)
		}
	})
	g.Plan.Inverse(dst.Re, dst.Im)
}

// complexRows views rows 2j and 2j+1 as a complex function.
func complexRows(block Block, j int) vec.Complex {
	return vec.Complex{Re: block.Row(2 * j), Im: block.Row(2*j + 1)}
}

// integrateChunks returns the integral of a function of the point, summed in an order that no thread count changes.
func integrateChunks(g *Grid, f func(point int) float64) float64 {
	sums := make([]float64, (g.Size+semilocalChunk-1)/semilocalChunk)
	parallel.For(len(sums), func(chunk int) {
		sum := 0.0
		for i := chunk * semilocalChunk; i < min(g.Size, (chunk+1)*semilocalChunk); i++ {
			sum += f(i)
		}
		sums[chunk] = sum
	})
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total * g.Weight
}
