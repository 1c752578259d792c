// Package scf solves a model: a linear one in a single step, and Hartree-Fock by a two-level
// self-consistent field iteration. It does not know which projector it runs, and prints nothing.
package scf

import (
	"cmp"
	"context"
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
	// disturbance is the potential that makes a further start differ from the first. It may be nil.
	disturbance []float64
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
	system, err := hamiltonian.NewSystem(problem.Model)
	if err != nil {
		return nil, err
	}
	c := newCalculation(problem, options, system)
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
	first := c.channels[0]
	r, report := c.result, first.solver.Report()
	r.Problem, r.Potential = problem, first.h.Local
	floats.AddConst(system.ZeroModePotential(), r.Potential)
	if options.NewProjector == nil {
		r.Problem.Projector = report.Settings
	} else {
		r.Method = cmp.Or(report.Settings.Method, "custom")
	}
	if problem.Model.Interacting {
		r.Problem.SCF.Stability = problem.SCF.stabilityMode()
		// These follow the spectrum from step to step.
		r.Problem.Projector.Poles, r.Problem.Projector.Gap = problem.Projector.Poles, problem.Projector.Gap
	}
	r.DOFs, r.BasisSizes, r.Iterations = report.DOFs, report.BasisSizes, int(math.Round(report.Iterations))
	spectrum := first.spectrum
	r.orbitals = func() hamiltonian.Block { return spectrum.Orbitals(0, len(r.Occupations)) }
	r.Timings = Timings{Basis: report.Basis.Seconds(), DG: report.DG.Seconds(), Total: time.Since(begin).Seconds()}
	return r, nil
}

// linear solves H = -cΔ + V.
func (c *calculation) linear(ctx context.Context) (err error) {
	only := c.channels[0]
	only.h = c.system.OperatorAt(densityOnly(c.system, nil), 0)
	request := projector.Request{States: c.Model.States, Window: c.Model.Window, Progress: c.report}
	if only.spectrum, err = only.solver.Solve(ctx, only.h, request); err != nil {
		return err
	}
	r, n := c.result, only.spectrum.Wanted
	r.Eigenvalues, r.Occupations = append([]float64{}, only.spectrum.Values[:n]...), slices.Repeat([]float64{1}, n)
	r.Density = only.spectrum.Density(slices.Repeat([]float64{float64(c.Model.Occupation)}, n))
	r.Energy = c.system.LinearEnergy(r.Eigenvalues, r.Density)
	r.Converged = only.spectrum.Unfinished == ""
	if r.Converged && c.Model.Window == nil {
		r.Stability = Stable // the lowest states have the least energy of all
	}
	if !r.Converged {
		r.Advice = only.spectrum.Unfinished + " stopped at its step limit; ask for a looser projector.accuracy or a wider projector.gap"
	}
	if len(only.spectrum.Values) > n && c.Model.Window == nil {
		c.checkFermiLevel(only.spectrum.Values[n] - only.spectrum.Values[n-1])
	}
	return nil
}

// report passes progress on, one call at a time.
func (c *calculation) report(stage string, fraction float64) {
	if c.options.OnProgress != nil {
		c.progress.Lock()
		defer c.progress.Unlock()
		c.options.OnProgress(stage, fraction)
	}
}
