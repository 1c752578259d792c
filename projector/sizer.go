package projector

import (
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// An element's roughest functions have the wave number roughestWave over its side, and lie
	// roughestLevel widths of the wanted spectrum higher still. Both are empirical.
	roughestWave, roughestLevel = 30, 10
	// truncationShare is the part of the accuracy that dropping singular vectors may cost.
	truncationShare = 0.1
	// tighteningMargin makes a retry aim a digit below the accuracy, so that one is enough.
	tighteningMargin = 10
	// leastFunctions lets an element hold a value and a slope.
	leastFunctions = 2
)

// noiseFloor is the fraction of an element's largest singular value below which a singular vector
// is round-off. Such a function is rough, and would only inflate the penalty.
const noiseFloor = 1e-14

// sizer decides how many singular vectors an element keeps.
type sizer struct {
	mesh     *dg.Mesh
	accuracy float64
	// fixed is n_b, or zero when each element takes what the accuracy needs.
	fixed int
	// strictness scales the weight that may be dropped; the error estimate lowers it.
	strictness float64
	// noise is by how much the samples' own error lifts a level. Functions that only hold that are dropped:
	// they cost time, and their roughness stretches the DG spectrum.
	noise float64
	// floor holds each element's size so far. Sizes never shrink, so that a filter's steps settle on one basis.
	floor []int
}

func newSizer(s Settings, mesh *dg.Mesh) *sizer {
	return &sizer{mesh: mesh, accuracy: s.Accuracy, fixed: s.BasisPerElement * mesh.Grid.Components(), strictness: 1, floor: make([]int, mesh.Count)}
}

// rule returns the choice for a basis cut from the given number of samples, of which an element may
// keep at most limit.
//
// The squared singular values that an element drops, per sample, are the weight that the states
// lose there. Lost weight costs the energy of an element's roughest functions, about c(roughestWave/h)² on
// a side h, and the elements share the allowed error equally.
func (z *sizer) rule(h *hamiltonian.Operator, levels eigen.Interval, states, samples, limit int) func(int, []float64) int {
	side := z.mesh.NarrowestSide()
	roughness := h.Kinetic*(roughestWave*roughestWave)/(side*side) + roughestLevel*(levels.Cutoff-levels.Lowest)
	total := float64(max(states, 1)) * magnitude(h, []float64{levels.Lowest, (levels.Lowest + levels.Cutoff) / 2, levels.Cutoff})
	allowed := truncationShare * max(z.strictness*z.accuracy*total, z.noise*float64(states)) / (roughness * float64(z.mesh.Count))
	return func(element int, singular []float64) int {
		size := z.fixed
		if size == 0 {
			dropped := 0.0
			for size = len(singular); size > leastFunctions; size-- {
				dropped += singular[size-1] * singular[size-1]
				if dropped > allowed*float64(max(samples-size, 1)) {
					break
				}
			}
			size = min(max(size, z.floor[element]), limit)
			z.floor[element] = size
		}
		return min(size, aboveNoise(singular))
	}
}

// restart forgets the sizes so far.
func (z *sizer) restart(strictness, noise float64) {
	z.strictness, z.noise = strictness, noise
	clear(z.floor)
}

// aboveNoise counts the singular values that are not round-off, and at least one.
func aboveNoise(singular []float64) int {
	size := len(singular)
	for size > 1 && singular[size-1] <= noiseFloor*singular[0] {
		size--
	}
	return size
}

// tighten asks for more functions after an error of excess times the accuracy, and reports whether
// that is needed and allowed.
func (z *sizer) tighten(excess float64) bool {
	if excess <= 1 || z.fixed > 0 {
		return false
	}
	z.strictness /= tighteningMargin * excess
	return true
}
