package wannier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// A basis function is a candidate if its weight in the samples is candidateWeight of the greatest.
	candidateWeight = 0.02
	// The decay is measured on decayProbes candidates. A column of P may have columnTail of its weight beyond its ball.
	decayProbes, columnTail = 8, 1e-3
	// maxGaps bounds the gaps that are tried.
	maxGaps = 4
)

// Beginning says where the first orbitals are to be looked for.
type Beginning struct {
	States int
	Tiles  *patch.Tiles
	// Levels estimates the lowest level and the highest occupied one. A gap under LeastGap is of no use.
	Levels   eigen.Interval
	LeastGap float64
	Seed     uint64
	// Admit is told the mean number of elements under an orbital, before any is made. Its error ends the search.
	Admit func(support float64) error
}

// Start returns rough local orbitals for the lowest levels of a matrix, by selected columns of the
// density matrix (SCDM; Damle, Lin and Ying, 2015).
//
// It finds the gap, and applies the projector below it to each element's leading basis functions.
// Those columns decay, so many share a vector. A pivoted Cholesky factorisation then picks as many as
// the projector has rank, which also counts the levels exactly.
func Start(ctx context.Context, a *dg.Matrix, b Beginning) (*Orbitals, error) {
	search, err := newGapSearch(ctx, a, b.Levels, b.LeastGap, b.Seed)
	if err != nil {
		return nil, err
	}
	candidates := chooseCandidates(a.Basis(), b.States)
	estimate, unknown := float64(b.States), float64(b.States)
	for range maxGaps {
		g, err := search.next(ctx, estimate, countDeviations*math.Sqrt(2*unknown/gapProbes)+1)
		if err != nil {
			return nil, err
		}
		project := func(x dense.Matrix) dense.Matrix { return search.project(ctx, g, x) }
		ball := measureBall(a.Basis(), b.Tiles, candidates, project)
		if err := cmp.Or(ctx.Err(), b.Admit(float64(len(ball)))); err != nil {
			return nil, err
		}
		units := unitColumns(a.Basis(), b.Tiles, candidates, ball)
		columns := units.Mapped(units.Pattern, units.Domain, project)
		pivots := factorize(columns, candidates, b.States)
		if len(pivots) == b.States {
			o := &Orbitals{Functions: selected(columns, pivots), Excitation: math.Inf(1)}
			o.Functions.Orthonormalize()
			o.compact()
			return o, ctx.Err()
		}
		// The levels below this gap are now known, so only those between it and the right one are uncertain.
		estimate, unknown = g.below+float64(b.States-len(pivots)), math.Abs(float64(b.States-len(pivots)))
		search.exclude(g, len(pivots) < b.States)
	}
	return nil, ErrNoGap
}

// candidate is a basis function, by its element and its place there.
type candidate struct{ element, place int }

// chooseCandidates takes the functions that weigh most in the occupied space, and at least twice as many as states.
func chooseCandidates(basis *dg.Basis, states int) (candidates []candidate) {
	strengths := basis.Strengths()
	all := slices.Sorted(slices.Values(slices.Concat(strengths...)))
	least := min(math.Sqrt(candidateWeight)*all[len(all)-1], all[max(len(all)-2*states, 0)])
	for e, own := range strengths {
		for place, strength := range own {
			if strength >= least {
				candidates = append(candidates, candidate{e, place})
			}
		}
	}
	return candidates
}

// measureBall returns the offsets, in elements, within which the columns of a few candidates lie.
func measureBall(basis *dg.Basis, tiles *patch.Tiles, candidates []candidate, project func(dense.Matrix) dense.Matrix) (ball [][]int) {
	domain, probes := basis.Domain(), dense.New(min(decayProbes, len(candidates)), basis.Size())
	probed := func(row int) candidate { return candidates[(2*row+1)*len(candidates)/(2*probes.Rows)] }
	for row := range probes.Rows {
		unit := make([]float64, basis.Sizes[probed(row).element])
		unit[probed(row).place] = 1
		domain.Add(probes.Row(row), probed(row).element, unit)
	}
	probes = project(probes)
	// Each element stands for its offset from element 0.
	distances, weights, order := make([]float64, basis.Count), make([]float64, basis.Count), make([]int, basis.Count)
	for e := range order {
		order[e] = e
		for axis, count := range tiles.Counts {
			distances[e] += math.Pow(float64(tiles.Offset(axis, e, 0))*basis.Grid.Lengths[axis]/float64(count), 2)
		}
		for row := range probes.Rows {
			at := tiles.Moved(probed(row).element, tiles.Place(e))
			values := make([]float64, basis.Sizes[at])
			domain.Read(values, at, probes.Row(row))
			weights[e] += vec.Dot(values, values)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	total := vec.Dot(probes.Data, probes.Data)
	for k, outside := 0, total; k < len(order) && (k == 0 || outside > columnTail*total || distances[order[k]] == distances[order[k-1]]); k++ {
		ball, outside = append(ball, tiles.Place(order[k])), outside-weights[order[k]]
	}
	return ball
}

// unitColumns returns the candidates, each with room on the ball around its element.
func unitColumns(basis *dg.Basis, tiles *patch.Tiles, candidates []candidate, ball [][]int) patch.Set {
	supports := make([][]int32, len(candidates))
	for i, c := range candidates {
		for _, offset := range ball {
			supports[i] = append(supports[i], int32(tiles.Moved(c.element, offset)))
		}
	}
	units := patch.NewSet(patch.NewPattern(basis.Count, supports), basis.Domain())
	for i, c := range candidates {
		units.Parts[c.element].Set(units.Row(c.element, i), c.place, 1)
	}
	return units
}

// selected returns some functions of a set.
func selected(s patch.Set, functions []int) patch.Set {
	supports := make([][]int32, len(functions))
	for k, i := range functions {
		supports[k] = s.Support(i)
	}
	chosen := patch.NewSet(patch.NewPattern(len(s.Parts), supports), s.Domain)
	for k, i := range functions {
		for place, home := range s.Homes[i] {
			copy(chosen.At(chosen.Homes[k][place]), s.At(home))
		}
	}
	return chosen
}
