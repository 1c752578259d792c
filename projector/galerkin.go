package projector

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/projector/internal/dg"
	"gonum.org/v1/gonum/floats"
)

const (
	// maxAttempts bounds the bases built for one request. It is empirical.
	maxAttempts = 6
	// An attempt stalls if it does not divide the error by leastGain. After maxStalls of them, the
	// grid or round-off sets the error, and not the basis.
	leastGain, maxStalls = 2, 2
	// estimateMargin is the factor by which a true error is taken to exceed its estimate at most.
	estimateMargin = 3
	// levelRoundOff is the relative difference of two sums of levels that round-off can explain.
	levelRoundOff = 1e-12
)

// galerkin has a basis built and solved in, again and again until the answer holds.
type galerkin struct {
	settings Settings
	// builder is made on the first solve, which brings the grid.
	builder basisBuilder
	solver  timedSolver
	// previous is nil unless the last solve was an SCF step.
	previous *solvedStep

	// answer is the attempt that the last solve returned; iterations and basisTime sum over all.
	answer     attempt
	iterations float64
	basisTime  time.Duration
}

// attempt is a spectrum with the choices that led to it.
type attempt struct {
	spectrum   *Spectrum
	settings   Settings
	dofs       int
	basisSizes []int
}

func newGalerkin(s Settings) *galerkin {
	var solver basisSolver = &diagonalizer{accuracy: s.Accuracy}
	if s.Solver == Local {
		solver = &localizer{settings: s}
	}
	return &galerkin{settings: s, solver: timedSolver{inner: solver}, answer: attempt{settings: s}}
}

func newBuilder(s Settings, mesh *dg.Mesh) basisBuilder {
	switch sizes := newSizer(s, mesh); s.Method {
	case LCALB:
		return &lcalb{settings: s, mesh: mesh, sizer: sizes}
	case Optimal:
		return newOptimal(s, mesh, sizes)
	default:
		return &gcalb{settings: s, mesh: mesh, sizer: sizes}
	}
}

func (g *galerkin) Report() Report {
	return Report{
		Settings: g.answer.settings, DOFs: g.answer.dofs, BasisSizes: g.answer.basisSizes,
		Iterations: g.iterations, Basis: g.basisTime, DG: g.solver.elapsed,
	}
}

func (g *galerkin) Solve(ctx context.Context, h *hamiltonian.Operator, request Request) (*Spectrum, error) {
	t := request.task()
	if g.settings.Solver == Local && t.mode == finalAnswer {
		return g.iterate(ctx, h, request)
	}
	if g.builder == nil {
		g.builder = newBuilder(g.settings, dg.NewMesh(h.Grid, g.settings.Elements, g.settings.LGLPoints, g.settings.Accuracy, comm.From(ctx)))
	}
	var previous previousStep
	if g.previous != nil {
		previous = g.previous
	} else if t.mode == scfStep && t.start.Rows >= t.states {
		previous = givenStates{t.start, t.states}
	}
	answer, err := g.try(ctx, h, t, func() (*builtBasis, error) { return g.builder.build(ctx, h, t, previous) })
	if err != nil {
		return nil, err
	}
	switch t.mode {
	case scfStep:
		g.previous = &solvedStep{spectrum: answer.spectrum, solver: &g.solver}
		g.builder.revise(ctx, answer.spectrum, t, 0) // the next step is the next attempt
	case finalAnswer:
		answer, err = g.refine(ctx, h, t, answer)
		if err != nil {
			return nil, err
		}
	}
	spectrum := answer.spectrum
	g.answer = answer
	g.answer.spectrum = nil // the report must not keep the states alive
	return spectrum, nil
}

// iterate gives a final answer in local orbitals, as SCF steps do when their Hamiltonian stays the same.
func (g *galerkin) iterate(ctx context.Context, h *hamiltonian.Operator, request Request) (s *Spectrum, err error) {
	const maxSteps, stateShare = 12, 0.03 // of √accuracy
	request.Tolerance = stateShare * math.Sqrt(g.settings.Accuracy)
	for step, before := 0, math.Inf(1); step < maxSteps; step++ {
		if s, err = g.Solve(ctx, h, request); err != nil {
			return nil, err
		}
		if s.basisError() <= g.settings.Accuracy || step >= maxAttempts && s.basisError() > before/leastGain {
			break
		}
		before = s.basisError()
	}
	return s, nil
}

// refine tries other bases for as long as the builder expects a gain, and returns the best attempt.
func (g *galerkin) refine(ctx context.Context, h *hamiltonian.Operator, t task, latest attempt) (attempt, error) {
	best := latest
	for count, stalls := 1, 0; ; count++ {
		t.report("error estimate", 0)
		s := latest.spectrum
		excess := s.basisError() / g.settings.Accuracy
		if count > 1 && excess > 1 && s.basisError() > best.spectrum.basisError()/leastGain {
			stalls++
		}
		if count > 1 && s.improvesOn(best.spectrum, t) {
			best = latest
		}
		again := g.builder.revise(ctx, s, t, excess)
		if !again || count == maxAttempts || stalls == maxStalls {
			return best, nil
		}
		var err error
		latest, err = g.try(ctx, h, t, func() (*builtBasis, error) { return g.builder.rebuild(ctx, h, t) })
		if err != nil {
			return attempt{}, err
		}
	}
}

// try builds one basis and solves in it. It uses up the previous step.
func (g *galerkin) try(ctx context.Context, h *hamiltonian.Operator, t task, build func() (*builtBasis, error)) (attempt, error) {
	begin, solving := time.Now(), g.solver.elapsed
	built, err := build()
	if err != nil {
		return attempt{}, err
	}
	var s *Spectrum
	switch {
	case built.kept:
		s = g.previous.spectrum
		built.basis = s.basis
	case g.previous != nil:
		s = g.previous.moveTo(built.basis)
	}
	g.previous = nil
	g.basisTime += time.Since(begin) - (g.solver.elapsed - solving)
	g.iterations += built.iterations

	if !built.kept {
		if s, err = g.solver.solve(ctx, h, t, built.trialSpace, s); err != nil {
			return attempt{}, err
		}
	}
	s.Error, s.Settled = max(s.Error, built.lag), built.kept && built.lag == 0
	s.inOldBasis = built.kept
	s.setStop(cmp.Or(built.stop, s.stop))
	sizes := []int{slices.Min(built.basis.Sizes), built.basis.Largest()}
	return attempt{spectrum: s, settings: built.settings, dofs: built.basis.Size(), basisSizes: sizes}, nil
}

// improvesOn compares two spectra. A basis that missed a state can have a small estimate, but then
// the sum of its levels is too high by more than either error.
func (s *Spectrum) improvesOn(other *Spectrum, t task) bool {
	own, rival := s.basisError(), other.basisError()
	if t.window == nil {
		drop := (floats.Sum(other.Values[:s.Wanted]) - floats.Sum(s.Values[:s.Wanted])) / float64(s.Wanted)
		if math.Abs(drop/magnitude(s.h, s.Values[:s.Wanted])) > estimateMargin*(own+rival)+levelRoundOff {
			return drop > 0
		}
	}
	return own < rival
}

// timedSolver sums the time that a solver takes.
type timedSolver struct {
	inner   basisSolver
	elapsed time.Duration
}

func (s *timedSolver) solve(ctx context.Context, h *hamiltonian.Operator, t task, space trialSpace, start *Spectrum) (*Spectrum, error) {
	defer func(begin time.Time) { s.elapsed += time.Since(begin) }(time.Now())
	return s.inner.solve(ctx, h, t, space, start)
}
