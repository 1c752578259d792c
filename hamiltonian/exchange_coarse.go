package hamiltonian

import (
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// Most pairs of local orbitals are so weak that a few digits of them suffice. They are convolved on a
// grid of half the points an axis. With R the restriction to its waves their image is Rᵀ V_X[RΦ] RΦ,
// which is still the derivative of their energy.

// leastCoarseTile is the side, in points, below which a tile is too small to hold an orbital's part.
const leastCoarseTile = 3

// coarsened returns x on the coarser grid, or nil if the tiles have too few points for one. In one
// dimension it would save less than moving the orbitals costs.
func (x *localExchange) coarsened(m Model) *localExchange {
	shape := slices.Clone(x.grid.Shape)
	for axis, n := range shape {
		shape[axis] = min(fft.GoodSize((n+1)/2), n)
		if len(shape) == 1 || shape[axis] < leastCoarseTile*x.tiles.Counts[axis] {
			return nil
		}
	}
	g := grid.New(x.grid.Cell, shape)
	coarse := &localExchange{grid: g, tiles: patch.NewTiles(shape, x.tiles.Counts), shift: x.shift}
	coarse.kernel = kernelValues(newInteraction(g, m.exchangeKernel()), m.ExchangeFraction, x.shift)
	return coarse
}

// moved returns local functions on another grid.
func (x *localExchange) moved(functions patch.Set, to *localExchange) patch.Set {
	return functions.Mapped(functions.Pattern, to.tiles.Domain, func(sums Block) Block { return x.movedBlock(sums, to) })
}

func (x *localExchange) movedBlock(functions Block, to *localExchange) Block {
	moved := NewBlock(functions.Rows, to.grid.Size)
	x.grid.ResampleOrbitals(moved, to.grid, functions)
	return moved
}

// coarseLosses returns the norm of what each orbital loses on the coarser grid: all, if there is none.
func (x *localExchange) coarseLosses(orbitals patch.Set) []float64 {
	if x.coarse == nil {
		return slices.Repeat([]float64{math.Inf(1)}, orbitals.Count())
	}
	lost, losses := x.coarse.moved(x.moved(orbitals, x.coarse), x), make([]float64, orbitals.Count())
	vec.Axpy(-1, orbitals.Data, lost.Data)
	for i, norms := range lost.Norms() {
		losses[i] = vec.Norm(norms)
	}
	return losses
}
