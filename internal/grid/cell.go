package grid

import (
	"math"
	"slices"
)

// Vector is a point or a wave in Cartesian coordinates. Those beyond the cell's dimension are zero.
type Vector = [3]float64

// Cell is a cell of one to three dimensions: its lattice, its metric and its boundary.
type Cell struct {
	// Lengths holds the length of each lattice vector.
	Lengths []float64
	Volume  float64
	// Isolated says that what the cell holds has no images. Its planewaves are periodic all the same.
	Isolated bool

	// vectors holds the lattice vectors aᵢ, and duals the bⱼ with aᵢ·bⱼ = 2π δᵢⱼ.
	vectors, duals [3]Vector
}

// Box returns the rectangular cell with the given sides.
func Box(lengths []float64) Cell {
	c := Cell{Lengths: lengths, Volume: Product(lengths)}
	for axis, length := range lengths {
		c.vectors[axis][axis], c.duals[axis][axis] = length, 2*math.Pi/length
	}
	return c
}

// NewCell returns the cell with the given lattice vectors. Its volume is zero if they are dependent.
func NewCell(lattice [][]float64) Cell {
	c := Cell{vectors: [3]Vector{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	for axis, vector := range lattice {
		copy(c.vectors[axis][:], vector)
		c.Lengths = append(c.Lengths, norm(c.vectors[axis]))
	}
	determinant := dot(c.vectors[0], cross(c.vectors[1], c.vectors[2]))
	for axis := range lattice {
		c.duals[axis] = plus(Vector{}, 2*math.Pi/determinant, cross(c.vectors[(axis+1)%3], c.vectors[(axis+2)%3]))
	}
	clear(c.vectors[len(lattice):])
	c.Volume = math.Abs(determinant)
	return c
}

// IsBox reports whether each lattice vector points along its own Cartesian axis.
func (c Cell) IsBox() bool {
	for axis, length := range c.Lengths {
		along := Vector{}
		if along[axis] = length; c.vectors[axis] != along {
			return false
		}
	}
	return true
}

// Dual returns the reciprocal vector b of an axis, with a·b = 2π.
func (c Cell) Dual(axis int) Vector { return c.duals[axis] }

// Height returns the distance between the two faces that an axis joins.
func (c Cell) Height(axis int) float64 { return 2 * math.Pi / norm(c.duals[axis]) }

// InverseMetric returns the g with Δ = Σ g ∂ₐ∂_b, for coordinates that are lengths along the lattice vectors.
func (c Cell) InverseMetric(a, b int) float64 {
	return dot(c.duals[a], c.duals[b]) * c.Lengths[a] * c.Lengths[b] / (4 * math.Pi * math.Pi)
}

// Fractions returns a position in units of the lattice vectors.
func (c Cell) Fractions(position []float64) (fractions Vector) {
	var x Vector
	copy(x[:], position)
	for axis := range c.Lengths {
		fractions[axis] = dot(x, c.duals[axis]) / (2 * math.Pi)
	}
	return fractions
}

// Dimensions returns the number of axes.
func (c Cell) Dimensions() int { return len(c.Lengths) }

// Vector returns the lattice vector of an axis.
func (c Cell) Vector(axis int) Vector { return c.vectors[axis] }

// Reciprocal returns the cell whose lattice is that of c's planewaves.
func (c Cell) Reciprocal() Cell {
	d := c.Dimensions()
	r := Cell{Volume: math.Pow(2*math.Pi, float64(d)) / c.Volume, vectors: c.duals, duals: c.vectors}
	for _, dual := range c.duals[:d] {
		r.Lengths = append(r.Lengths, norm(dual))
	}
	return r
}

// Stretched returns the cell with each lattice vector multiplied by its factor.
func (c Cell) Stretched(factors []float64) Cell {
	c.Lengths, c.Volume = slices.Clone(c.Lengths), c.Volume*Product(factors)
	for axis, factor := range factors {
		c.Lengths[axis] *= factor
		c.vectors[axis], c.duals[axis] = plus(Vector{}, factor, c.vectors[axis]), plus(Vector{}, 1/factor, c.duals[axis])
	}
	return c
}

// PointsFor returns how many points an axis needs to hold every planewave up to the wave number.
func (c Cell) PointsFor(axis int, wave float64) float64 { return wave * c.Lengths[axis] / math.Pi }

// WaveHeld returns the wave number up to which a grid of the given shape holds every planewave.
func (c Cell) WaveHeld(shape []int) float64 {
	wave := math.Inf(1)
	for axis, n := range shape {
		wave = min(wave, math.Pi*float64(n)/c.Lengths[axis])
	}
	return wave
}

// FermiWave returns the radius in G of the ball that holds count planewaves of the cell, and at
// least its longest wave. Axes too short to hold a wave of that size do not count.
func (c Cell) FermiWave(count int) float64 {
	wave := math.Inf(1)
	for subset := 1; subset < 1<<c.Dimensions(); subset++ {
		dimensions, density := 0, 1.0
		for axis, length := range c.Lengths {
			if subset>>axis&1 == 1 {
				dimensions, density = dimensions+1, density*length/(2*math.Pi)
			}
		}
		if dimensions == c.Dimensions() {
			density *= c.Volume / Product(c.Lengths)
		}
		ball := [...]float64{2, math.Pi, 4 * math.Pi / 3}[dimensions-1]
		wave = min(wave, math.Pow(float64(max(count, 2*dimensions))/(ball*density), 1/float64(dimensions)))
	}
	return wave
}

// EachImage visits the periodic images of an offset whose length is in (0, reach].
func (c Cell) EachImage(offset []float64, reach float64, visit func(image Vector, length float64)) {
	var start, first, last Vector
	copy(start[:], offset)
	for axis, dual := range c.duals[:c.Dimensions()] {
		// A point within reach of the origin has a fractional coordinate of at most reach·|b|/2π.
		fraction, bound := dot(start, dual)/(2*math.Pi), reach*norm(dual)/(2*math.Pi)
		first[axis], last[axis] = math.Ceil(-bound-fraction), math.Floor(bound-fraction)
	}
	for i := first[0]; i <= last[0]; i++ {
		for j := first[1]; j <= last[1]; j++ {
			line := plus(plus(start, i, c.vectors[0]), j, c.vectors[1])
			for k := first[2]; k <= last[2]; k++ {
				image := plus(line, k, c.vectors[2])
				if length := norm(image); length > 0 && length <= reach {
					visit(image, length)
				}
			}
		}
	}
}

// plus returns u + scale·v.
func plus(u Vector, scale float64, v Vector) Vector {
	return Vector{u[0] + scale*v[0], u[1] + scale*v[1], u[2] + scale*v[2]}
}

func dot(u, v Vector) float64 { return u[0]*v[0] + u[1]*v[1] + u[2]*v[2] }

func norm(v Vector) float64 { return math.Sqrt(dot(v, v)) }

func cross(u, v Vector) Vector {
	return Vector{u[1]*v[2] - u[2]*v[1], u[2]*v[0] - u[0]*v[2], u[0]*v[1] - u[1]*v[0]}
}
