package projector

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
	"gonum.org/v1/gonum/floats"
)

const (
	// A renewal leaves about renewalLag of the change that it makes.
	renewalLag = 0.15
	// A basis has settled once a renewal would remove less than settledShare of its error. It exceeds
	// √2 renewalLag, so renewals that only reshuffle the error come to an end.
	settledShare = 0.25
	// Nor has it while a renewal leaves under idleRenewal of the error, however small a change that is.
	idleRenewal = 0.95
	// An SCF step moves the states by more than stepPerError times the error that they may keep.
	stepPerError = 10
)

// upkeep decides when an SCF needs a new basis. It follows the error of one random combination of the
// states, as a function on the grid. A new basis would remove what that error has gained since the last
// one was built, and what the last one's samples still lacked.
type upkeep struct {
	random dense.Matrix
	// before and after are the error on either side of the last renewal. Without them the next is due.
	before, after []float64
	// size is the norm of the error when it was last measured after a renewal.
	size    float64
	inverse kineticInverse
	// corrected says that the last basis was cut for the accuracy, so that its sizes are a guide.
	corrected bool
	// postponed counts the renewals that only the accuracy asked for, in a basis that cannot meet it.
	postponed int
}

func (u *upkeep) errorOf(ctx context.Context, h *hamiltonian.Operator, states ritzStates, n int, seed uint64) []float64 {
	z := states.randomOverlaps(ctx, &u.random, 1, seed)
	vec.Scale(1/vec.Norm(z.Row(0)), z.Row(0))
	residual := states.basisResiduals(ctx, h, z)
	h.Grid.Plan.Multiply(residual, residual, u.inverse.near(h, fermiEnergy(h, n)/2).symbol)
	return residual.Row(0)
}

// maySettle reports whether the basis errs by enough to outlast a step whose states may keep the given error.
func (u *upkeep) maySettle(stateError float64) bool {
	return u.size > stepPerError*stateError
}

// renewed returns the error that another renewal would remove from the states of a new basis. Renewals
// shrink the error, so it is measured again only once it might matter.
func (u *upkeep) renewed(ctx context.Context, s *Spectrum, stateError float64, seed uint64) float64 {
	if u.size > 0 && !u.maySettle(stateError) {
		return u.size
	}
	u.after = u.errorOf(ctx, s.h, s, s.Wanted, seed)
	u.size = vec.Norm(u.after)
	return u.removable(u.after)
}

// removable returns the part of an error that a renewal would remove, or zero if it is too small a share.
func (u *upkeep) removable(now []float64) float64 {
	if u.before == nil || u.after == nil {
		return vec.Norm(now)
	}
	if part := u.change(now); part > settledShare*vec.Norm(now) || vec.Norm(u.after) < idleRenewal*vec.Norm(u.before) {
		return part
	}
	return 0
}

func (u *upkeep) change(now []float64) float64 {
	return floats.Distance(now, u.after, 2) + renewalLag*floats.Distance(u.after, u.before, 2)
}

// keeps reports whether a basis with the given error stays. A poor one must also have come to rest on
// the scale of the accuracy, or of twice that for each time that this was asked in vain.
func (u *upkeep) keeps(now []float64, accuracy float64) bool {
	if u.before == nil || u.after == nil || u.removable(now) > 0 {
		return false
	}
	if u.change(now) <= math.Ldexp(settledShare*math.Sqrt(accuracy), u.postponed) {
		return true
	}
	u.postponed++
	return false
}
