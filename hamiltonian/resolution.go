package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/fft"
)

// NarrowestWidth returns the least σ of the model's Gaussians, or +∞ if it has none.
func (m Model) NarrowestWidth() float64 {
	width := math.Inf(1)
	for _, well := range m.Wells {
		if well.Depth != 0 {
			width = min(width, well.Sigma)
		}
	}
	for _, ion := range m.Ions {
		width = min(width, ion.Sigma)
		if ion.Pseudopotential != nil {
			for _, channel := range ion.Pseudopotential.Channels {
				if len(channel.Coupling) > 0 {
					width = min(width, channel.Radius)
				}
			}
		}
	}
	return width
}

// HighestWave estimates the largest wave number at which the wanted states oscillate.
func (m Model) HighestWave() float64 {
	wave := m.Cell().FermiWave(m.States)
	if m.Window != nil {
		wave = max(wave, math.Sqrt(max(m.Window[1], 0)/m.Kinetic))
	}
	// The Fermi-Dirac tail matters up to some 20 T above the Fermi level.
	return math.Sqrt(wave*wave + 20*m.Temperature/m.Kinetic)
}

// ChooseGrid returns a grid on which eigenvalues should have about the given relative accuracy.
//
// A Gaussian of width σ scatters a state to the wave G with amplitude exp(-G²σ²/2), and the
// eigenvalue errs by the square of what the grid drops. A deep well also squeezes its states to the
// oscillator length ℓ, with ℓ⁴ = 2c/V″, which then acts as a second width.
func (m Model) ChooseGrid(accuracy float64) []int {
	cell := m.Cell()
	curvature, depth := 0.0, 0.0
	for _, well := range m.Wells {
		curvature, depth = max(curvature, math.Abs(well.Depth)/(well.Sigma*well.Sigma)), max(depth, -well.Depth)
	}
	for _, ion := range m.Ions {
		if ion.Pseudopotential == nil {
			curvature = max(curvature, m.Kernel.strength()*math.Abs(ion.charge(1).terms[0].coefficient)/float64(cell.Dimensions()))
		}
	}
	width, squeeze := m.NarrowestWidth(), math.Sqrt(curvature/(2*m.Kinetic))
	own := m.HighestWave()
	if m.Interacting {
		own *= 2 // the density holds products of states
	}
	excited := depth / m.Kinetic
	if m.Window == nil {
		excited = min(excited, 2*squeeze*math.Pow(float64(m.States), 1/float64(cell.Dimensions())))
	}
	wave := math.Sqrt(own*own+excited) + math.Sqrt(-math.Log(accuracy)*(1/(width*width)+squeeze))
	shape := make([]int, cell.Dimensions())
	for axis := range shape {
		shape[axis] = fft.GoodSize(int(min(math.Ceil(cell.PointsFor(axis, wave)), 1<<30)) + 4)
	}
	return shape
}
