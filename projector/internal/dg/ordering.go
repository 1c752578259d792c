package dg

import (
	"math"
	"slices"
)

// front is a set of elements that are eliminated together.
type front struct {
	own []int
	// border holds the later elements that own couples to once the children are eliminated, in order.
	border   []int
	children []int
}

// dissection orders the elements by nested dissection, with level sets of a breadth-first search
// as separators (George and Liu, 1978). On a lattice with face neighbours only those run
// diagonally, and fill in half as much as planes do.
type dissection struct {
	neighbours [][]int
	fronts     []front
	// rank numbers the elements in elimination order; it is 0 while one is in no separator.
	rank []int
	// seen marks the elements that the present search has reached.
	seen   []int
	search int
}

// eliminationOrder returns the fronts, children first. The last is the root.
func (m *Mesh) eliminationOrder() []front {
	d := dissection{neighbours: make([][]int, m.Count), rank: make([]int, m.Count), seen: make([]int, m.Count)}
	for e := range m.Count {
		for a := range m.axes {
			next := m.next(e, a)
			d.neighbours[e], d.neighbours[next] = append(d.neighbours[e], next), append(d.neighbours[next], e)
		}
	}
	d.split(0, m.Count)
	return d.fronts
}

// split orders the connected region around an element so that its ranks end at last, and returns
// its size.
func (d *dissection) split(element, last int) int {
	levels := d.levels(element)
	region := slices.Concat(levels...)
	f := front{own: d.separator(levels, region)}
	next := last - len(f.own)
	for i, e := range f.own {
		d.rank[e] = next + i + 1
	}
	for _, e := range region {
		for _, other := range d.neighbours[e] {
			if d.rank[other] > last {
				f.border = append(f.border, other)
			}
		}
	}
	slices.SortFunc(f.border, func(e, g int) int { return d.rank[e] - d.rank[g] })
	f.border = slices.Compact(f.border)
	for _, e := range region {
		if d.rank[e] == 0 {
			next -= d.split(e, next)
			f.children = append(f.children, len(d.fronts)-1)
		}
	}
	d.fronts = append(d.fronts, f)
	return len(region)
}

// separator returns the level set that is smallest for the two parts it leaves, from searches that
// start at a few places. A region too small to have one is its own.
func (d *dissection) separator(levels [][]int, region []int) []int {
	best, least := region, math.Inf(1)
	levels = d.levels(levels[len(levels)-1][0])
	for third := range 4 {
		sets, before := d.levels(levels[third*(len(levels)-1)/3][0]), 0
		for i := 1; i < len(sets)-1; i++ {
			before += len(sets[i-1])
			if cost := float64(len(sets[i])) / float64(before*(len(region)-before-len(sets[i]))); cost < least {
				best, least = sets[i], cost
			}
		}
	}
	return best
}

// levels returns the unranked elements at each distance from start.
func (d *dissection) levels(start int) (levels [][]int) {
	d.search++
	d.seen[start] = d.search
	for level := []int{start}; len(level) > 0; {
		levels, level = append(levels, level), nil
		for _, e := range levels[len(levels)-1] {
			for _, other := range d.neighbours[e] {
				if d.rank[other] == 0 && d.seen[other] != d.search {
					d.seen[other], level = d.search, append(level, other)
				}
			}
		}
	}
	return levels
}
