package scf

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// Attempt is the outcome of one of several starts.
type Attempt struct {
	Total     float64   `json:"total"`
	Converged bool      `json:"converged"`
	Stability Stability `json:"stability"`
	// Kept marks the start that the result is of.
	Kept bool `json:"kept"`
}

// bestOfStarts runs the loop from each start, and returns the calculation that converged to the
// lowest total. Only the first start resumes and saves; a later one that wins saves when it has won.
func bestOfStarts(ctx context.Context, first *calculation) (*calculation, error) {
	if _, err := first.hartreeFock(ctx); err != nil || first.SCF.Starts == 1 {
		return first, err
	}
	best, winner := first, 0
	attempts := []Attempt{attemptOf(first.result)}
	for start := 1; start < first.SCF.Starts; start++ {
		options := first.options
		options.Resume, options.OnCheckpoint, options.WarmStart = nil, nil, nil
		c := newCalculation(first.Problem, options, first.system)
		for _, own := range c.channels {
			c.disturbance = append(c.disturbance, c.randomPotential(start, own.Spin))
		}
		l, err := c.hartreeFock(ctx)
		if err != nil {
			return nil, err
		}
		attempts = append(attempts, attemptOf(c.result))
		lower := c.result.Energy.WithoutZeroMode < best.result.Energy.WithoutZeroMode-l.resolution()
		if !c.result.Converged || best.result.Converged && !lower {
			continue
		}
		best, winner, c.options.OnCheckpoint = c, start, first.options.OnCheckpoint
		if err := l.save(); err != nil {
			return nil, err
		}
	}
	attempts[winner].Kept = true
	best.result.Starts = attempts
	return best, nil
}

func attemptOf(r *Result) Attempt {
	return Attempt{Total: r.Energy.Total, Converged: r.Converged, Stability: r.Stability}
}

// randomPotential returns what disturbs step 0 of a further start. It varies over the wavelength of
// the states, by their kinetic energy times a factor that cycles from gentle to overwhelming.
func (c *calculation) randomPotential(start, spin int) []float64 {
	strengths := [...]float64{1, 4, 16}
	g := c.system.Grid()
	wave, noise := g.FermiWave(c.Model.States), dense.New(1, g.Size)
	g.SmoothNoise(noise, wave, *c.Projector.Seed+uint64(max(-spin, 0)), -start)
	height := strengths[(start-1)%len(strengths)] * c.Model.Kinetic * wave * wave
	vec.Scale(height*math.Sqrt(float64(g.Size))/vec.Norm(noise.Row(0)), noise.Row(0))
	return noise.Row(0)
}
