package hamiltonian

import (
	"math"
	"math/cmplx"

	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
)

// meshKernel gives the multipliers K̂(G + p) of exchange between k-points.
type meshKernel struct {
	grid    *Grid
	model   Model
	symbols memo[grid.Vector, *fft.Symbol]
	samples memo[struct{}, []kernelSample]
}

// kernelSample is the repeated cell's kernel at an offset, which is in grid steps.
type kernelSample struct {
	offset [3]int32
	value  float64
}

func newMeshKernel(g *Grid, m Model) *meshKernel {
	return &meshKernel{grid: g, model: m}
}

// onMesh serves the difference of two points of the mesh.
func (k *meshKernel) onMesh(shift grid.Vector) *fft.Symbol {
	for axis, count := range k.model.mesh() {
		shift[axis] = math.Round(shift[axis]*float64(count))/float64(count) + 0
	}
	return k.symbols.get(shift, func() *fft.Symbol { return k.grid.AtK(shift).Symbol(k.model.exchangeKernel().At) })
}

// anywhere serves any shift, by the transform of the repeated cell's kernel cut off at its Wigner-Seitz
// cell. That agrees with onMesh, and stays smooth where K̂ itself diverges.
func (k *meshKernel) anywhere(shift grid.Vector) *fft.Symbol {
	g, mesh := k.grid, k.model.mesh()
	var phases [3][]complex128
	var places [3][]int
	for axis := range phases {
		phases[axis], places[axis] = []complex128{1}, []int{0}
		if axis >= len(mesh) {
			continue
		}
		n := g.Shape[axis]
		phases[axis], places[axis] = nil, nil
		for step := -searchedImages * n * mesh[axis]; step <= searchedImages*n*mesh[axis]; step++ {
			phases[axis] = append(phases[axis], cmplx.Rect(1, -2*math.Pi*shift[axis]*float64(step)/float64(n)))
			places[axis] = append(places[axis], (step%n+n)%n*grid.Product(g.Shape[axis+1:]))
		}
	}
	re, im := make([]float64, g.Points), make([]float64, g.Points)
	for _, sample := range k.samples.get(struct{}{}, k.wignerSeitzSamples) {
		a, b, c := len(places[0])/2+int(sample.offset[0]), len(places[1])/2+int(sample.offset[1]), len(places[2])/2+int(sample.offset[2])
		phase, at := phases[0][a]*phases[1][b]*phases[2][c], places[0][a]+places[1][b]+places[2][c]
		re[at], im[at] = re[at]+sample.value*real(phase), im[at]+sample.value*imag(phase)
	}
	g.Plan.Forward(re, im)
	return g.Plan.Complex().NewSymbol(re)
}

// searchedImages is how many repeated cells away, along an axis, a point's nearest image may lie.
const searchedImages = 2

// wignerSeitzSamples shares the kernel at each point of the repeated cell among its nearest images.
func (k *meshKernel) wignerSeitzSamples() (samples []kernelSample) {
	const tie = 1e-9
	shape, choices := make([]int, len(k.grid.Shape)), make([]int, len(k.grid.Shape))
	for axis, count := range k.model.mesh() {
		shape[axis], choices[axis] = count*k.grid.Shape[axis], 3
	}
	super := grid.New(k.model.supercell(), shape)
	values := make([]float64, super.Size)
	values[0] = 1
	super.Convolve(values, super.Symbol(k.model.exchangeKernel().At))
	offsets := func(shape []int, step func(axis, i int) int) [][3]int32 {
		return grid.Tabulate(shape, [3]int32{}, func(offset [3]int32, axis, i int) [3]int32 {
			offset[axis] = int32(step(axis, i))
			return offset
		})
	}
	images := offsets(choices, func(axis, i int) int { return (i - 1) * shape[axis] })
	var metric [3][3]float64
	for a := range shape {
		for b := range shape {
			u, v := super.Vector(a), super.Vector(b)
			metric[a][b] = (u[0]*v[0] + u[1]*v[1] + u[2]*v[2]) / float64(shape[a]*shape[b])
		}
	}
	for point, offset := range offsets(shape, func(axis, i int) int { return grid.Frequency(i, shape[axis]) }) {
		first, least := len(samples), math.Inf(1)
		for _, image := range images {
			x, y, z := float64(image[0]+offset[0]), float64(image[1]+offset[1]), float64(image[2]+offset[2])
			square := metric[0][0]*x*x + metric[1][1]*y*y + metric[2][2]*z*z + 2*(metric[0][1]*x*y+metric[0][2]*x*z+metric[1][2]*y*z)
			if square < least*(1-tie) {
				samples, least = samples[:first], square
			}
			if square <= least*(1+tie) {
				samples = append(samples, kernelSample{offset: [3]int32{int32(x), int32(y), int32(z)}})
			}
		}
		for i := first; i < len(samples); i++ {
			samples[i].value = values[point] / float64(len(samples)-first)
		}
	}
	return samples
}
