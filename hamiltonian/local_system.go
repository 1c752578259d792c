package hamiltonian

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// locality is what a system needs to serve local density matrices.
type locality struct {
	tiles    *patch.Tiles
	accuracy float64
	exchange *localExchange
}

// NewLocalSystem is NewSystem for states that are held as a [LocalMatrix], on the given number of
// tiles per axis. What it cuts from exchange and from the atoms' projectors follows the accuracy.
func NewLocalSystem(m Model, tiles []int, accuracy float64) (*System, error) {
	return newSystem(m, &locality{tiles: patch.NewTiles(m.Grid, tiles), accuracy: accuracy})
}

// Levels are first order in a pair of orbitals that exchange leaves out, so for them it keeps all
// pairs down to levelPairShare times the accuracy. The errors of the coarser grid have one sign and add
// up, so each must be within levelCoarseShare of it.
const levelPairShare, levelCoarseShare = 3, 0.05

// LocalFock returns the matrix of the full H between a channel's local orbitals, without the kernel's
// zero mode. Its eigenvalues are the occupied levels. It also returns tr(V_X P) from the same pairs,
// which are more than the iteration keeps.
func (s *System) LocalFock(ctx context.Context, state *State, channel int) (fock patch.Matrix, trace float64, err error) {
	// The kinetic energy of an orbital reaches across its rim.
	own := state.Channels[channel].Matrix.(LocalMatrix).Orbitals
	h, wide := s.OperatorAt(state, channel), own.Widened(s.local.tiles)
	sparse := h.Sparse
	h.Sparse = nil
	image := own.Mapped(wide, own.Domain, func(sums Block) Block {
		images := NewBlock(sums.Rows, sums.Cols)
		h.Apply(images, sums)
		return images
	})
	orbitals := own.On(wide)
	for _, term := range sparse {
		term.AddToSet(image, orbitals, patch.NewPairs(wide, term.Vectors.Pattern))
	}
	if s.Model.hasExchange() {
		x := s.local.exchange
		exchange, err := x.ownImage(ctx, orbitals, x.newPlan(orbitals, min(levelPairShare*s.local.accuracy, x.threshold), levelCoarseShare*s.local.accuracy))
		if err != nil {
			return patch.Matrix{}, 0, err
		}
		vec.Axpy(1, exchange.Data, image.Data)
		vec.Axpy(x.shift, orbitals.Data, image.Data)
		trace = LocalExchangeImage{LocalMatrix{orbitals}, exchange, x.shift}.Trace()
	}
	pairs := wide.Pairs()
	return pairs.Overlaps(image, orbitals).Mirrored(1).InOrthonormalBasis(pairs.Overlaps(orbitals, orbitals)), trace, nil
}

// An empty level errs by the square of the norm at which the orbitals are cut, and is wanted to a
// tenth of √accuracy. So that norm is coreShare times the accuracy's fourth root.
const coreShare = 0.1

// FullExchange returns what adds the image of src under a local matrix's full exchange operator to dst,
// up to a multiple of P. It costs a convolution on each orbital's box, of the coarser grid if that holds them.
func (s *System) FullExchange(p LocalMatrix) func(dst, src Block) {
	if !s.Model.hasExchange() {
		return func(_, _ Block) {}
	}
	x, threshold := s.local.exchange, coreShare*math.Pow(s.local.accuracy, 0.25)
	if slices.Max(x.coarseLosses(p.Orbitals)) > threshold {
		return func(dst, src Block) { x.addTo(dst, src, p.Orbitals, threshold) }
	}
	orbitals := x.moved(p.Orbitals, x.coarse)
	return func(dst, src Block) {
		image := NewBlock(src.Rows, x.coarse.grid.Size)
		x.coarse.addTo(image, x.movedBlock(src, x.coarse), orbitals, threshold)
		image = x.coarse.movedBlock(image, x)
		dst.EachRow(func(i int) { vec.Axpy(1, image.Row(i), dst.Row(i)) })
	}
}
