package eigen

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// A guard marks a level once its residual is below settledShare of its distance from the wanted ones.
	settledShare = 0.25
	// A block is crowded if its guards span less than crowdedGap of the preconditioner's scale. LOBPCG
	// then needs some 1/√crowdedGap steps for a digit, and more guards are cheaper.
	crowdedGap = 1e-3
	// After patientSteps, ten times that gap counts as crowded.
	patientSteps, wideCrowdedGap = 75, 10 * crowdedGap
	// crowdingInterval is the number of steps between looks for a crowded block.
	crowdingInterval = 25
	// leastGap, over the preconditioner's scale, stands in for a gap that no guard marks yet.
	leastGap = 1e-9
)

// gap describes what lies above the wanted levels.
//
// A Ritz value θ errs by r·(A - θ)⁻¹r, with r outside the block. Since K is about 1/scale on the
// first levels there, that is r·Kr times 1 + scale/(edge - θ): the bound of Kato and Temple.
type gap struct {
	// edge is the highest level that the block is known to reach.
	edge float64
	// scale is the inverse of the preconditioner at the last wanted vector.
	scale float64
}

// measureGap takes the edge from the guards, each lowered by its own residual. It stops at the first
// whose error exceeds the limit: that one may be on its way down to a level that the block lacks.
func measureGap(precondition Map, last dense.Matrix, values, errs []float64, wanted int, limit float64) gap {
	image, top, inverse := dense.Wrap(last.Rows, last.Cols, make([]float64, last.Rows*last.Cols)), values[wanted-1], 0.0
	precondition(image, last)
	for i := range last.Rows {
		inverse += vec.Dot(image.Row(i), last.Row(i))
	}
	g := gap{edge: top, scale: 1 / inverse}
	for i := wanted; i < len(values) && errs[i] <= limit; i++ {
		if residual := errs[i] * math.Sqrt(g.scale); residual <= settledShare*(values[i]-top) {
			g.edge = max(g.edge, values[i]-residual)
		}
	}
	return g
}

// tightening returns the factor, at most one, that corrects a tolerance on the wanted vectors' errors
// for the gap being narrower than assumed.
func (g gap) tightening(values, errs []float64, assumed float64) float64 {
	plain, bound := 0.0, 0.0
	for i, e := range errs {
		plain += e * e
		bound += e * e * (1 + g.scale/max(g.edge-values[i], leastGap*g.scale))
	}
	if assumed*bound <= plain {
		return 1
	}
	return math.Sqrt(plain / (assumed * bound))
}

// crowded reports whether the block ends inside a narrow band.
func (g gap) crowded(values []float64, wanted, steps int) bool {
	span := (values[len(values)-1] - values[wanted-1]) / g.scale
	return span < crowdedGap || steps >= patientSteps && span < wideCrowdedGap
}
