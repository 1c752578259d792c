package scf

import (
	"cmp"
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf/internal/curvature"
)

const (
	// differenceStep is the length of the difference of gradients that stands for the Hessian. Its
	// truncation and its round-off are both near 1e-6.
	differenceStep = 1e-6
	// A curvature counts as flat below leastCurvature, which is that error, and below flatPerResidual
	// times the gradient that is left, which tilts the curvature of a symmetry's mode by as much.
	leastCurvature, flatPerResidual = 3e-6, 3
	// A mode that will be followed is tried from leastFollowedCurvature on, since the energy then decides.
	leastFollowedCurvature = 1e-6
	// stabilityWeightFloor is the weight below which a state is too nearly empty or full to tip the energy.
	stabilityWeightFloor = 1e-4
	// nudgeLength is the first step off a saddle, in radians of an orbital.
	nudgeLength = 0.1

	// askedAnalysisSteps bounds an analysis that the settings ask for. Unasked, it may take
	// cheapOperations, which is some three seconds on one core, or about as long as the run did.
	askedAnalysisSteps, cheapOperations = 1500, 5e10
)

// stabilityMode returns the setting, or the default: the paper's iteration is checked and never
// moved, and the analysis would cost local orbitals their linear cost.
func (p Problem) stabilityMode() StabilityMode {
	switch {
	case p.startsLocal():
		return cmp.Or(p.SCF.Stability, SkipStability)
	case p.SCF.Outer == FixedPoint:
		return cmp.Or(p.SCF.Stability, CheckStability)
	}
	return cmp.Or(p.SCF.Stability, FollowInstability)
}

// stabilize tests a converged state. On a saddle it goes down, as a step of its own, and reports that
// the loop must converge again.
func (l *loop) stabilize(ctx context.Context) (again bool, err error) {
	mode := l.stabilityMode()
	l.result.Stability, l.result.Curvature, l.result.SpinStability = Unchecked, nil, ""
	if mode == SkipStability || l.startsLocal() || !l.result.Converged {
		return false, nil
	}
	l.exchange.release()
	c, found, err := l.analyse(ctx, nil)
	if err != nil || !found.Decided {
		return false, err
	}
	l.result.Stability, l.result.Curvature = Stable, &found.Lowest
	if found.Mode == nil {
		return false, l.checkSpinStability(ctx)
	}
	if mode == CheckStability || len(l.history) > l.SCF.MaxOuter {
		l.result.Stability = Unstable
		return false, nil
	}
	d, err := l.leaveSaddle(ctx, c, found.Mode)
	if err != nil {
		return false, err
	}
	if d.energy.WithoutZeroMode > l.safeguard.lowest-l.resolution() {
		return false, l.checkSpinStability(ctx) // the mode was flat after all
	}
	step := Step{Outer: len(l.history), InnerResiduals: []float64{}}
	if err := l.settle(d, &step); err != nil {
		return false, err
	}
	if err := l.record(step); err != nil {
		return false, err
	}
	return true, l.updateExchange(ctx)
}

// checkSpinStability tests a closed shell against opposite changes of the two spins.
func (l *loop) checkSpinStability(ctx context.Context) error {
	if l.Model.Occupation != 2 || l.Model.ExchangeFraction == 0 && l.Model.Functional == "" {
		return nil
	}
	_, found, err := l.analyse(ctx, l.output.Density)
	switch {
	case !found.Decided:
		l.result.SpinStability = Unchecked
	case found.Mode == nil:
		l.result.SpinStability = Stable
	default:
		l.result.SpinStability = Unstable
	}
	return err
}

// analyse finds the lowest curvature of the energy at the output, with a frozen density if one is given.
// A DG basis is built for the
// occupied states only, so every method tests its state on the grid.
func (l *loop) analyse(ctx context.Context, frozen []float64) (*chart, curvature.Result, error) {
	l.report("stability", 0)
	at, _, err := evaluateAt(ctx, l.system, matricesOf(l.output)...)
	if err != nil {
		return nil, curvature.Result{}, err
	}
	var smoothers []func(dst, src dense.Matrix)
	for i, p := range denseMatrices(at.state) {
		smooth, err := projector.NewSpectrum(l.channels[i].h, l.channels[i].levels(), p.Orbitals, 0).Preconditioner(ctx, p.Orbitals)
		if err != nil {
			return nil, curvature.Result{}, err
		}
		smoothers = append(smoothers, smooth)
	}
	c := newChart(l.system, at, smoothers, func(w float64) float64 {
		if w < stabilityWeightFloor {
			return 0
		}
		return 1 / w
	})
	c.frozen = frozen
	x, slope, noise := c.layout.data, make([]float64, len(c.layout.data)), c.layout.clone()
	if _, err := c.evaluate(ctx, slope, x); err != nil {
		return nil, curvature.Result{}, err
	}
	c.precondition(x, slope)
	flat := leastCurvature
	if frozen == nil && l.stabilityMode() == FollowInstability && len(l.history) <= l.SCF.MaxOuter {
		flat = leastFollowedCurvature
	}
	flat = max(flat, flatPerResidual*c.distance(x))
	for i, part := range noise.parts {
		grid.Noise(part, *l.Projector.Seed+uint64(i), 0)
	}
	for i, own := range c.channels {
		if l.channels[i].Components() == 2 {
			pairRows(noise.parts[2*i])
		}
		own.makeTangent(noise.parts[2*i])
	}
	// A Lanczos vector has unit norm in the preconditioner's metric, which is an energy.
	wave := l.system.Grid().FermiWave(l.Model.States)
	step := differenceStep * math.Sqrt(at.energy.Kinetic/float64(l.Model.States)+l.Model.Kinetic*wave*wave)
	found, err := curvature.Lowest(curvature.Problem{
		Apply: func(dst, src []float64) error {
			vec.Combine(x, step, src, 0, src)
			_, err := c.evaluate(ctx, dst, x)
			vec.Combine(dst, 1/step, dst, -1/step, slope)
			return err
		},
		Precondition: c.precondition, Start: noise.data, Flat: flat, MaxSteps: l.analysisSteps(),
	})
	return c, found, err
}

// analysisSteps returns the gradients that an analysis may take. It counts operations and not
// seconds, so that a result does not depend on the machine.
func (l *loop) analysisSteps() int {
	if l.SCF.Stability != "" {
		return askedAnalysisSteps
	}
	// An outer step costs two gradients in exchange, and an inner step at least as many in its eigensolver.
	run := 0
	for _, step := range l.history {
		run += 2 + 2*step.InnerSteps + step.DescentSteps
	}
	points, operations := float64(l.system.Grid().Size), 0.0
	for _, c := range l.channels {
		n := float64(c.kept)
		operations += n * points * (20*n*float64(c.Components()) + 5*(n/2*float64(len(l.channels))+4)*math.Log2(points))
	}
	return max(run, int(min(cheapOperations/operations, askedAnalysisSteps)))
}

// leaveSaddle steps along a falling mode, to the side that is lower, and descends from there.
func (l *loop) leaveSaddle(ctx context.Context, c *chart, mode []float64) (descent, error) {
	var start *hamiltonian.State
	lowest, gradient := math.Inf(1), make([]float64, len(mode))
	vec.Scale(nudgeLength/vec.Norm(mode), mode)
	for range 2 {
		vec.Scale(-1, mode)
		energy, err := c.evaluate(ctx, gradient, mode)
		if err != nil {
			return descent{}, err
		}
		if start == nil || energy < lowest {
			lowest, start = energy, c.latest.state
		}
	}
	return l.descend(ctx, start, longestDescent)
}
