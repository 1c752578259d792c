package hamiltonian

import (
	"slices"

	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// localSeparable is the separable term of a local system, where each projector lives on a few tiles.
type localSeparable struct {
	projectors []atomicProjector
	operator   *patch.LowRank
}

func newLocalSeparable(g *Grid, projectors []atomicProjector, tiles *patch.Tiles) localSeparable {
	t := localSeparable{projectors: projectors, operator: &patch.LowRank{}}
	supports := make([][]int32, len(projectors))
	for k := range projectors {
		p := &projectors[k]
		p.tapered, t.operator.Weights = true, append(t.operator.Weights, p.strength)
		supports[k] = []int32{0}
		for axis, count := range tiles.Counts {
			var next []int32
			for _, point := range p.points(g, axis) {
				next = append(next, int32(point*count/g.Shape[axis]))
			}
			supports[k] = outerIndices(supports[k], slices.Compact(next), count)
		}
	}
	t.operator.Vectors = patch.NewSet(patch.NewPattern(len(tiles.Widths), supports), tiles.Domain)
	scratch := make([]float64, g.Size)
	for k, p := range projectors {
		p.addTo(g, scratch)
		t.operator.Vectors.ReadFunction(k, scratch)
		p.eachLine(g, p.terms[:1], func(offset int, _ float64, line []float64) { clear(scratch[offset : offset+len(line)]) })
	}
	return t
}

// outerIndices returns the C-order indices of all rows with all columns, in an array of that width.
func outerIndices(rows, columns []int32, width int) (indices []int32) {
	for _, row := range rows {
		for _, column := range columns {
			indices = append(indices, row*int32(width)+column)
		}
	}
	return indices
}

func (localSeparable) Name() string { return "separable" }

// overlaps returns ⟨p|φ⟩.
func (t localSeparable) overlaps(orbitals patch.Set) patch.Matrix {
	return patch.NewPairs(t.operator.Vectors.Pattern, orbitals.Pattern).Overlaps(t.operator.Vectors, orbitals)
}

func (t localSeparable) Energy(state *State) float64 {
	return state.sum(func(c ChannelState) (trace float64) {
		overlaps := t.overlaps(c.Matrix.(LocalMatrix).Orbitals)
		for k, weight := range t.operator.Weights {
			row := overlaps.Values[overlaps.Starts[k]:overlaps.Starts[k+1]]
			trace += weight * vec.Dot(row, row)
		}
		return trace
	})
}

func (t localSeparable) AddTo(h *Operator, _ *State) {
	if len(t.projectors) > 0 {
		h.Sparse = append(h.Sparse, t.operator)
	}
}

// AddForces adds -2g Σ h ⟨∂p|P|p⟩.
func (t localSeparable) AddForces(forces [][]float64, state *State) {
	scratch := make([]float64, state.Grid.Size)
	for _, channel := range state.Channels {
		orbitals, fields := channel.Matrix.(LocalMatrix).Orbitals, t.operator.Vectors.Zeros()
		t.overlaps(orbitals).AddProduct(fields, 1, orbitals)
		for k, projector := range t.projectors {
			fields.AddFunction(scratch, k)
			projector.addForce(state.Grid, forces[projector.ion], 2*channel.Weight*projector.strength, scratch)
			for _, home := range fields.Homes[k] {
				vec.Scale(-1, fields.At(home))
			}
			fields.AddFunction(scratch, k) // which leaves it zero
		}
	}
}
