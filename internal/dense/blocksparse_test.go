package dense

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRecurMatchesTheDenseProduct(t *testing.T) {
	offsets := []int{0, 20, 26, 27, 27, 40, 42, 45, 49, 54, 113}
	order := offsets[len(offsets)-1]
	eachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for width := range PanelWidth + 1 {
			sparse, full := NewBlockSparse(offsets), New(order, order)
			for range 30 {
				row, col := rng.IntN(len(offsets)-1), rng.IntN(len(offsets)-1)
				block := sparse.Block(row, col)
				block.CopyFrom(random(rng, block.Rows, block.Cols))
				full.View(offsets[row], offsets[row+1], offsets[col], offsets[col+1]).CopyFrom(block)
			}
			current, _ := fenced(t, random(rng, order, width))
			previous, image := random(rng, order, width), naiveProduct(full, current)
			want := func(gamma float64) Matrix {
				return build(order, width, func(i, j int) float64 {
					return 2*image.At(i, j) - 0.3*current.At(i, j) + gamma*previous.At(i, j)
				})
			}
			next, checkFence := fenced(t, build(order, width, func(int, int) float64 { return math.NaN() }))
			sparse.Recur(next, current, next, 2, -0.3, 0)
			checkClose(t, "first step", next, want(0), 1e-13)
			sparse.Recur(next, current, previous, 2, -0.3, 0.5)
			checkClose(t, "three panels", next, want(0.5), 1e-13)
			next.CopyFrom(previous)
			sparse.Recur(next, current, next, 2, -0.3, -1)
			checkClose(t, "in place", next, want(-1), 1e-13)
			checkFence()
		}
	})
}
