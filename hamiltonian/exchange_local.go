package hamiltonian

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// pairShare·accuracy^pairPower is the least contribution to V_X φ, relative to an orbital's own, that is
// computed. The energy errs by its square; the density, and with it the levels, by about its 3/2 power.
const pairShare, pairPower = 0.3, 2.0 / 3

// localExchange applies exchange to local orbitals. A pair needs a transform on its own box only.
// The box's kernel is cut from the real-space values on the whole grid, so it is exact for any kernel.
type localExchange struct {
	grid  *Grid
	tiles *patch.Tiles
	// coarse, if set, serves the weak pairs.
	coarse *localExchange
	// kernel holds -α K(x) at the grid points, without the zero mode.
	kernel []float64
	// shift is a constant left out of the kernel. It only moves the occupied levels.
	shift     float64
	threshold float64
	plan      *pairPlan
	boxes     memo[[3]int, boxKernel]
}

type boxKernel struct {
	plan   *fft.Plan
	symbol *fft.Symbol
}

func newLocalExchange(s *System) *localExchange {
	kernel := kernelValues(s.exchangeKernel, s.Model.ExchangeFraction, 0)
	x := &localExchange{grid: s.grid, tiles: s.local.tiles, kernel: kernel, threshold: pairShare * math.Pow(s.local.accuracy, pairPower)}
	// A Coulomb kernel in 1D or 2D has a constant that grows with the cell, and as a level shift it
	// would slow the loop. It is what remains of the kernel, continued linearly to two spacings of the states.
	last := s.grid.Dimensions() - 1
	spacing := math.Pow(s.grid.Volume/float64(s.Model.mostStates()), 1/float64(last+1))
	reach := min(int(math.Ceil(spacing/s.grid.Lengths[last]*float64(s.grid.Shape[last]))), s.grid.Shape[last]/2)
	if s.Model.exchangeKernel().IsCoulomb() {
		x.shift = min(2*kernel[reach]-kernel[0], 0)
		floats.AddConst(-x.shift, kernel)
	}
	x.coarse = x.coarsened(s.Model)
	return x
}

// kernelValues returns -α K(x), less a constant, at the points of a grid.
func kernelValues(kernel *interaction, fraction, constant float64) []float64 {
	values := make([]float64, kernel.grid.Size)
	values[0] = -fraction / kernel.grid.Weight
	values = kernel.potential(values)
	floats.AddConst(-constant, values)
	return values
}

func (x *localExchange) kernelOn(box patch.Box) boxKernel {
	return x.boxes.get(box.Shape, func() boxKernel { return x.cutKernel(box.Shape[:len(x.tiles.Shape)]) })
}

func (x *localExchange) cutKernel(shape []int) boxKernel {
	points := grid.Tabulate(shape, 0, func(index, axis, i int) int {
		n := x.tiles.Shape[axis]
		return index*n + (grid.Frequency(i, shape[axis])+n)%n
	})
	re, im := make([]float64, len(points)), make([]float64, len(points))
	for i, point := range points {
		re[i] = x.kernel[point]
	}
	plan := fft.NewPlan(shape)
	plan.Forward(re, im)
	return boxKernel{plan, plan.NewSymbol(re)}
}

// convolve calls fill and use with each of count arrays on a box, and convolves them in between.
func (x *localExchange) convolve(box patch.Box, count int, fill, use func(k int, values []float64)) {
	arrays := dense.Borrow(count, box.Shape[0]*box.Shape[1]*box.Shape[2])
	defer dense.Release(arrays)
	for k := range count {
		clear(arrays.Row(k))
		fill(k, arrays.Row(k))
	}
	kernel := x.kernelOn(box)
	kernel.plan.Multiply(arrays, arrays, kernel.symbol)
	for k := range count {
		use(k, arrays.Row(k))
	}
}

// ownImage returns V_X applied to its own orbitals, on their pattern.
func (x *localExchange) ownImage(ctx context.Context, orbitals patch.Set, plan *pairPlan) (patch.Set, error) {
	image, err := x.imageOfPairs(ctx, orbitals, plan.strong)
	if err != nil || len(plan.weak) == 0 {
		return image, err
	}
	rest, err := x.coarse.imageOfPairs(ctx, x.moved(orbitals, x.coarse), plan.weak)
	if err == nil {
		vec.Axpy(1, x.coarse.moved(rest, x).Data, image.Data)
	}
	return image, err
}

// imageOfPairs returns the part of that image which is due to some pairs. The ranks share them.
func (x *localExchange) imageOfPairs(ctx context.Context, orbitals patch.Set, rounds pairRounds) (patch.Set, error) {
	world, image, done := comm.From(ctx), orbitals.Zeros(), 0
	on := func(s patch.Set, tile int32, orbital int) []float64 {
		return s.Parts[tile].Row(s.Row(int(tile), orbital))
	}
	for _, round := range rounds {
		parallel.For(len(round), func(task int) {
			if (done+task)%world.Size() != world.Rank() || ctx.Err() != nil {
				return
			}
			pairs := round[task]
			x.convolve(pairs[0].box, len(pairs), func(k int, product []float64) {
				p := &pairs[k]
				for _, tile := range p.sources {
					u, v := on(orbitals, tile, p.first), on(orbitals, tile, p.second)
					x.tiles.EachRun(p.box, int(tile), func(own, at, n int) { vec.Mul(product[at:at+n], u[own:own+n], v[own:own+n]) })
				}
			}, func(k int, potential []float64) {
				p := &pairs[k]
				for side, targets := range p.targets {
					from, to := p.first, p.second
					if side == 1 {
						from, to = to, from
					}
					for _, tile := range targets {
						u, w := on(orbitals, tile, from), on(image, tile, to)
						x.tiles.EachRun(p.box, int(tile), func(own, at, n int) { vec.MulAdd(w[own:own+n], 1, u[own:own+n], potential[at:at+n]) })
					}
				}
			})
		})
		done += len(round)
	}
	if err := ctx.Err(); err != nil {
		return patch.Set{}, err
	}
	world.Sum(image.Data)
	return image, nil
}

// addTo adds V_X·src to dst, with each orbital on the tiles where its norm exceeds the threshold.
func (x *localExchange) addTo(dst, src Block, orbitals patch.Set, threshold float64) {
	for _, class := range orbitals.Colours() {
		parallel.For(len(class), func(member int) {
			var homes []patch.Home
			var tiles []int32
			for _, home := range orbitals.Homes[class[member]] {
				if vec.Norm(orbitals.At(home)) > threshold {
					homes, tiles = append(homes, home), append(tiles, home.Part)
				}
			}
			box := x.tiles.BoxFor(tiles, tiles)
			eachTile := func(visit func(tile int, orbital, scratch []float64)) {
				for _, home := range homes {
					scratch := dense.BorrowSlice(x.tiles.Widths[home.Part])
					visit(int(home.Part), orbitals.At(home), scratch)
					dense.ReleaseSlice(scratch)
				}
			}
			x.convolve(box, src.Rows, func(k int, product []float64) {
				eachTile(func(tile int, u, v []float64) {
					x.tiles.Read(v, tile, src.Row(k))
					x.tiles.EachRun(box, tile, func(own, at, n int) { vec.Mul(product[at:at+n], u[own:own+n], v[own:own+n]) })
				})
			}, func(k int, potential []float64) {
				eachTile(func(tile int, u, w []float64) {
					x.tiles.EachRun(box, tile, func(own, at, n int) { vec.Mul(w[own:own+n], u[own:own+n], potential[at:at+n]) })
					x.tiles.Add(dst.Row(k), tile, w)
				})
			})
		})
	}
}
