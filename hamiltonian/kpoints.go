package hamiltonian

import (
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
)

// mesh returns the k-points per axis.
func (m Model) mesh() []int {
	if m.KPoints == nil {
		return slices.Repeat([]int{1}, m.Cell().Dimensions())
	}
	return m.KPoints
}

// copies returns the number of cells that the k-points stand for.
func (m Model) copies() float64 { return float64(grid.Product(m.KPoints)) }

// supercell returns the repeated cell that the k-points stand for.
func (m Model) supercell() Cell {
	var factors []float64
	for _, count := range m.mesh() {
		factors = append(factors, float64(count))
	}
	return m.Cell().Stretched(factors)
}

// overMesh returns a channel at each k-point that time reversal leaves, from Γ on.
func (m Model) overMesh(c OrbitalChannel) (channels []OrbitalChannel) {
	type point struct {
		k               grid.Vector
		index, opposite int
	}
	for _, p := range grid.Tabulate(m.KPoints, point{}, func(p point, axis, i int) point {
		n := m.KPoints[axis]
		p.k[axis] = float64(grid.Frequency(i, n)) / float64(n)
		return point{p.k, p.index*n + i, p.opposite*n + (n-i)%n}
	}) {
		own := c
		own.KPoint, own.Weight = p.k, c.Weight/m.copies()
		own.States *= own.Components()
		if p.index > 0 && p.index == p.opposite {
			own.Weight /= 2
		}
		if p.index <= p.opposite {
			channels = append(channels, own)
		}
	}
	return channels
}

// gridAt returns the grid of the functions at a k-point.
func (s *System) gridAt(k grid.Vector) *Grid {
	if k == (grid.Vector{}) {
		return s.grid
	}
	return s.grids.get(k, func() *Grid { return s.grid.AtK(k) })
}

// OperatorAtK returns the H of a spin at any k-point of a periodic cell, in units of the reciprocal
// vectors, without the kernel's zero mode. It has the full exchange operator of the state's dense matrices.
func (s *System) OperatorAtK(state *State, spin int, k [3]float64) *Operator {
	g := s.grid
	if k != (grid.Vector{}) {
		g = g.AtK(k)
	}
	h := s.operatorOn(g, OrbitalChannel{Spin: spin}, &State{Grid: state.Grid, Density: state.Density, SpinDensity: state.SpinDensity}, 0)
	if s.Model.hasExchange() {
		h.Exchange = &Exchange{system: s, bloch: s.blochExchange(state, spin, g)}
		h.Exchange.bloch.offMesh = true
	}
	return h
}

func (s *System) blochExchange(state *State, spin int, target *Grid) *blochExchange {
	x := &blochExchange{system: s, target: target}
	for _, c := range state.Channels {
		if c.Spin == spin {
			x.sources = append(x.sources, newBlochStates(c.Grid, c.Matrix.(DensityMatrix)))
		}
	}
	return x
}

// perGrid keeps what a term derives from each grid of the mesh, and nothing for other k-points.
type perGrid[Value any] struct {
	system *System
	memo[*Grid, Value]
}

func (p *perGrid[Value]) on(g *Grid, derive func() Value) Value {
	if _, onMesh := p.system.grids.values.Load(g.K); g != p.system.grid && (!onMesh || p.system.gridAt(g.K) != g) {
		return derive()
	}
	return p.get(g, derive)
}
