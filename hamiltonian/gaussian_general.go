package hamiltonian

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
	"gonum.org/v1/gonum/floats"
)

// On a skew lattice, or at a k-point, a Gaussian is no product over the grid's axes. It is then built
// from its waves or, if it is sampled, from the points near it.

// resolvedWidths is the Gσ beyond which a Gaussian's waves are round-off.
const resolvedWidths = 8.6

// highestPower bounds the power of one coordinate: four from C₄ or l + 2i, two more, and one for a force.
const highestPower = 9

func separates(g *Grid) bool { return g.IsBox() && g.Components() == 1 }

// fromWaves reports whether the function is band limited, or so wide that this is cheaper and no different.
func (f gaussian) fromWaves(g *Grid) bool {
	wide := f.sigma*g.WaveHeld(g.Shape) > resolvedWidths && negligibleWidths*f.sigma > slices.Min(g.Lengths)
	return f.bandLimited || wide && !g.Isolated
}

// eachWave visits the function's Fourier coefficients. The Nyquist waves come with either sign, by halves.
func (f gaussian) eachWave(g *Grid, visit func(index int, wave grid.Vector, coefficient complex128)) {
	type part struct {
		index  int
		wave   grid.Vector
		factor complex128
	}
	d, fractions := g.Dimensions(), g.Fractions(f.center)
	axes := [3][]part{{{factor: 1}}, {{factor: 1}}, {{factor: 1}}}
	for axis, n := range g.Shape {
		axes[axis] = nil
		for i := range n {
			frequency, nyquist := grid.ShiftedFrequency(i, n, g.K[axis])
			frequencies := []float64{frequency}
			if nyquist {
				frequencies = append(frequencies, -frequency)
			}
			for _, m := range frequencies {
				wave := g.Dual(axis)
				floats.Scale(m, wave[:])
				axes[axis] = append(axes[axis], part{i * grid.Product(g.Shape[axis+1:]), wave, cmplx.Rect(1/float64(len(frequencies)), -2*math.Pi*m*fractions[axis])})
			}
		}
	}
	degree, scale := 0, math.Pow(math.Sqrt(2*math.Pi)*f.sigma, float64(d))/g.Volume
	for _, term := range f.terms {
		degree = max(degree, slices.Max(term.powers[:]))
	}
	var hermite [3][highestPower + 1]float64
	for _, a := range axes[0] {
		for _, b := range axes[1] {
			for _, c := range axes[2] {
				var wave grid.Vector
				square := 0.0
				for x := range wave {
					wave[x] = a.wave[x] + b.wave[x] + c.wave[x]
					s, lower := wave[x]*f.sigma, 0.0
					square, hermite[x][0] = square+s*s, 1
					for p := range degree {
						hermite[x][p+1], lower = s*hermite[x][p]-float64(p)*lower, hermite[x][p]
					}
				}
				var byPower [4]float64 // of -i
				for _, term := range f.terms {
					p := term.powers
					byPower[(p[0]+p[1]+p[2])%4] += term.coefficient * hermite[0][p[0]] * hermite[1][p[1]] * hermite[2][p[2]]
				}
				height := scale * math.Exp(-square/2)
				visit(a.index+b.index+c.index, wave, complex(height*(byPower[0]-byPower[2]), height*(byPower[3]-byPower[1]))*a.factor*b.factor*c.factor)
			}
		}
	}
}

// eachSample visits the points within reach of a Gaussian without a polynomial, with its value and t.
func (f gaussian) eachSample(g *Grid, visit func(index int, t grid.Vector, value float64)) {
	type point struct {
		index int
		t     grid.Vector
	}
	fractions, extent, first := g.Fractions(f.center), make([]int, g.Dimensions()), make([]int, g.Dimensions())
	for axis, n := range g.Shape {
		reach := negligibleWidths * f.sigma / g.Height(axis)
		from, to := int(math.Ceil((fractions[axis]-reach)*float64(n))), int(math.Floor((fractions[axis]+reach)*float64(n)))
		if g.Isolated {
			from, to = max(from, 0), min(to, n-1)
		}
		first[axis], extent[axis] = from, max(to-from+1, 0)
	}
	for _, p := range grid.Tabulate(extent, point{}, func(p point, axis, i int) point {
		n, vector := g.Shape[axis], g.Vector(axis)
		floats.AddScaled(p.t[:], (float64(first[axis]+i)/float64(n)-fractions[axis])/f.sigma, vector[:])
		return point{p.index*n + ((first[axis]+i)%n+n)%n, p.t}
	}) {
		visit(p.index, p.t, f.terms[0].coefficient*math.Exp(-floats.Dot(p.t[:], p.t[:])/2))
	}
}

func (f gaussian) addAnywhere(g *Grid, values []float64) {
	if !f.fromWaves(g) {
		f.eachSample(g, func(index int, _ grid.Vector, value float64) { values[index] += value })
		return
	}
	both := make([]float64, 2*g.Points)
	f.eachWave(g, func(index int, _ grid.Vector, c complex128) {
		both[index], both[g.Points+index] = both[index]+real(c), both[g.Points+index]+imag(c)
	})
	g.Plan.Inverse(both[:g.Points], both[g.Points:])
	floats.AddScaled(values, float64(g.Points), both[:g.Size])
}

func (f gaussian) addForceAnywhere(g *Grid, force []float64, weight float64, field []float64) {
	if !f.fromWaves(g) {
		f.eachSample(g, func(index int, t grid.Vector, value float64) {
			floats.AddScaled(force, -weight*field[index]*value/f.sigma, t[:len(force)])
		})
		return
	}
	both := make([]float64, 2*g.Points)
	copy(both, field)
	g.Plan.Forward(both[:g.Points], both[g.Points:])
	// Moving the center multiplies a coefficient by -iG.
	f.eachWave(g, func(index int, wave grid.Vector, c complex128) {
		push := weight * (real(c)*both[g.Points+index] - imag(c)*both[index])
		for axis := range force {
			force[axis] += push * wave[axis]
		}
	})
}
