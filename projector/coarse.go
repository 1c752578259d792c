package projector

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
)

// scattering estimates what a coarser grid costs. To second order, the waves of the potential that
// it drops lower a level by Σ |V̂(G)|² / c|G|². Entry i holds that sum for the waves beyond the
// fraction i/scatteringBins of the grid's highest.
type scattering [scatteringBins + 2]float64

const (
	// scatteringBins resolves a grid's size more finely than the sizes of a fast transform do.
	scatteringBins = 64
	// leastAxisPoints holds the constant and one wave in each direction.
	leastAxisPoints = 3
)

// boxPerBall is half the side of the box with the unit ball's volume, by dimension: 1, √π/2 and ∛(π/6), rounded.
var boxPerBall = [...]float64{1, 0.9, 0.8}

// newScattering takes the power of h.Local.
func newScattering(h *hamiltonian.Operator, power []float64) (s scattering) {
	for i, reach := range h.Grid.Reach() {
		if reach > 0 {
			s[int(reach*scatteringBins)] += power[i] / (float64(h.Grid.Size) * h.Kinetic * h.Grid.G2[i])
		}
	}
	for i := scatteringBins; i >= 0; i-- {
		s[i] += s[i+1]
	}
	return s
}

// fractionFor returns the least fraction of the grid that loses no more than the given energy.
func (s *scattering) fractionFor(loss float64) float64 {
	i := 0
	for s[i] > loss {
		i++
	}
	return float64(i) / scatteringBins
}

// loss returns the energy lost on the given fraction of the grid.
func (s *scattering) loss(fraction float64) float64 { return s[int(min(fraction, 1)*scatteringBins)] }

// reducedShape returns the grid that keeps the fraction of g's waves, and beyond them the given
// wave number, which the states have of their own.
func reducedShape(g *grid.Grid, fraction, wave float64) []int {
	shape := make([]int, len(g.Shape))
	for axis, n := range g.Shape {
		shape[axis] = min(fft.GoodSize(int(math.Ceil(fraction*float64(n)+g.PointsFor(axis, wave)))+1), n)
	}
	return shape
}

// estimateShape returns a grid of about the given number of points, and at most half of g's on each axis.
func estimateShape(g *grid.Grid, points int) []int {
	wave := g.FermiWave(points) * boxPerBall[len(g.Shape)-1]
	shape := reducedShape(g, 0, wave)
	for axis, n := range g.Shape {
		shape[axis] = min(shape[axis], max(n/2, min(n, leastAxisPoints)))
	}
	return shape
}
