package figure

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/scf"
)

// maxKernelPoints is about the pixels across a panel, twice over. A longer line is shown in part,
// since skipping points would alias the kernel's oscillations.
const maxKernelPoints = 700

// Projector is P = Σ f |ψ⟩⟨ψ|.
type Projector struct {
	Orbitals    hamiltonian.Block
	Occupations []float64
}

// Kernel shows P(x, x′) of a result. In 2D and 3D, x and x′ run along the line through the
// density's peak.
func Kernel(result *scf.Result, projector Projector) Figure {
	g := gridOf(result)
	kernel := g.kernel(projector)
	return Figure{"projector", func() [][]panel { return [][]panel{{g.kernelMap("P(x, x′)", kernel)}} }}
}

// Kernels shows P(x, x′) by both methods, and their difference, on the grid of the planewave result.
func Kernels(result *scf.Result, gcalb, planewave Projector) Figure {
	g := gridOf(result)
	first, second := g.kernel(gcalb), g.kernel(planewave)
	difference := first.Clone()
	for i := range difference.Rows {
		floats.Sub(difference.Row(i), second.Row(i))
	}
	return Figure{"projectors", func() [][]panel {
		return [][]panel{{g.kernelMap("GC-ALB P(x, x′)", first), g.kernelMap("Planewave P(x, x′)", second), g.kernelMap("Difference", difference)}}
	}}
}

// kernel returns the projector between the points of the line along the first axis through the peak.
func (g grid) kernel(projector Projector) dense.Matrix {
	count, stride := min(g.counts[0], maxKernelPoints), g.stride(0)
	x := g.span(0)
	kernel, line := dense.New(count, count), make([]float64, count)
	for state, occupation := range projector.Occupations {
		for i := range line {
			line[i] = projector.Orbitals.At(state, g.peak%stride+x.index(i)*stride)
		}
		for i, value := range line {
			floats.AddScaled(kernel.Row(i), occupation*value, line)
		}
	}
	return kernel
}

func (g grid) kernelMap(title string, kernel dense.Matrix) panel {
	for axis := 1; axis < len(g.counts); axis++ {
		title += ", " + g.through(axis)
	}
	length := g.cell.Lengths[0] * float64(kernel.Rows) / float64(g.counts[0])
	x, y := span{"x (bohr)", length, kernel.Rows, g.first[0]}, span{"x′ (bohr)", length, kernel.Rows, g.first[0]}
	return heatMap{title: title, quantity: "projector (1" + g.perVolume() + ")", x: x, y: y, value: kernel.At, signed: true}.panel()
}
