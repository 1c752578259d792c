package hamiltonian

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// With a mesh of M k-points, exchange acts on the periodic part u of a state at k as
//
//	V_X u = -α/M Σ_q Σ_j f_jq u_jq · K_(k-q) * (ū_jq u),
//
// where K_p has the transform K̂(G + p). Time reversal gives the states at -q as ū_jq.

// pairingRoundOff is the norm within which a row counts as i times the one before.
const pairingRoundOff = 1e-12

// blochStates holds complex functions at one k-point, as a Bloch grid does.
type blochStates struct {
	k           grid.Vector
	orbitals    Block
	occupations []float64
	// step is 2 if these are every second row of a block, whose others are i times them.
	step int
}

// newBlochStates returns the complex functions of a channel's matrix.
func newBlochStates(g *Grid, p DensityMatrix) blochStates {
	b := blochStates{k: g.K, orbitals: p.Orbitals, occupations: slices.Clone(p.Occupations), step: 1}
	switch {
	case g.Components() == 1:
		b.orbitals = dense.New(p.Orbitals.Rows, 2*g.Points)
		b.orbitals.Columns(0, g.Points).CopyFrom(p.Orbitals)
	case isPaired(p):
		b.step, b.orbitals.Rows, b.orbitals.Stride = 2, p.Orbitals.Rows/2, 2*p.Orbitals.Stride
		for i := range len(p.Occupations) / 2 {
			b.occupations[i] = p.Occupations[2*i]
		}
	default:
		vec.Scale(0.5, b.occupations) // the mean over u and iu
	}
	return b
}

func isPaired(p DensityMatrix) bool {
	partner := make([]float64, p.Orbitals.Cols)
	for i := 0; i+1 < p.Orbitals.Rows; i += 2 {
		grid.TimesI(partner, p.Orbitals.Row(i))
		vec.Axpy(-1, p.Orbitals.Row(i+1), partner)
		if vec.Norm(partner) > pairingRoundOff || p.Occupations != nil && math.Abs(p.Occupations[i]-p.Occupations[i+1]) > pairingRoundOff {
			return false
		}
	}
	return p.Orbitals.Rows%2 == 0
}

// addBack adds an image of the complex functions to that of the rows which they came from.
func (b blochStates) addBack(dst, image Block) {
	partner := make([]float64, image.Cols)
	for i := range image.Rows {
		vec.Axpy(1, image.Row(i)[:dst.Cols], dst.Row(b.step*i))
		if b.step == 2 {
			grid.TimesI(partner, image.Row(i))
			vec.Axpy(1, partner, dst.Row(2*i+1))
		}
	}
}

// ownOpposite reports whether -k is k again.
func ownOpposite(k grid.Vector) bool {
	return !slices.ContainsFunc(k[:], func(x float64) bool { return 2*x != math.Round(2*x) })
}

// addProduct adds scale·u·v to dst, with a factor conjugated if its sign is -1.
func addProduct(dst []float64, scale float64, u []float64, uSign float64, v []float64, vSign float64) {
	n := len(dst) / 2
	vec.MulAdd(dst[:n], scale, u[:n], v[:n])
	vec.MulAdd(dst[:n], -scale*uSign*vSign, u[n:], v[n:])
	vec.MulAdd(dst[n:], scale*vSign, u[:n], v[n:])
	vec.MulAdd(dst[n:], scale*uSign, u[n:], v[:n])
}

// eachPotential visits K*(ū v) for v in a and u in b, or, if the sign is -1, for the conjugates of b at
// the opposite k-point. If the two are one set, it visits each unordered pair once.
func (s *System) eachPotential(a, b blochStates, sign float64, same bool, symbol func(grid.Vector) *fft.Symbol, visit func(i, j int, potential []float64)) {
	shift := a.k
	vec.Axpy(-sign, b.k[:], shift[:])
	kernel, product := symbol(shift), dense.Borrow(1, 2*s.grid.Points)
	defer dense.Release(product)
	for i := range a.orbitals.Rows {
		for j := 0; j < b.orbitals.Rows && (!same || j <= i); j++ {
			product.Clear()
			addProduct(product.Row(0), -s.Model.ExchangeFraction/(s.grid.Weight*s.Model.copies()), b.orbitals.Row(j), -sign, a.orbitals.Row(i), 1)
			s.grid.Plan.Complex().Multiply(product, product, kernel)
			visit(i, j, product.Row(0))
		}
	}
}

// shares returns how much of a source acts on a target, as it is and as its conjugate. One that is
// its own opposite acts on the others by halves, which keeps V_X the energy's derivative in any state.
func shares(target, source grid.Vector) map[float64]float64 {
	switch {
	case !ownOpposite(source):
		return map[float64]float64{1: 1, -1: 1}
	case ownOpposite(target):
		return map[float64]float64{1: 1}
	}
	return map[float64]float64{1: 0.5, -1: 0.5}
}

// blochExchange is the full operator of one spin's states, on the functions of one grid.
type blochExchange struct {
	system  *System
	sources []blochStates
	target  *Grid
	// offMesh says that the target's k-point need not be one of the mesh. Its multipliers are then kept here.
	offMesh bool
	symbols memo[grid.Vector, *fft.Symbol]
}

func (x *blochExchange) symbol(shift grid.Vector) *fft.Symbol {
	if !x.offMesh {
		return x.system.meshKernel.onMesh(shift)
	}
	return x.symbols.get(shift, func() *fft.Symbol { return x.system.meshKernel.anywhere(shift) })
}

// on returns the operator in a system with another grid.
func (x *blochExchange) on(s *System, target *Grid) *blochExchange {
	moved, from, to := &blochExchange{system: s, target: target, offMesh: x.offMesh}, x.system.grid.AtK(grid.Vector{}), s.grid.AtK(grid.Vector{})
	for _, source := range x.sources {
		orbitals := dense.New(source.orbitals.Rows, to.Size)
		from.ResampleOrbitals(orbitals, to, source.orbitals)
		source.orbitals = orbitals
		moved.sources = append(moved.sources, source)
	}
	return moved
}

func (x *blochExchange) addTo(dst, src Block) {
	states := newBlochStates(x.target, DensityMatrix{Orbitals: src})
	image := dense.New(states.orbitals.Rows, states.orbitals.Cols)
	parallel.For(image.Rows, func(row int) {
		one := blochStates{k: states.k, orbitals: dense.Wrap(1, image.Cols, states.orbitals.Row(row))}
		for _, source := range x.sources {
			for _, sign := range [...]float64{1, -1} {
				if share := shares(one.k, source.k)[sign]; share > 0 {
					x.system.eachPotential(one, source, sign, false, x.symbol, func(_, j int, potential []float64) {
						addProduct(image.Row(row), share*source.occupations[j], source.orbitals.Row(j), sign, potential, 1)
					})
				}
			}
		}
	})
	states.addBack(dst, image)
}

// blochImages gives each channel its exchange image, at one convolution for each unordered pair. Round r
// takes the channels a + b ≡ r, so threads and ranks share a round without sharing an image.
func (s *System) blochImages(ctx context.Context, channels []ChannelState) error {
	world, n := comm.From(ctx), len(channels)
	states, images := make([]blochStates, n), make([]Block, n)
	for i, c := range channels {
		states[i] = newBlochStates(c.Grid, c.Matrix.(DensityMatrix))
		images[i] = dense.New(states[i].orbitals.Rows, 2*s.grid.Points)
	}
	for round := range n {
		var pairs [][2]int
		for a := range n {
			if b := (round - a + n) % n; a <= b && channels[a].Spin == channels[b].Spin && (a+round)%world.Size() == world.Rank() {
				pairs = append(pairs, [2]int{a, b})
			}
		}
		parallel.For(len(pairs), func(task int) {
			first, second := pairs[task][0], pairs[task][1]
			a, b := states[first], states[second]
			for _, sign := range [...]float64{1, -1} {
				onA, onB := shares(a.k, b.k)[sign], shares(b.k, a.k)[sign]
				if onA == 0 || ctx.Err() != nil {
					continue
				}
				s.eachPotential(a, b, sign, first == second, s.meshKernel.onMesh, func(i, j int, potential []float64) {
					addProduct(images[first].Row(i), onA*b.occupations[j], b.orbitals.Row(j), sign, potential, 1)
					if first != second || i != j {
						addProduct(images[second].Row(j), onB*a.occupations[i], a.orbitals.Row(i), sign, potential, -sign)
					}
				})
			}
		})
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for i, c := range channels {
		p := c.Matrix.(DensityMatrix)
		image := dense.New(p.Orbitals.Rows, p.Orbitals.Cols)
		world.Sum(images[i].Data)
		states[i].addBack(image, images[i])
		channels[i].Exchange, images[i] = DenseExchangeImage{p, image}, Block{}
	}
	return nil
}
