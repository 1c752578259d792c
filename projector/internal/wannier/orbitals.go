// Package wannier finds the occupied space of a DG matrix with a gap as local orbitals, at a cost in
// proportion to the system.
//
// The orbitals are Löwdin's orthonormalisation of P·G, where P is the projector and the trial
// functions G are compact and fixed. So they are a smooth function of the matrix and decay as P
// does. Each keeps the elements on which it has any weight that matters.
package wannier

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// The reasons for which there are no local orbitals.
var (
	ErrNoGap     = errors.New("there is no gap above the occupied states")
	ErrGapClosed = errors.New("the gap above the occupied states has closed")
)

const (
	// A new support has room for a tail supportMargin times lighter than the one allowed, so that it
	// need not change again soon. It is also renewed once it is slackSupport times too large.
	supportMargin, slackSupport = 3, 1.2
	// trialFloor is the weight, relative to its heaviest, from which an element is part of a trial function.
	trialFloor = 0.05
	// The trial functions are renewed once an orbital's overlap with its own has fallen to leastOverlap.
	leastOverlap = 0.7
)

// Orbitals holds local orbitals in a DG basis.
type Orbitals struct {
	// Functions holds the orbitals, and Trials their trial functions on the same pattern.
	Functions, Trials patch.Set
	// Fock is the matrix between the orbitals, as it was before the last correction.
	Fock patch.Matrix
	// Excitation is a typical distance from an occupied level to an empty one.
	Excitation float64
	// Error estimates the root mean square of an orbital's error.
	Error float64
}

// Fit gives each orbital the support that it needs, if one lacks any or the supports are much too
// large. The elements left out, and those on the rim, hold at most the given weight of an orbital.
func (o *Orbitals) Fit(tiles *patch.Tiles, tail float64) {
	pattern, norms := o.Functions.Pattern, o.Functions.Norms()
	roomy, lacking := make([][]int32, pattern.Count()), make([]bool, pattern.Count())
	pattern.EachFunction(func(i int) {
		order := make([]int, len(norms[i]))
		for k := range order {
			order[k] = k
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(norms[i][a], norms[i][b]), a-b) })
		support := func(tail float64) []int32 {
			var core []int32
			for rank, k := range order {
				tail -= norms[i][k] * norms[i][k]
				if tail < 0 || rank == len(order)-1 {
					core = append(core, pattern.Homes[i][k].Part)
				}
			}
			return tiles.WithNeighbours(core)
		}
		roomy[i] = support(tail / supportMargin)
		lacking[i] = slices.ContainsFunc(support(tail), func(part int32) bool { return pattern.Row(int(part), i) < 0 })
	})
	entries := 0
	for _, support := range roomy {
		entries += len(support)
	}
	if slices.Contains(lacking, true) || float64(pattern.Entries) > slackSupport*float64(entries) {
		pattern = patch.NewPattern(len(pattern.Members), roomy)
		o.Functions, o.Trials = o.Functions.On(pattern), o.Trials.On(pattern)
	}
}

// renewTrials takes the core of each orbital as its trial function, scaled to a unit overlap.
func (o *Orbitals) renewTrials() {
	o.Trials = o.Functions.Clone()
	norms := o.Functions.Norms()
	o.Trials.EachFunction(func(i int) {
		heaviest, overlap := slices.Max(norms[i]), 0.0
		shares := make([]float64, len(norms[i]))
		for k, norm := range norms[i] {
			if norm*norm >= trialFloor*heaviest*heaviest {
				shares[k] = norm / heaviest
				overlap += shares[k] * norm * norm
			}
		}
		for k, home := range o.Trials.Homes[i] {
			vec.Scale(shares[k]/overlap, o.Trials.At(home))
		}
	})
}

// gaugeError returns the rotation by which the orbitals differ from those of their trial functions.
func (o *Orbitals) gaugeError() patch.Matrix {
	overlaps := o.Functions.Pairs().Overlaps(o.Functions, o.Trials)
	for i := range o.Functions.Count() {
		if overlaps.Values[overlaps.Diagonal(i)] < leastOverlap {
			o.renewTrials()
			return o.Functions.Pairs().Overlaps(o.Functions, o.Trials).Mirrored(-1)
		}
	}
	return overlaps.Mirrored(-1)
}

// compact turns the orbitals towards their own cores, again and again, which makes them more local.
func (o *Orbitals) compact() {
	const sweeps, settled = 24, 3e-3
	for range sweeps {
		o.renewTrials()
		rotation := o.gaugeError()
		rotation.Transform(o.Functions, -1)
		o.Functions.Orthonormalize()
		if vec.Norm(rotation.Values) < settled*math.Sqrt(float64(o.Functions.Count())) {
			break
		}
	}
	o.renewTrials()
}
