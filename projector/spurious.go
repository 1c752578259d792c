package projector

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// leastPresence is the mean square in the samples below which a pair counts as absent. A true
	// state has about one, and hardly ever a hundredth of that over several random samples.
	leastPresence = 1e-2
	// spuriousError is the level error, over the width of the spectrum up to the window's top, above
	// which an absent pair is dropped. It is empirical.
	spuriousError = 1e-4
)

// withoutSpurious drops the Ritz pairs of an interior window that belong to no state. Such a pair
// has a large residual and is absent from the samples. A true state in a poor basis has the
// residual too, but not the absence: it stays, and the error estimate reports it.
func (s *Spectrum) withoutSpurious(space trialSpace) *Spectrum {
	if s.Wanted == 0 {
		return s
	}
	presence := dense.Product(dense.Plain, dense.Transposed, s.vectors, space.basis.Samples(space.samples))
	var states []int
	for i := range s.Wanted {
		if vec.Dot(presence.Row(i), presence.Row(i)) < leastPresence*float64(space.samples) {
			_, errs := s.only([]int{i}).levelErrors(dense.Identity(1))
			if errs[0] > spuriousError*(space.levels.Cutoff-space.levels.Lowest) {
				continue
			}
		}
		states = append(states, i)
	}
	return s.only(states)
}
