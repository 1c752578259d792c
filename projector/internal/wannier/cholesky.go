package wannier

import (
	"container/heap"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// A pivot below leastPivot is within the errors of the columns.
	leastPivot = 0.02
	// The pivots fall by at least rankDrop where a projector's rank ends.
	rankDrop = 2.5
)

// factorize runs Cholesky's factorisation of a projector, with the greatest pivot first, on the
// columns of the candidates. It turns the pivots' columns into orthonormal orbitals, and returns
// them in ascending order. Their number is the projector's rank, which should be the expected one.
func factorize(columns patch.Set, candidates []candidate, expected int) []int {
	queue, first := make(pivotQueue, len(candidates)), make([]int, len(columns.Parts)+1)
	remaining := make([]float64, len(candidates))
	for i, c := range candidates {
		remaining[i] = columns.Parts[c.element].At(columns.Row(c.element, i), c.place)
		queue[i] = pivot{i, remaining[i]}
		first[c.element+1]++
	}
	for e := range columns.Parts {
		first[e+1] += first[e]
	}
	heap.Init(&queue)
	var chosen []int
	var sizes []float64
	taken, shares := make([]bool, len(candidates)), make([]float64, len(candidates))
	for len(queue) > 0 && queue[0].size > leastPivot {
		i, c := queue[0].candidate, candidates[queue[0].candidate]
		if queue[0].size > remaining[i] { // it has shrunk since it was queued
			queue[0].size = remaining[i]
			heap.Fix(&queue, 0)
			continue
		}
		heap.Pop(&queue)
		for row, k := range columns.Members[c.element] {
			if taken[k] {
				shares[k] = columns.Parts[c.element].At(row, c.place)
			}
		}
		for _, home := range columns.Homes[i] {
			own := columns.At(home)
			for row, k := range columns.Members[home.Part] {
				if shares[k] != 0 {
					vec.Axpy(-shares[k], columns.Parts[home.Part].Row(row), own)
				}
			}
			vec.Scale(1/math.Sqrt(remaining[i]), own)
		}
		for _, k := range columns.Members[c.element] {
			shares[k] = 0
		}
		taken[i], chosen, sizes = true, append(chosen, i), append(sizes, remaining[i])
		for _, home := range columns.Homes[i] {
			for k := first[home.Part]; k < first[home.Part+1]; k++ {
				value := columns.At(home)[candidates[k].place]
				remaining[k] -= value * value
			}
		}
	}
	if len(chosen) > expected && sizes[expected-1] > rankDrop*sizes[expected] {
		chosen = chosen[:expected]
	}
	slices.Sort(chosen)
	return chosen
}

type pivot struct {
	candidate int
	size      float64
}

// pivotQueue is a heap with the greatest pivot first.
type pivotQueue []pivot

func (q pivotQueue) Len() int           { return len(q) }
func (q pivotQueue) Less(i, j int) bool { return q[i].size > q[j].size }
func (q pivotQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *pivotQueue) Push(x any)        { *q = append(*q, x.(pivot)) }

func (q *pivotQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
