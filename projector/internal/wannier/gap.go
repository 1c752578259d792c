package wannier

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// gapProbes random vectors count n levels to within √(2n/gapProbes), of which countDeviations are allowed.
	gapProbes, countDeviations = 8, 4
	// A gap has a broadened density of under emptyDensity levels, so none lies within three widths.
	emptyDensity = 0.01
	// A Gaussian of width σ takes gaussianTerms/σ polynomials for seven digits.
	gaussianTerms = 5.7
	// The search starts at a width of firstWidth times the angle of the Fermi level, and narrows by widthStep.
	firstWidth, widthStep = 0.05, 1.3
	// The filter's step is stepWidths wide and has stepTerms/width terms, which err by some 3e-3.
	stepWidths, stepTerms = 1.3, 3
	numbersPerTask        = 1 << 14
)

// polynomials applies Chebyshev polynomials of a matrix. An angle θ in [0, π] stands for the energy
// centre - radius·cos θ, and the k-th polynomial is cos kθ.
type polynomials struct {
	a              *dg.Matrix
	centre, radius float64
}

func newPolynomials(ctx context.Context, a *dg.Matrix, seed uint64) (polynomials, error) {
	const lanczosSteps, topMargin = 30, 1.05
	probes := dense.New(1, a.Basis().Size())
	grid.Noise(probes, seed, 0)
	levels, err := eigen.CountStates(ctx, func(dst, src dense.Matrix) { a.Apply(ctx, dst, src) }, probes, lanczosSteps)
	if err != nil {
		return polynomials{}, err
	}
	bottom, top := levels.Energy(0), levels.Energy(math.Inf(1))
	return polynomials{a: a}.over(bottom, bottom+topMargin*(top-bottom)), nil
}

func (p polynomials) over(bottom, top float64) polynomials {
	return polynomials{p.a, (top + bottom) / 2, (top - bottom) / 2}
}

func (p polynomials) energy(angle float64) float64 { return p.centre - p.radius*math.Cos(angle) }

// series holds cos (k-1)θ and cos kθ applied to some vectors, which are columns.
type series struct {
	previous, current dense.Matrix
	order             int
	step              func(y, x dense.Matrix)
}

// newSeries starts from the rows of x.
func (p polynomials) newSeries(x dense.Matrix) *series {
	return &series{previous: dense.New(x.Cols, x.Rows), current: dense.Transpose(x), step: p.a.Recurrence(-2/p.radius, p.centre)}
}

func (s *series) advance() {
	s.step(s.previous, s.current)
	if s.order == 0 {
		vec.Scale(0.5, s.previous.Data)
	}
	s.previous, s.current, s.order = s.current, s.previous, s.order+1
}

// gap is an angle with no level within three widths of it.
type gap struct {
	angle, width float64
	// below estimates the number of levels under it.
	below float64
}

// project returns P·x, for the projector onto the levels below a gap.
func (p polynomials) project(ctx context.Context, g gap, x dense.Matrix) dense.Matrix {
	width, s := stepWidths*g.width, p.newSeries(x)
	sum := s.current.Clone()
	vec.Scale(g.angle/math.Pi, sum.Data)
	for k := 1.0; k*width <= stepTerms && ctx.Err() == nil; k++ {
		s.advance()
		weight := 2 / math.Pi * math.Sin(k*g.angle) / k * math.Exp(-k*k*width*width/2)
		parallel.Chunks(len(sum.Data), numbersPerTask, func(from, to int) { vec.Axpy(weight, s.current.Data[from:to], sum.Data[from:to]) })
	}
	return dense.Transpose(sum)
}

// gapSearch looks for gaps in the density of states, by the kernel polynomial method. A count of
// levels from random vectors has a large error, but a density that is zero has none.
type gapSearch struct {
	polynomials
	probes *series
	// moments holds estimates of Σ cos kθ over the levels.
	moments []float64
	// leastGap is the energy below which a gap is of no use.
	leastGap, width float64
	// fewest and most bound the count of a gap, once others have proved wrong.
	fewest, most float64
}

// newGapSearch starts from a guess at the lowest level and the Fermi level.
func newGapSearch(ctx context.Context, a *dg.Matrix, levels eigen.Interval, leastGap float64, seed uint64) (*gapSearch, error) {
	const attempts = 12
	p, err := newPolynomials(ctx, a, seed)
	if err != nil {
		return nil, err
	}
	noise, top := dense.New(gapProbes, a.Basis().Size()), p.energy(math.Pi)
	grid.Noise(noise, seed, 1)
	margin := max(levels.Cutoff-levels.Lowest, a.ElementEnergy()) / 2
	for range attempts {
		bottom := min(levels.Lowest, p.energy(0)) - margin
		s := &gapSearch{polynomials: p.over(bottom, top), leastGap: leastGap, fewest: 0.1, most: math.Inf(1)}
		s.probes = s.newSeries(noise)
		s.width = firstWidth * math.Acos(max((s.centre-levels.Cutoff)/s.radius, -1))
		if s.extend(ctx) {
			return s, ctx.Err()
		}
		margin, top = 3*margin, top+(top-bottom)/10
	}
	return nil, ErrNoGap
}

// extend computes the moments that the present width needs. It reports false if they grow, which
// shows a level outside the polynomials' interval.
func (s *gapSearch) extend(ctx context.Context) bool {
	mean := func(x, y dense.Matrix) float64 { return vec.Dot(x.Data, y.Data) / gapProbes }
	if len(s.moments) == 0 {
		s.moments = []float64{mean(s.probes.current, s.probes.current)}
	}
	for float64(len(s.moments))*s.width < gaussianTerms && ctx.Err() == nil {
		s.probes.advance()
		// Products of polynomials give two moments for each one applied.
		odd, even := mean(s.probes.current, s.probes.previous), 2*mean(s.probes.current, s.probes.current)-s.moments[0]
		if s.probes.order > 1 {
			odd = 2*odd - s.moments[1]
		}
		s.moments = append(s.moments, odd, even)
		if !(even <= 1.001*s.moments[0]) {
			return false
		}
	}
	return true
}

// broadened returns the moments of the density of states, with each level a Gaussian of the present width.
func (s *gapSearch) broadened() []float64 {
	terms := make([]float64, len(s.moments)-1)
	for k := range terms {
		order := float64(k + 1)
		terms[k] = 2 * s.moments[k+1] * math.Exp(-order*order*s.width*s.width/2)
	}
	return terms
}

// at returns Σ exp(-(θ - θᵢ)²/2σ²) over the levels, and how many lie below θ.
func (s *gapSearch) at(broadened []float64, angle float64) (density, count float64) {
	density, count = s.moments[0], s.moments[0]*angle
	turn, phase := cmplx.Rect(1, angle), complex(1, 0)
	for k, term := range broadened {
		phase *= turn
		density, count = density+term*real(phase), count+term*imag(phase)/float64(k+1)
	}
	return density * s.width * math.Sqrt(2/math.Pi), count / math.Pi
}

// next returns the widest gap that has the given number of levels below it, give or take the slack.
func (s *gapSearch) next(ctx context.Context, levels, slack float64) (gap, error) {
	for {
		best, least, reached, broadened := gap{}, emptyDensity, 0.0, s.broadened()
		for angle := s.width; angle < math.Pi; angle += s.width / 4 {
			density, count := s.at(broadened, angle)
			if count > min(levels+slack, s.most) {
				break
			}
			reached = angle
			if count >= max(levels-slack, s.fewest) && density < least {
				best, least = gap{angle, s.width, count}, density
			}
		}
		if best.width > 0 {
			return best, nil
		}
		s.width /= widthStep
		if s.energy(reached+3*s.width)-s.energy(max(reached-3*s.width, 0)) < s.leastGap || !s.extend(ctx) {
			return gap{}, ErrNoGap
		}
		if err := ctx.Err(); err != nil {
			return gap{}, err
		}
	}
}

// exclude rules out a gap that has too few levels below it, or too many, and those beyond it.
func (s *gapSearch) exclude(g gap, tooFew bool) {
	const oneLevel = 0.1 // random vectors give a level about one, and seldom less than this
	if tooFew {
		s.fewest = g.below + oneLevel
	} else {
		s.most = g.below - oneLevel
	}
}
