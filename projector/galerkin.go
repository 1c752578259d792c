package projector

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
	"gonum.org/v1/gonum/floats"
)

// galerkin solves the DG problem in the basis of a builder, and has it rebuilt until the answer holds.
type galerkin struct {
	settings Settings
	builder  builder
	mesh     *dg.Mesh
	sizer    sizer
	report   Report
	// last is the latest SCF step's spectrum, and matrix the one that it came from.
	last   *Spectrum
	matrix *dg.Matrix
}

// builder is what differs between the DG methods.
type builder interface {
	// build returns a basis for the wanted states of h.
	build(ctx context.Context, h *hamiltonian.Operator, request Request) (*candidate, error)
	// revise learns from the spectrum found in the last basis, whose estimated error was excess
	// times the accuracy, and reports whether another basis should be tried.
	revise(s *Spectrum, request Request, excess float64) bool
}

// candidate is a basis with what its builder knows of the spectrum.
type candidate struct {
	basis *dg.Basis
	// levels estimates the lowest level and the highest wanted one.
	levels eigen.Interval
	// samples is the number of global functions that the basis was cut from. Each wanted state
	// has about unit mean square in them.
	samples int
	// lag is the error that a recycled basis keeps from the steps before.
	lag        float64
	unfinished string
}

// maxAttempts bounds the bases built for one request.
const maxAttempts = 6

func (g *galerkin) Report() Report { return g.report }

func (g *galerkin) Solve(ctx context.Context, h *hamiltonian.Operator, request Request) (*Spectrum, error) {
	if g.mesh == nil {
		g.mesh = dg.NewMesh(h.Grid, g.settings.Elements, g.settings.LGLPoints, comm.From(ctx))
		g.sizer = sizer{fixed: g.settings.BasisPerElement, strictness: 1, floor: make([]int, g.mesh.Count)}
	}
	var best *Spectrum
	var bestReport Report
	for attempt, stalls := 1, 0; ; attempt++ {
		s, err := g.attempt(ctx, h, request)
		if err != nil {
			return nil, err
		}
		excess := 0.0
		if request.Tolerance == 0 {
			request.report("error estimate", 0)
			excess = s.Assess(s.Wanted).Basis / g.settings.Accuracy
			if best != nil && excess > 1 && s.assessment.Basis > best.assessment.Basis/2 {
				stalls++ // the grid or round-off sets the error, not the basis
			}
		} else {
			g.last = s
		}
		if best == nil || request.Tolerance > 0 || s.improvesOn(best, request) {
			best, bestReport = s, g.report
		}
		if !g.builder.revise(s, request, excess) || attempt == maxAttempts || stalls == 2 {
			bestReport.Basis, bestReport.DG, bestReport.Iterations = g.report.Basis, g.report.DG, g.report.Iterations
			g.report = bestReport
			return best, nil
		}
	}
}

// improvesOn compares two assessed spectra. A basis that missed a state can have a small estimate,
// but then the sum of its levels is too high by more than either error.
func (s *Spectrum) improvesOn(other *Spectrum, request Request) bool {
	own, rival := s.assessment.Basis, other.assessment.Basis
	if request.Window == nil {
		drop := (floats.Sum(other.Values[:s.Wanted]) - floats.Sum(s.Values[:s.Wanted])) / float64(s.Wanted)
		if relative := drop / magnitude(s.h, s.Values[:s.Wanted]); max(relative, -relative) > 3*(own+rival)+1e-12 {
			return drop > 0
		}
	}
	return own < rival
}

// attempt builds one basis and solves in it.
func (g *galerkin) attempt(ctx context.Context, h *hamiltonian.Operator, request Request) (*Spectrum, error) {
	begin, dgBefore := time.Now(), g.report.DG
	c, err := g.builder.build(ctx, h, request)
	if err != nil {
		return nil, err
	}
	var start dense.Matrix
	if g.last != nil {
		start = c.basis.Transfer(g.last.basis, g.last.vectors)
		g.last.basis.Release()
	}
	g.report.Basis += time.Since(begin) - (g.report.DG - dgBefore)
	g.report.DOFs, g.report.BasisSizes = c.basis.Size(), []int{slices.Min(c.basis.Sizes), c.basis.Largest()}
	g.matrix = nil
	s, err := g.solveIn(ctx, h, request, c, start)
	if err != nil {
		return nil, err
	}
	s.Error, s.Unfinished = max(s.Error, c.lag), cmp.Or(c.unfinished, s.Unfinished)
	return s, nil
}

// solveIn finds the wanted states of h in a basis, from the given start if it has rows.
func (g *galerkin) solveIn(ctx context.Context, h *hamiltonian.Operator, request Request, c *candidate, start dense.Matrix) (*Spectrum, error) {
	defer func(begin time.Time) { g.report.DG += time.Since(begin) }(time.Now())
	order := c.basis.Size()
	if order < request.States {
		return nil, tooFewFunctions(order, request.States)
	}
	request.report("DG matrix", 0)
	var err error
	if g.matrix, err = c.basis.Discretize(ctx, h, g.matrix); err != nil {
		return nil, err
	}
	var s *Spectrum
	lowest := func(wanted int) ([]float64, error) {
		// An SCF step also supplies the next one's spare basis functions.
		extra := max(guards(wanted), c.basis.Largest()-wanted)
		if request.Tolerance == 0 {
			extra = max(4, wanted/3)
		}
		guess := c.levels
		guess.Cutoff = guess.Lowest + max(guess.Cutoff-guess.Lowest, fermiEnergy(h, wanted)/4)*fermiEnergy(h, wanted+extra)/fermiEnergy(h, wanted)
		stop := request.stopping(h, "DG eigensolver", wanted, g.settings.Accuracy)
		if g.last != nil && g.last.h == h {
			stop.Reduction = 0 // the start has answered to this Hamiltonian in the old basis
		}
		vectors, result, err := g.matrix.Lowest(ctx, start, min(wanted+extra, order), guess, stop)
		s, start = newSpectrum(h, c.basis, vectors, wanted, result), vectors
		return result.Values, err
	}
	if request.Window == nil {
		_, err = lowest(request.States)
		return s, err
	}
	if err := climb(semiclassicalCount(h, request.Window[1])+2, order, request.Window[1], lowest); err != nil {
		return nil, err
	}
	return s.inWindow(request).withoutSpurious(c), nil
}

// withoutSpurious drops the Ritz pairs of an interior window that belong to no state. Such a pair
// has a large residual and is absent from the samples. A true state in a poor basis has the
// residual too, but not the absence: it stays, and the error estimate reports it.
func (s *Spectrum) withoutSpurious(c *candidate) *Spectrum {
	if s.Wanted == 0 {
		return s
	}
	presence := dense.Product(dense.Plain, dense.Transposed, s.vectors, c.basis.Samples(c.samples))
	var states []int
	for i := range s.Wanted {
		if vec.Dot(presence.Row(i), presence.Row(i)) < 1e-2*float64(c.samples) {
			_, errs := s.only([]int{i}).levelErrors(dense.Identity(1))
			if errs[0] > 1e-4*(c.levels.Cutoff-c.levels.Lowest) {
				continue
			}
		}
		states = append(states, i)
	}
	return s.only(states)
}
