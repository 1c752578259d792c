// Package scf solves a model: a linear one in a single step, and Hartree-Fock by a two-level
// self-consistent field iteration. It does not know which projector it runs, and prints nothing.
package scf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

// calculation is what a linear solve and an SCF have in common.
type calculation struct {
	Problem
	options  Options
	system   *hamiltonian.System
	channels []*channel
	result   *Result
	progress sync.Mutex
	// disturbance holds each channel's potential that makes a further start differ from the first. It may be nil.
	disturbance [][]float64
	// mayFallBack says that the engine chose the local solver, and may drop it where it does not pay.
	mayFallBack bool
	// spinGap is the least gap between two levels of one spin.
	spinGap float64
	// exchangeCut is the part of the sum of the levels that lies in pairs of local orbitals that the loop left out.
	exchangeCut float64
}

func newCalculation(problem Problem, options Options, system *hamiltonian.System) *calculation {
	return &calculation{
		Problem: problem, options: options, system: system, channels: newChannels(system, problem.Projector, options),
		result: &Result{
			Format: ResultFormat, Method: problem.Projector.Method, Stability: Unchecked,
			Forces: [][]float64{}, SCF: []Step{}, Warnings: []string{},
		},
	}
}

// usesBasis reports whether the states come from a DG basis.
func (c *calculation) usesBasis() bool {
	return c.Projector.Method != projector.Planewave && c.options.NewProjector == nil
}

// Solve runs a calculation. One that does not converge is no error: its result says so, and why.
// When the context is cancelled, Solve offers a last checkpoint and returns the context's error.
func Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	begin := time.Now()
	problem, err := Resolve(problem)
	if err != nil {
		return nil, err
	}
	resumesDense := options.Resume != nil && options.Resume.tiles == nil && len(options.Resume.History) > 0
	if problem.startsLocal() && (options.NewProjector != nil || resumesDense && problem.Projector.Solver == "") {
		problem = problem.withSolver(projector.Diagonalize)
	}
	result, err := solve(ctx, problem, options)
	if errors.Is(err, projector.ErrNotLocal) {
		result, err = diagonalizeInstead(ctx, problem, options, err)
	}
	if err != nil {
		return nil, err
	}
	result.Timings.Total = time.Since(begin).Seconds()
	return result, nil
}

// diagonalizeInstead starts again with dense orbitals, after the local solver has given up for a reason.
func diagonalizeInstead(ctx context.Context, problem Problem, options Options, reason error) (*Result, error) {
	dense := problem.withSolver(projector.Diagonalize)
	if err := options.fits(Memory(dense)); err != nil {
		return nil, refuse("projector.solver", "%v, and to diagonalise instead %v", reason, err)
	}
	if options.OnNotice != nil {
		options.OnNotice(fmt.Sprintf("Going on by diagonalisation: %v.", reason))
	}
	result, err := solve(ctx, dense, options)
	if err == nil && problem.Projector.Solver == projector.Local {
		result.Warnings = append(result.Warnings, fmt.Sprintf(`projector.solver = "local" gave way to diagonalisation: %v`, reason))
	}
	return result, err
}

// solve runs a resolved problem with the solver that it starts with.
func solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	system, err := newSystem(problem)
	if err != nil {
		return nil, err
	}
	mayFallBack := problem.Projector.Solver == ""
	if problem.startsLocal() {
		problem = problem.withSolver(projector.Local)
	}
	c := newCalculation(problem, options, system)
	c.mayFallBack = mayFallBack
	if problem.Model.Interacting {
		c, err = bestOfStarts(ctx, c)
	} else {
		err = c.linear(ctx)
	}
	if err != nil {
		return nil, err
	}
	c.assess()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r, report := c.result, c.channels[0].solver.Report()
	r.Problem, r.Potential = problem, c.meanPotential()
	for _, other := range c.channels[1:] {
		more := other.solver.Report()
		report.Iterations, report.Basis, report.DG = report.Iterations+more.Iterations, report.Basis+more.Basis, report.DG+more.DG
		if report.DOFs = max(report.DOFs, more.DOFs); len(more.BasisSizes) > 0 && len(report.BasisSizes) > 0 {
			report.BasisSizes = []int{min(report.BasisSizes[0], more.BasisSizes[0]), max(report.BasisSizes[1], more.BasisSizes[1])}
		}
	}
	if options.NewProjector == nil {
		r.Problem.Projector = report.Settings
	} else {
		r.Method = cmp.Or(report.Settings.Method, "custom")
	}
	if problem.Model.Interacting {
		r.Problem.SCF.Stability = problem.stabilityMode()
		// These follow the spectrum from step to step.
		r.Problem.Projector.Poles, r.Problem.Projector.Gap = problem.Projector.Poles, problem.Projector.Gap
	}
	r.DOFs, r.BasisSizes, r.Iterations = report.DOFs, report.BasisSizes, int(math.Round(report.Iterations))
	r.Timings = Timings{Basis: report.Basis.Seconds(), DG: report.DG.Seconds()}
	return r, nil
}

// meanPotential returns the local part of H, as a mean over the channels.
func (c *calculation) meanPotential() []float64 {
	potential := slices.Repeat([]float64{c.system.ZeroModePotential()}, c.system.Grid().Size)
	for _, own := range c.channels {
		floats.AddScaled(potential, 1/float64(len(c.channels)), own.h.Local[:len(potential)])
	}
	return potential
}

// report passes progress on, one call at a time.
func (c *calculation) report(stage string, fraction float64) {
	if c.options.OnProgress != nil {
		c.progress.Lock()
		defer c.progress.Unlock()
		c.options.OnProgress(stage, fraction)
	}
}
