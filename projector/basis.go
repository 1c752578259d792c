package projector

import (
	"context"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

// basisBuilder is what differs between the DG methods. It never solves in a basis of its own making.
type basisBuilder interface {
	// build returns a first basis for the wanted states of h. previous is nil unless the last solve
	// was an SCF step.
	build(ctx context.Context, h *hamiltonian.Operator, t task, previous previousStep) (*builtBasis, error)
	// revise learns from the spectrum found in the last basis, whose estimated error was excess
	// times the accuracy, and reports whether another basis should be tried.
	revise(ctx context.Context, s *Spectrum, t task, excess float64) bool
	// rebuild returns that other basis.
	rebuild(ctx context.Context, h *hamiltonian.Operator, t task) (*builtBasis, error)
}

// basisSolver finds states in a basis, whoever built it.
type basisSolver interface {
	// solve returns the wanted states of h. start is nil, or holds earlier states in the same basis.
	solve(ctx context.Context, h *hamiltonian.Operator, t task, space trialSpace, start *Spectrum) (*Spectrum, error)
}

// trialSpace is a basis with what its builder knows of the spectrum.
type trialSpace struct {
	basis *dg.Basis
	// levels estimates the lowest level and the highest wanted one.
	levels eigen.Interval
	// samples is the number of global functions that the basis was cut from. Each wanted state
	// has about unit mean square in them.
	samples int
}

// builtBasis is a builder's result.
type builtBasis struct {
	trialSpace
	// kept says that the last step's basis stays, and so do the states that were just found in it.
	kept bool
	// lag is the error that a recycled basis keeps from the steps before.
	lag  float64
	stop stopReason
	// settings holds the builder's choices, and iterations its work, as Report counts them.
	settings   Settings
	iterations float64
}

// previousStep is all that a builder may ask of the SCF step before.
type previousStep interface {
	// wanted returns the number of states that the step was asked for.
	wanted() int
	// asFound returns the states as that step left them, or nil if it has no levels for them.
	asFound() ritzStates
	// solveInOldBasis returns the states of a new Hamiltonian in that step's basis.
	solveInOldBasis(ctx context.Context, h *hamiltonian.Operator, t task) (ritzStates, error)
}

// ritzStates is all that recycling needs of states Ψ with levels Λ.
type ritzStates interface {
	// levels returns Λ, ascending: the wanted levels, then the guards'.
	levels() []float64
	// randomOverlaps returns the products of count fixed random vectors (rows) with the wanted states
	// (columns). It keeps those vectors in random.
	randomOverlaps(ctx context.Context, random *dense.Matrix, count int, seed uint64) dense.Matrix
	// guards returns the number of states beyond the wanted ones.
	guards() int
	// times returns z·f(Λ) for each function.
	times(z dense.Matrix, functions []func(float64) float64) []dense.Matrix
	// onGrid returns the first states, which must not be changed.
	onGrid(count int) dense.Matrix
	// combine returns zΨ on the grid, and combination zΛΨ with it.
	combine(z dense.Matrix) dense.Matrix
	residuals(z dense.Matrix) residualsUnder
	combination(z dense.Matrix) combination
	// basisResiduals returns the part of z(HΨ - ΛΨ) that a better basis would remove.
	basisResiduals(ctx context.Context, h *hamiltonian.Operator, z dense.Matrix) dense.Matrix
}
