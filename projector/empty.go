package projector

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// startNoise is the norm of the noise on a guard: small enough to keep it a good start.
	startNoise = 0.03
	// A level errs by the squared state error over emptyMargin, which a narrow gap above it uses up.
	emptyMargin = 0.01
	// Levels are found to between finestEmpty and roughestEmpty of the spectrum's width. One above the
	// ceiling may err by ceilingShare of its distance.
	finestEmpty, roughestEmpty, ceilingShare = 1e-6, 1e-2, 0.3
	// A rougher operator, whose own error is larger, is solved to searchAccuracy. Less could overlook a level.
	searchAccuracy = 1e-4
	// Guards within clusterWidth of the wanted levels make the exact operator's steps slow, and get more.
	clusterWidth = 0.01
	// A well is narrow if reachOfGuards times the Fermi wave does not resolve it. It is empirical.
	reachOfGuards = 4
	// Rough exchange keeps reachOfExchange times the Fermi wave, and a third of each axis. It pays on
	// mostExchangePoints of the grid.
	reachOfExchange, leastExchangeFraction, mostExchangePoints = 2, 1.0 / 3, 0.3
)

// EmptyRequest says which empty levels are wanted.
type EmptyRequest struct {
	Count int
	// Accuracy is relative to the width of the occupied spectrum. It is at best, and by default, 1e-6.
	Accuracy float64
	// Ceiling, if set, lets levels above it be found just well enough to show that.
	Ceiling *float64
}

// EmptyLevels returns the lowest states of h outside the span of the occupied orbitals. A DG basis is
// built for the occupied states only, so every method finds these on the grid, starting from the guards
// of s. If the eigensolver stops short, the levels are upper bounds, and Unfinished and Error say so.
// It is an error to ask for more states than the grid has left.
func EmptyLevels(ctx context.Context, h *hamiltonian.Operator, occupied hamiltonian.Block, s *Spectrum, request EmptyRequest) (*Spectrum, error) {
	n, room, count := occupied.Rows, h.Grid.Size-occupied.Rows, request.Count
	if count < 1 || count > room {
		return nil, fmt.Errorf("cannot find %d empty levels on a grid that has %d", count, room)
	}
	scale := fermiEnergy(h, max(n, 1))
	if len(s.Values) > 0 {
		scale += s.Values[len(s.Values)-1] - s.Values[0]
	}
	stop := eigen.Settings{Wanted: count, MaxSteps: maxColdSteps, AssumedGap: emptyMargin, Tolerance: func(levels []float64) float64 {
		allowed := max(request.Accuracy, finestEmpty) * scale
		if request.Ceiling != nil {
			allowed = max(allowed, ceilingShare*(levels[0]-*request.Ceiling))
		}
		return math.Sqrt(emptyMargin * min(allowed, roughestEmpty*scale))
	}}
	search := emptySearch{h, h.Apply, occupied, scale}
	x, result, err := search.fromRougher(ctx, emptyStart(h, s, n, min(blockSize(h.Grid, count+guards(count)-1), room)), stop)
	if err != nil {
		return nil, err
	}
	return newSpectrum(h, nil, x, count, result), nil
}

// emptySearch looks for the lowest states orthogonal to the occupied ones, whose levels span less than scale.
type emptySearch struct {
	h *hamiltonian.Operator
	// apply is that of h, or stands in for it.
	apply    eigen.Map
	occupied dense.Matrix
	scale    float64
}

// fromRougher leaves most of the steps to a cheaper operator: that of a coarser grid or, where that
// could lose a level, one with only its exchange there.
func (e emptySearch) fromRougher(ctx context.Context, x dense.Matrix, stop eigen.Settings) (_ dense.Matrix, _ eigen.Result, err error) {
	g, n, loose := e.h.Grid, e.occupied.Rows, stop
	loose.Tolerance = func([]float64) float64 { return math.Sqrt(emptyMargin * searchAccuracy * e.scale) }
	if shape, _ := coarserProblem(e.h, n+x.Rows, stop); shape != nil {
		coarse := e.h.Coarsen(shape)
		if e.h.Exchange != nil {
			coarse.Exchange = e.h.Exchange.On(coarse.Grid)
		}
		search := emptySearch{coarse, coarse.Apply, orthonormalOn(coarse.Grid, g, e.occupied), e.scale}
		rough, _, err := search.fromRougher(ctx, orthonormalOn(coarse.Grid, g, x), loose)
		if err != nil {
			return x, eigen.Result{}, err
		}
		x = dense.New(rough.Rows, g.Size)
		coarse.Grid.ResampleOrbitals(x, g, rough)
		renewLastGuard(g, x, stop.Wanted, n+x.Rows, 0)
	} else if apply := withRoughExchange(e.h, n+x.Rows); apply != nil {
		search := emptySearch{e.h, apply, e.occupied, e.scale}
		var found eigen.Result
		x, found, err = search.widening(ctx, x, loose)
		if err == nil && found.Values[x.Rows-1]-found.Values[stop.Wanted-1] < clusterWidth*e.scale {
			x, _, err = search.widening(ctx, e.widened(x, stop.Wanted), loose)
		}
		if err != nil {
			return x, eigen.Result{}, err
		}
	}
	return e.widening(ctx, x, stop)
}

// widening adds guards for as long as they end inside a narrow band.
func (e emptySearch) widening(ctx context.Context, x dense.Matrix, stop eigen.Settings) (dense.Matrix, eigen.Result, error) {
	g, n := e.h.Grid, e.occupied.Rows
	for room := g.Size - n; ; {
		if x.Rows == room {
			stop.AssumedGap = 0 // no level lies outside the block
		}
		result, err := e.improve(ctx, x, stop)
		if err != nil || !result.Crowded {
			return x, result, err
		}
		x = e.widened(x, stop.Wanted)
	}
}

func (e emptySearch) widened(x dense.Matrix, wanted int) dense.Matrix {
	g, n := e.h.Grid, e.occupied.Rows
	size := min(blockSize(g, uncrowded(x.Rows, wanted)), g.Size-n)
	fresh := dense.New(size-x.Rows, x.Cols)
	startingNoise(e.h, fresh, n+size, 0, size)
	return stack(x, fresh)
}

// withRoughExchange returns H with its exchange taken on a coarser grid, or nil if that does not pay.
func withRoughExchange(h *hamiltonian.Operator, states int) eigen.Map {
	g := h.Grid
	shape := reducedShape(g, 0, reachOfExchange*g.FermiWave(states))
	for axis, n := range reducedShape(g, leastExchangeFraction, 0) {
		shape[axis] = max(shape[axis], n)
	}
	if h.Exchange == nil || float64(grid.Product(shape)) > mostExchangePoints*float64(g.Points) {
		return nil
	}
	coarse, rest := g.WithShape(shape), *h
	exchange := h.Exchange.On(coarse)
	rest.Exchange = nil
	return func(dst, src dense.Matrix) {
		waves, image, lifted := dense.New(src.Rows, coarse.Size), dense.New(src.Rows, coarse.Size), dense.Borrow(src.Rows, g.Size)
		defer dense.Release(lifted)
		g.ResampleOrbitals(waves, coarse, src)
		exchange.AddTo(image, waves)
		coarse.ResampleOrbitals(lifted, g, image)
		rest.Apply(dst, src)
		dst.EachRow(func(i int) { vec.Axpy(1, lifted.Row(i), dst.Row(i)) })
	}
}

// orthonormalOn returns an orthonormal basis of what a grid holds of functions on another.
func orthonormalOn(to, from *grid.Grid, functions dense.Matrix) dense.Matrix {
	moved := dense.New(functions.Rows, to.Size)
	from.ResampleOrbitals(moved, to, functions)
	eigen.Orthonormalize(moved)
	return moved
}

// emptyStart returns vectors to start from, for the states above the first n of s. Beside a narrow well
// they are all noise: guards that have missed its level would pass for converged.
func emptyStart(h *hamiltonian.Operator, s *Spectrum, n, size int) dense.Matrix {
	x := dense.New(size, h.Grid.Size)
	startingNoise(h, x, n+size, 0, 0)
	if !resolves(h, h.Grid.Power(h.Local), reducedShape(h.Grid, 0, reachOfGuards*h.Grid.FermiWave(n+size)), n+size) {
		return x
	}
	known := s.Orbitals(min(n, len(s.Values)), min(n+size-h.Grid.Components(), len(s.Values))) // the last stays noise
	for i := range known.Rows {
		// The noise reaches a level that the guards miss by symmetry.
		vec.Combine(x.Row(i), startNoise, x.Row(i), 1, known.Row(i))
	}
	return x
}

// improve runs LOBPCG on x.
func (e emptySearch) improve(ctx context.Context, x dense.Matrix, stop eigen.Settings) (eigen.Result, error) {
	h, occupied, n := e.h, e.occupied, e.occupied.Rows
	complement := &hamiltonian.LowRank{Vectors: occupied, Weights: slices.Repeat([]float64{-1}, n)}
	complement.AddTo(x, x)
	shift := meanKineticEnergy(h, x)
	if n > 0 { // that of noise says little, and empty states are smoother than occupied ones
		shift = min(shift, meanKineticEnergy(h, occupied)/2)
	}
	free := preconditionedAt(h, shift)
	// Lifting the occupied states keeps round-off from drawing the vectors down to them.
	lift := &hamiltonian.LowRank{Vectors: occupied, Weights: slices.Repeat([]float64{2 * e.scale}, n)}
	problem := eigen.Problem{
		Apply: func(dst, src dense.Matrix) {
			e.apply(dst, src)
			lift.AddTo(dst, src)
		},
		Precondition: func(dst, src dense.Matrix) {
			dst.CopyFrom(src)
			complement.AddTo(dst, dst)
			free.Precondition(dst, dst)
			complement.AddTo(dst, dst)
		},
	}
	return lowestOn(ctx, h.Grid, problem, x, stop)
}
