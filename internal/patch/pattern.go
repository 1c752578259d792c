package patch

import (
	"slices"
	"sync"
)

// Pattern says which functions live on each part. It never changes.
type Pattern struct {
	// Members holds the functions of each part, ascending, and Homes the places of each function, by ascending part.
	Members [][]int32
	Homes   [][]Home
	// Entries counts the homes of all functions.
	Entries int

	// Pairs returns the pairs of functions that share a part.
	Pairs func() *Pairs
	// Colours returns classes of functions, of which no two in a class share a part.
	Colours func() [][]int32

	// partners holds the last few answers of PairsWith.
	partners []*Pairs
}

// Home is a function's row in the matrix of a part.
type Home struct{ Part, Row int32 }

// NewPattern returns the pattern in which function i lives on supports[i], which it sorts and rids of repeats.
func NewPattern(parts int, supports [][]int32) *Pattern {
	p := &Pattern{Members: make([][]int32, parts), Homes: make([][]Home, len(supports))}
	for i, support := range supports {
		slices.Sort(support)
		support = slices.Compact(support)
		p.Homes[i] = make([]Home, len(support))
		for k, part := range support {
			p.Homes[i][k] = Home{part, int32(len(p.Members[part]))}
			p.Members[part] = append(p.Members[part], int32(i))
		}
		p.Entries += len(support)
	}
	p.Pairs = sync.OnceValue(func() *Pairs { return NewPairs(p, p) })
	p.Colours = sync.OnceValue(p.colour)
	return p
}

// PairsWith is NewPairs for a pattern that is met again and again. It is not for concurrent use.
func (p *Pattern) PairsWith(right *Pattern) *Pairs {
	const remembered = 2
	if right == p {
		return p.Pairs()
	}
	if i := slices.IndexFunc(p.partners, func(pairs *Pairs) bool { return pairs.Right == right }); i >= 0 {
		pairs := p.partners[i]
		p.partners = append(slices.Delete(p.partners, i, i+1), pairs)
		return pairs
	}
	p.partners = append(slices.Delete(p.partners, 0, max(len(p.partners)+1-remembered, 0)), NewPairs(p, right))
	return p.partners[len(p.partners)-1]
}

// Count returns the number of functions.
func (p *Pattern) Count() int { return len(p.Homes) }

// Support returns the parts that a function lives on.
func (p *Pattern) Support(function int) []int32 {
	parts := make([]int32, len(p.Homes[function]))
	for k, home := range p.Homes[function] {
		parts[k] = home.Part
	}
	return parts
}

// Row returns a function's row on a part, or -1 if it does not live there.
func (p *Pattern) Row(part, function int) int {
	if row, found := slices.BinarySearch(p.Members[part], int32(function)); found {
		return row
	}
	return -1
}

// Widened returns the pattern in which each function also lives on the neighbours of its parts.
func (p *Pattern) Widened(t *Tiles) *Pattern {
	supports := make([][]int32, p.Count())
	for i := range supports {
		supports[i] = t.WithNeighbours(p.Support(i))
	}
	return NewPattern(len(p.Members), supports)
}

// WithNeighbours returns the given tiles and those across their faces, ascending.
func (t *Tiles) WithNeighbours(tiles []int32) []int32 {
	for _, tile := range tiles {
		for _, next := range t.neighbours[tile] {
			tiles = append(tiles, int32(next))
		}
	}
	slices.Sort(tiles)
	return slices.Clip(slices.Compact(tiles))
}

// colour gives each function the first class that none of its parts has met.
func (p *Pattern) colour() (classes [][]int32) {
	met := make([][]int32, len(p.Members))
	var takenBy []int // the last function that found each class taken, plus one
	for i, homes := range p.Homes {
		for _, home := range homes {
			for _, class := range met[home.Part] {
				takenBy[class] = i + 1
			}
		}
		class := slices.IndexFunc(takenBy, func(function int) bool { return function != i+1 })
		if class < 0 {
			class, classes, takenBy = len(classes), append(classes, nil), append(takenBy, 0)
		}
		classes[class] = append(classes[class], int32(i))
		for _, home := range homes {
			met[home.Part] = append(met[home.Part], int32(class))
		}
	}
	return classes
}

// EachCommon visits the functions that two ascending lists share, with their place in each.
func EachCommon(a, b []int32, visit func(inA, inB int)) {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			visit(i, j)
			i, j = i+1, j+1
		}
	}
}
