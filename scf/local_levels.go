package scf

import (
	"context"
	"fmt"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector"
)

const (
	// mostListedLevels is the number of states up to which a local result lists every level unasked.
	mostListedLevels = 4096
	// edgeSteps of Lanczos find the edges of a band to 1e-5 of its width.
	edgeSteps = 400
	// negligibleShare of the accuracy is the least entry of a Fock matrix, over the levels' size, that moves them.
	negligibleShare = 0.01
	// The gap is found to edgeShare·√accuracy of the levels' size, in leastEdgeSteps to mostEdgeSteps.
	edgeShare, leastEdgeSteps, mostEdgeSteps = 0.1, 24, 3000
)

// localLevels holds what is known of the levels of a channel's local orbitals.
type localLevels struct {
	orbitals patch.Set
	fock     patch.Matrix
	// all is nil for a large system, unless the options ask for it.
	all                  []float64
	lowest, highest, sum float64
}

func (c *calculation) localLevels(ctx context.Context, state *hamiltonian.State, channel int) (levels localLevels, err error) {
	c.report("levels", 0)
	levels.orbitals = localOrbitals(state)[channel]
	var trace float64
	if levels.fock, trace, err = c.system.LocalFock(ctx, state, channel); err != nil {
		return levels, err
	}
	if image := state.Channels[channel].Exchange; image != nil {
		c.exchangeCut += state.Channels[channel].Weight * math.Abs(trace-image.Trace())
	}
	n := levels.orbitals.Count()
	for i := range n {
		levels.sum += levels.fock.Values[levels.fock.Diagonal(i)]
	}
	if n <= mostListedLevels || c.options.AllLevels {
		size := vec.Norm(levels.fock.Values) / math.Sqrt(float64(n))
		if levels.all, err = levels.fock.Eigenvalues(negligibleShare * c.Projector.Accuracy * size); err == nil {
			levels.lowest, levels.highest = levels.all[0], levels.all[n-1]
		}
		return levels, err
	}
	probe := dense.New(1, n)
	grid.Noise(probe, 0, 0)
	band, err := eigen.CountStates(ctx, levels.fock.Apply, probe, edgeSteps)
	if err == nil {
		levels.lowest, levels.highest = band.Energy(0), band.Energy(math.Inf(1))
	}
	return levels, err
}

// eigenstates returns the states on the whole grid. It is the one dense array, made on request only.
func (l localLevels) eigenstates() hamiltonian.Block {
	_, vectors, _ := dense.SymmetricEigen(l.fock.Dense()) // its eigenvalues were found, so it is finite
	states := wholeOrbitals(l.orbitals)
	dense.Combine(states, vectors)
	return states
}

// wholeOrbitals returns local orbitals on the whole grid, orthonormal to round-off.
func wholeOrbitals(set patch.Set) hamiltonian.Block {
	block := dense.New(set.Count(), set.Size)
	block.EachRow(func(i int) { set.AddFunction(block.Row(i), i) })
	gram := dense.New(block.Rows, block.Rows)
	dense.SymmetricProduct(gram, block, block)
	vec.Scale(-0.5, gram.Data)
	vec.Axpy(1.5, dense.Identity(block.Rows).Data, gram.Data) // Löwdin's, as the Fock matrix is in
	dense.Combine(block, gram)
	eigen.Orthonormalize(block)
	return block
}

// lowestAboveLocal returns the count lowest levels of the full H outside a channel's local orbitals.
func (c *calculation) lowestAboveLocal(ctx context.Context, state *hamiltonian.State, channel int, levels localLevels, count int) ([]float64, error) {
	c.report("gap", 0)
	g, h, p := c.system.Grid(), c.system.OperatorAt(state, channel), hamiltonian.LocalMatrix{Orbitals: levels.orbitals}
	wave := g.FermiWave(levels.orbitals.Count())
	scale := levels.highest - levels.lowest + h.Kinetic*wave*wave
	x := dense.New(count+1+count/4, g.Size)
	g.SmoothNoise(x, wave, *c.Projector.Seed, 0)
	smooth, err := projector.NewSpectrum(h, make([]float64, x.Rows), x, 0).Preconditioner(ctx, x)
	if err != nil {
		return nil, err
	}
	addOccupied := func(dst, src dense.Matrix, weight float64) {
		coefficients := levels.orbitals.Coefficients(src)
		vec.Scale(weight, coefficients.Data)
		levels.orbitals.AddCombinations(dst, coefficients)
	}
	addOccupied(x, x, -1)
	// The lift must clear the gap, which exchange may make as wide as it lowers the occupied levels.
	lift := 4 * scale
	if image := state.Channels[channel].Exchange; image != nil {
		lift += 2 * math.Abs(image.Trace()) / float64(levels.orbitals.Count())
	}
	addExchange := c.system.FullExchange(p)
	result, err := eigen.LOBPCG(ctx, eigen.Problem{
		Apply: func(dst, src dense.Matrix) {
			h.Apply(dst, src)
			addExchange(dst, src)
			addOccupied(dst, src, lift)
		},
		Precondition: smooth,
	}, x, eigen.Settings{Wanted: count, MaxSteps: mostEdgeSteps, Tolerance: untilLevelSettles(count-1, edgeShare*math.Sqrt(c.Projector.Accuracy)*scale, scale)})
	switch {
	case err != nil:
		return nil, err
	case result.Values[0] <= levels.highest:
		return nil, fmt.Errorf("%w: an empty level lies below an occupied one", projector.ErrNotLocal)
	case !result.Converged:
		c.warnOfUnfinishedGap("the eigensolver")
	}
	return result.Values[:count], nil
}

// untilLevelSettles returns the stopping rule for the edge of a band, where levels crowd and no residual
// becomes small. There the error falls as 1/steps², so it is a third of the fall since half the steps.
func untilLevelSettles(level int, goal, scale float64) func(values []float64) float64 {
	var past []float64
	return func(values []float64) float64 {
		past = append(past, values[level])
		if steps := len(past); steps >= leastEdgeSteps && past[steps/2]-values[level] <= 3*goal {
			return math.Inf(1)
		}
		return goal / math.Sqrt(scale)
	}
}
