package dg

import "slices"

// front is a set of elements that are eliminated together.
type front struct {
	own []int
	// border holds the later elements that own couples to once the earlier fronts are eliminated.
	border []int
	// children holds the earlier fronts whose borders begin here.
	children []int
}

// eliminationOrder orders the elements by multiple minimum degree (Liu, 1985): each round takes
// elements with the fewest neighbours, no two adjacent. On a lattice with face neighbours only,
// this fills in less than cutting by planes does. The last front is the root.
func (m *Mesh) eliminationOrder() []front {
	neighbours := make([][]int, m.Count) // sorted, and each includes the element itself
	for e := range neighbours {
		for a := range m.axes {
			next := m.next(e, a)
			neighbours[e], neighbours[next] = append(neighbours[e], e, next), append(neighbours[next], e)
		}
	}
	left := make([]int, m.Count)
	for e := range neighbours {
		neighbours[e], left[e] = union(neighbours[e], nil), e
	}
	var fronts []front
	frontOf, touched := slices.Repeat([]int{-1}, m.Count), make([]int, m.Count)
	for round := 1; len(left) > 0; round++ {
		least := len(neighbours[slices.MinFunc(left, func(e, f int) int { return len(neighbours[e]) - len(neighbours[f]) })])
		for _, pivot := range left {
			clique := neighbours[pivot]
			if touched[pivot] == round || len(clique) > least {
				continue
			}
			// An element with no neighbour outside the clique goes with the pivot at no cost.
			var f front
			for _, e := range clique {
				if neighbours[e], touched[e] = union(neighbours[e], clique), round; len(neighbours[e]) == len(clique) {
					f.own, frontOf[e] = append(f.own, e), len(fronts)
				} else {
					f.border = append(f.border, e)
				}
			}
			for _, e := range f.border {
				neighbours[e] = slices.DeleteFunc(neighbours[e], func(e int) bool { return frontOf[e] >= 0 })
			}
			fronts = append(fronts, f)
		}
		left = slices.DeleteFunc(left, func(e int) bool { return frontOf[e] >= 0 })
	}
	for i, f := range fronts[:len(fronts)-1] {
		slices.SortStableFunc(f.border, func(e, g int) int { return frontOf[e] - frontOf[g] })
		parent := &fronts[frontOf[f.border[0]]]
		parent.children = append(parent.children, i)
	}
	return fronts
}

func union(a, b []int) []int {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}
