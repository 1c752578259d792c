package hamiltonian

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// Exchange is the full operator V_X = -α K(x,y) P(x,y) of dense orbitals, without the zero mode.
type Exchange struct {
	system *System
	p      DensityMatrix
	// bloch, if set, stands in for p: the operator is that of states at several k-points.
	bloch *blochExchange
}

// Exchange returns the exchange operator of a density matrix at the Γ point.
func (s *System) Exchange(p DensityMatrix) *Exchange {
	return &Exchange{system: s, p: p.onGrid(s.grid)}
}

// ExchangeAt returns a channel's exchange operator in a state of dense matrices.
func (s *System) ExchangeAt(state *State, channel int) *Exchange {
	c := state.Channels[channel]
	x := s.Exchange(c.Matrix.(DensityMatrix))
	if s.Model.KPoints != nil {
		x.bloch = s.blochExchange(state, c.Spin, c.Grid)
	}
	return x
}

// On returns the operator on another grid of the cell, with what that holds of the orbitals.
func (x *Exchange) On(g *Grid) *Exchange {
	old := x.system.grid
	s := &System{Model: x.system.Model, grid: grid.New(g.Cell, g.Shape)}
	if x.bloch != nil {
		s.meshKernel = newMeshKernel(s.grid, s.Model)
		return &Exchange{system: s, bloch: x.bloch.on(s, g)}
	}
	s.exchangeKernel = newInteraction(s.grid, s.Model.exchangeKernel())
	p := DensityMatrix{dense.New(x.p.Orbitals.Rows, g.Size), x.p.Occupations}
	old.ResampleOrbitals(p.Orbitals, s.grid, x.p.Orbitals)
	return &Exchange{system: s, p: p}
}

// convolvePairs calls use with the potential -α K*(uv) of each of count products uv.
func (x *Exchange) convolvePairs(count int, factors func(k int) (u, v []float64), use func(k int, scale float64, potential []float64)) {
	g := x.system.grid
	batch := pairsPerTransform(g.Dimensions(), g.Size)
	storage := dense.Borrow(batch, g.Size)
	defer dense.Release(storage)
	for first := 0; first < count; first += batch {
		products := storage.Slice(0, min(batch, count-first))
		for k := range products.Rows {
			u, v := factors(first + k)
			vec.Mul(products.Row(k), u, v)
		}
		x.system.exchangeKernel.convolve(products)
		for k := range products.Rows {
			use(first+k, -x.system.Model.ExchangeFraction/g.Weight, products.Row(k))
		}
	}
}

// AddTo adds V_X·src to dst.
func (x *Exchange) AddTo(dst, src Block) {
	if x.bloch != nil {
		x.bloch.addTo(dst, src)
		return
	}
	orbitals := x.p.Orbitals
	parallel.For(src.Rows, func(i int) {
		x.convolvePairs(orbitals.Rows,
			func(j int) (u, v []float64) { return orbitals.Row(j), src.Row(i) },
			func(j int, scale float64, potential []float64) {
				vec.MulAdd(dst.Row(i), scale*x.p.Occupations[j], orbitals.Row(j), potential)
			})
	})
}

// Image returns V_X·src. The ranks share the rows.
func (x *Exchange) Image(ctx context.Context, src Block) (Block, error) {
	world := comm.From(ctx)
	image := dense.New(src.Rows, src.Cols)
	// Bloch functions go two by two, as the second is often i times the first.
	step := src.Cols / x.system.grid.Points
	from, to := comm.Share(world, (src.Rows+step-1)/step)
	parallel.For(to-from, func(i int) {
		if first := step * (i + from); ctx.Err() == nil {
			last := min(first+step, src.Rows)
			x.AddTo(image.Slice(first, last), src.Slice(first, last))
		}
	})
	if err := ctx.Err(); err != nil {
		return Block{}, err
	}
	world.Sum(image.Data)
	return image, nil
}

// OwnImage returns V_X applied to its own orbitals, at one convolution for each unordered pair.
//
// The orbitals form groups, and round r takes the pairs of groups I + J ≡ r. No group comes twice
// in a round, so threads and ranks share a round without sharing a row.
func (x *Exchange) OwnImage(ctx context.Context) (Block, error) {
	if x.bloch != nil {
		return x.Image(ctx, x.p.Orbitals)
	}
	world := comm.From(ctx)
	orbitals, occupations := x.p.Orbitals, x.p.Occupations
	n := orbitals.Rows
	image := dense.New(n, orbitals.Cols)
	size := min(max(n/16*2, 2), 8)
	groups := (n + size - 1) / size
	for round, task := 0, 0; round < groups; round++ {
		var tiles [][][2]int
		for first := range groups {
			second := (round - first + groups) % groups
			if first > second {
				continue
			}
			if task++; task%world.Size() != world.Rank() {
				continue
			}
			var pairs [][2]int
			for i := first * size; i < min((first+1)*size, n); i++ {
				for j := max(second*size, i); j < min((second+1)*size, n); j++ {
					pairs = append(pairs, [2]int{i, j})
				}
			}
			tiles = append(tiles, pairs)
		}
		parallel.For(len(tiles), func(t int) {
			pairs := tiles[t]
			x.convolvePairs(len(pairs),
				func(k int) (u, v []float64) { return orbitals.Row(pairs[k][0]), orbitals.Row(pairs[k][1]) },
				func(k int, scale float64, potential []float64) {
					i, j := pairs[k][0], pairs[k][1]
					vec.MulAdd(image.Row(i), scale*occupations[j], orbitals.Row(j), potential)
					if i != j {
						vec.MulAdd(image.Row(j), scale*occupations[i], orbitals.Row(i), potential)
					}
				})
		})
		if err := ctx.Err(); err != nil {
			return Block{}, err
		}
	}
	world.Sum(image.Data)
	return image, nil
}

// Compress returns the adaptively compressed exchange operator W (ΨᵀW)⁻¹ Wᵀ (Lin, 2016), given
// W = V_X Ψ, which it overwrites. It equals V_X on the span of Ψ, and is too weak elsewhere.
func Compress(orbitals, image Block) (*LowRank, error) {
	overlap := dense.New(image.Rows, image.Rows)
	dense.SymmetricProduct(overlap, orbitals, image)
	values, vectors, err := dense.SymmetricEigen(overlap)
	if err != nil {
		return nil, err
	}
	// V_X is negative semidefinite: without its zero mode it annihilates a lone uniform orbital.
	var weights []float64
	for _, value := range values {
		if value < -1e-14*math.Abs(values[0]) {
			weights = append(weights, 1/value)
		}
	}
	dense.Combine(image, vectors.Slice(0, len(weights)))
	return &LowRank{Vectors: image.Slice(0, len(weights)), Weights: weights}, nil
}

// DenseExchangeImage is the ExchangeImage of a DensityMatrix.
type DenseExchangeImage struct {
	DensityMatrix DensityMatrix
	// Image is V_X applied to each orbital.
	Image Block
}

func (p DensityMatrix) exchangeImage(ctx context.Context, s *System) (ExchangeImage, error) {
	image, err := s.Exchange(p).OwnImage(ctx)
	return DenseExchangeImage{p, image}, err
}

// Trace returns tr(V_X P).
func (x DenseExchangeImage) Trace() float64 { return x.DensityMatrix.trace(x.Image) }
