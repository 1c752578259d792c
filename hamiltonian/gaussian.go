package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// monomial is coefficient · Π tₐ^powers[a].
type monomial struct {
	coefficient float64
	powers      [3]int
}

type polynomial []monomial

// plus returns p + scale·q.
func (p polynomial) plus(scale float64, q polynomial) polynomial {
	sum := append(polynomial(nil), p...)
terms:
	for _, term := range q {
		for i := range sum {
			if sum[i].powers == term.powers {
				sum[i].coefficient += scale * term.coefficient
				continue terms
			}
		}
		sum = append(sum, monomial{scale * term.coefficient, term.powers})
	}
	return sum
}

// radial returns p · Σ coefficients[i] |t|^2i in three dimensions.
func (p polynomial) radial(coefficients []float64) polynomial {
	var sum polynomial
	for _, coefficient := range coefficients {
		sum = sum.plus(coefficient, p)
		var next polynomial
		for _, term := range p {
			for axis := range 3 {
				raised := term
				raised.powers[axis] += 2
				next = next.plus(1, polynomial{raised})
			}
		}
		p = next
	}
	return sum
}

// gaussian is a polynomial times exp(-|t|²/2) in t = (x - center)/σ, summed over periodic images
// unless the cell is isolated.
// Every well, nucleus and projector has this form, and in a box each of its terms is a product over the axes.
type gaussian struct {
	center []float64
	sigma  float64
	terms  polynomial
	// bandLimited keeps the grid's planewaves instead of the point values. Atoms are narrow enough
	// for aliasing to show in their energy and forces.
	bandLimited bool
	// tapered fades out the ripples that a band limit leaves far from the center. That changes only
	// the waves near the limit (King-Smith, Payne and Lin, 1991), and makes the function local.
	tapered bool
}

// negligibleWidths is the |t| beyond which a Gaussian with its polynomial is below 1e-17.
const negligibleWidths = 10.5

// A taper begins at taperWidths, where the function itself is below 1e-7. It is an error function
// over twice taperReach of its widths. A width of taperSpacings grid spacings makes its transform 1e-6
// at three quarters of the highest wave.
const taperWidths, taperSpacings, taperReach = 6.5, 3, 3

// reach returns the distance beyond which the function vanishes along an axis, which may be infinite.
func (f gaussian) reach(g *grid.Grid, axis int) float64 {
	switch {
	case !f.bandLimited:
		return negligibleWidths * f.sigma
	case f.tapered:
		return taperWidths*f.sigma + 2*taperSpacings*taperReach*g.Lengths[axis]/float64(g.Shape[axis])
	}
	return math.Inf(1)
}

// points returns the grid points of an axis that lie within reach, in order. They may wrap around.
func (f gaussian) points(g *grid.Grid, axis int) []int {
	n, spacing := g.Shape[axis], g.Lengths[axis]/float64(g.Shape[axis])
	first, count := 0, n
	if reach := f.reach(g, axis); 2*(reach+spacing) < g.Lengths[axis] {
		first, count = int(math.Ceil((math.Mod(f.center[axis], g.Lengths[axis])-reach)/spacing)), int(2*reach/spacing)+1
	}
	points := make([]int, count)
	for i := range points {
		points[i] = ((first+i)%n + n) % n
	}
	return points
}

// factor returns t^power exp(-t²/2) at the given points of an axis.
func (f gaussian) factor(g *grid.Grid, axis, power int, points []int) []float64 {
	n, length := g.Shape[axis], g.Lengths[axis]
	values := make([]float64, len(points))
	spacing, center, reach := length/float64(n), math.Mod(f.center[axis], length), f.reach(g, axis)
	if !f.bandLimited && g.Isolated {
		for i, point := range points {
			t := (float64(point)*spacing - f.center[axis]) / f.sigma
			values[i] = math.Pow(t, float64(power)) * math.Exp(-t*t/2)
		}
		return values
	}
	if !f.bandLimited && f.sigma < length {
		for i := int(math.Ceil((center - reach) / spacing)); float64(i)*spacing <= center+reach; i++ {
			t := (float64(i)*spacing - center) / f.sigma
			if at := ((i-points[0])%n + n) % n; at < len(values) {
				values[at] += math.Pow(t, float64(power)) * math.Exp(-t*t/2)
			}
		}
		return values
	}
	// The Fourier series: the transform of tᵖ exp(-t²/2) is √(2π) (-i)ᵖ Heₚ(Gσ) exp(-G²σ²/2).
	for k := 0; 2*k <= n; k++ {
		wave := 2 * math.Pi * float64(k) / length
		s := wave * f.sigma
		hermite, lower := 1.0, 0.0
		for p := range power {
			hermite, lower = s*hermite-float64(p)*lower, hermite
		}
		amplitude := math.Sqrt(2*math.Pi) * f.sigma / length * hermite * math.Exp(-s*s/2)
		if k > 0 && 2*k < n {
			amplitude *= 2
		}
		for i := 0; i < len(points) && amplitude != 0; i++ {
			values[i] += amplitude * math.Cos(wave*(float64(points[i])*spacing-center)-float64(power)*math.Pi/2)
		}
	}
	for i := 0; len(points) < n && i < len(points); i++ {
		beyond := math.Abs(math.Remainder(float64(points[i])*spacing-center, length)) - taperWidths*f.sigma
		values[i] *= math.Erfc(beyond/(taperSpacings*spacing)-taperReach) / 2
	}
	return values
}

// eachLine visits each term on each run of points along the last axis: there the term is scale·line.
func (f gaussian) eachLine(g *grid.Grid, terms polynomial, visit func(offset int, scale float64, line []float64)) {
	last := len(g.Shape) - 1
	points, extent := make([][]int, len(g.Shape)), make([]int, len(g.Shape))
	for axis := range points {
		points[axis] = f.points(g, axis)
		extent[axis] = len(points[axis])
	}
	lines := grid.Tabulate(extent[:last], 0, func(index, axis, i int) int { return index*g.Shape[axis] + points[axis][i] })
	first := points[last][0]
	wrap := min(g.Shape[last]-first, extent[last])
	known := map[[2]int][]float64{}
	for _, term := range terms {
		factors := make([][]float64, len(g.Shape))
		for axis := range factors {
			key := [2]int{axis, term.powers[axis]}
			if known[key] == nil {
				known[key] = f.factor(g, axis, term.powers[axis], points[axis])
			}
			factors[axis] = known[key]
		}
		scales := grid.Tabulate(extent[:last], term.coefficient, func(scale float64, axis, i int) float64 {
			return scale * factors[axis][i]
		})
		for i, scale := range scales {
			visit(lines[i]*g.Shape[last]+first, scale, factors[last][:wrap])
			if wrap < extent[last] {
				visit(lines[i]*g.Shape[last], scale, factors[last][wrap:])
			}
		}
	}
}

// addTo adds the function to values on the grid.
func (f gaussian) addTo(g *grid.Grid, values []float64) {
	if !separates(g) {
		f.addAnywhere(g, values)
		return
	}
	f.eachLine(g, f.terms, func(offset int, scale float64, line []float64) {
		vec.Axpy(scale, line, values[offset:offset+len(line)])
	})
}

// addForce adds -weight · ∂/∂center Σₓ field(x) f(x) to force.
func (f gaussian) addForce(g *grid.Grid, force []float64, weight float64, field []float64) {
	if !separates(g) {
		f.addForceAnywhere(g, force, weight, field)
		return
	}
	for axis := range force {
		// Moving the center is -∂/∂x, and d/dt tᵖ exp(-t²/2) = (p tᵖ⁻¹ - tᵖ⁺¹) exp(-t²/2).
		var slope polynomial
		for _, term := range f.terms {
			raised, lowered := term, term
			raised.powers[axis]++
			slope = slope.plus(-1, polynomial{raised})
			if lowered.powers[axis]--; term.powers[axis] > 0 {
				slope = slope.plus(float64(term.powers[axis]), polynomial{lowered})
			}
		}
		f.eachLine(g, slope, func(offset int, scale float64, line []float64) {
			force[axis] += weight / f.sigma * scale * vec.Dot(line, field[offset:offset+len(line)])
		})
	}
}
