package hamiltonian

import (
	"cmp"
	"slices"

	"github.com/gcalb/gcalb/internal/patch"
)

// replanFactor is how much an orbital's norm on a tile may grow before the pairs are chosen again.
// Until then they stay, so that exchange is a smooth function of the orbitals and DIIS sees no noise.
const replanFactor = 1.5

// pairPlan lists the pairs of local orbitals that matter to exchange.
type pairPlan struct {
	// pattern and norms are those of the orbitals that it was made for.
	pattern *patch.Pattern
	norms   [][]float64
	// strong pairs are convolved on the grid, and weak ones on the coarser grid.
	strong, weak pairRounds
}

// pairRounds holds rounds of tasks, which are pairs with boxes of one shape. No orbital comes twice in a round.
type pairRounds [][][]orbitalPair

// orbitalPair is a product φᵢφⱼ, whose potential v adds vφᵢ to the image of φⱼ, and vφⱼ to that of φᵢ.
type orbitalPair struct {
	first, second int
	// sources holds the tiles where the product matters, and targets those where each of its two uses does.
	sources []int32
	targets [2][]int32
	box     patch.Box
	// strength bounds the potential, relative to that of an orbital with itself.
	strength float64
}

// planFor returns the last plan if it still serves, and otherwise a new one.
func (x *localExchange) planFor(orbitals patch.Set) *pairPlan {
	if x.plan == nil || x.plan.pattern != orbitals.Pattern || x.outgrown(orbitals) {
		x.plan = x.newPlan(orbitals, x.threshold, x.threshold)
	}
	return x.plan
}

func (x *localExchange) outgrown(orbitals patch.Set) bool {
	for i, norms := range orbitals.Norms() {
		for k, norm := range norms {
			if norm > replanFactor*x.plan.norms[i][k]+x.threshold {
				return true
			}
		}
	}
	return false
}

// newPlan leaves out what changes an image by less than the threshold. The coarser grid takes the
// pairs whose images it changes by less than coarseError.
func (x *localExchange) newPlan(orbitals patch.Set, threshold, coarseError float64) *pairPlan {
	plan := &pairPlan{pattern: orbitals.Pattern, norms: orbitals.Norms()}
	neighbours, losses := orbitals.Pairs(), x.coarseLosses(orbitals)
	strong, weak := make([][]orbitalPair, orbitals.Count()), make([][]orbitalPair, orbitals.Count())
	supports := make([][]int32, orbitals.Count())
	orbitals.EachFunction(func(i int) { supports[i] = orbitals.Support(i) })
	orbitals.EachFunction(func(i int) {
		for _, j := range neighbours.Columns[neighbours.Diagonal(i):neighbours.Starts[i+1]] {
			pair := choosePair(supports[i], supports[j], plan.norms[i], plan.norms[j], threshold)
			if int(j) == i {
				pair.targets[1] = nil
			}
			if targets := slices.Concat(pair.targets[:]...); len(pair.sources) > 0 && len(targets) > 0 {
				on, list := x, strong
				if pair.strength*(losses[i]+losses[j]) < coarseError {
					on, list = x.coarse, weak
				}
				pair.first, pair.second, pair.box = i, int(j), on.tiles.BoxFor(pair.sources, targets)
				list[i] = append(list[i], pair)
			}
		}
	})
	plan.strong, plan.weak = x.schedule(strong), x.schedule(weak)
	return plan
}

// schedule orders pairs that are listed by their first orbital.
func (x *localExchange) schedule(byFirst [][]orbitalPair) (rounds pairRounds) {
	for _, round := range inRounds(slices.Concat(byFirst...), len(byFirst)) {
		rounds = append(rounds, x.inTasks(round))
	}
	return rounds
}

// choosePair finds the tiles of a pair from the two orbitals' supports and their norms there. The
// product of the norms bounds a tile's charge, and the sum of those the potential. A tile counts if
// it changes an image by the threshold, or the energy by its square.
func choosePair(first, second []int32, firstNorms, secondNorms []float64, threshold float64) (pair orbitalPair) {
	potential, strongest := 0.0, 0.0
	patch.EachCommon(first, second, func(a, b int) { potential += firstNorms[a] * secondNorms[b] })
	patch.EachCommon(first, second, func(a, b int) {
		charge := firstNorms[a] * secondNorms[b]
		inEnergy := charge*potential > threshold*threshold
		for side, norm := range [...]float64{firstNorms[a], secondNorms[b]} {
			if inEnergy || potential*norm > threshold {
				pair.targets[side] = append(pair.targets[side], first[a])
			}
		}
		if !inEnergy && charge <= threshold {
			return
		}
		pair.sources = append(pair.sources, first[a])
		if last := len(pair.sources) - 1; charge > strongest { // the box is centred on the first
			strongest, pair.sources[0], pair.sources[last] = charge, pair.sources[last], pair.sources[0]
		}
	})
	pair.strength = potential
	return pair
}

// inRounds gives each pair the first round in which neither of its orbitals is taken.
func inRounds(pairs []orbitalPair, orbitals int) (rounds [][]orbitalPair) {
	taken := make([][]bool, orbitals)
	busy := func(orbital, round int) bool { return round < len(taken[orbital]) && taken[orbital][round] }
	for _, pair := range pairs {
		round := 0
		for busy(pair.first, round) || busy(pair.second, round) {
			round++
		}
		for _, orbital := range [...]int{pair.first, pair.second} {
			taken[orbital] = append(taken[orbital], make([]bool, max(round+1-len(taken[orbital]), 0))...)
			taken[orbital][round] = true
		}
		if round == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[round] = append(rounds[round], pair)
	}
	return rounds
}

// inTasks groups the pairs of a round that can share their transforms.
func (x *localExchange) inTasks(round []orbitalPair) (tasks [][]orbitalPair) {
	order := func(a, b orbitalPair) int { return slices.Compare(a.box.Shape[:], b.box.Shape[:]) }
	slices.SortStableFunc(round, func(a, b orbitalPair) int { return cmp.Compare(order(b, a), 0) })
	for len(round) > 0 {
		shape, count := round[0].box.Shape, 1
		for count < min(len(round), pairsPerTransform(len(x.tiles.Shape), shape[0]*shape[1]*shape[2])) && round[count].box.Shape == shape {
			count++
		}
		tasks, round = append(tasks, round[:count]), round[count:]
	}
	return tasks
}

// pairsPerTransform returns how many products are convolved together. Small grids fill the vector
// lanes with them; large ones keep a single complex transform in cache.
func pairsPerTransform(dimensions, points int) int {
	if dimensions == 1 || points <= 4096 {
		return 16
	}
	return 2
}
