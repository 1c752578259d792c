package parallel

import (
	"sync/atomic"
	"testing"
)

func TestNestedLoopsVisitEveryIndexOnce(t *testing.T) {
	for _, n := range []int{1, 2, 5} {
		previous := SetThreads(n)
		var visits [13][101]atomic.Int32
		For(len(visits), func(i int) {
			Chunks(len(visits[i]), 7, func(from, to int) {
				For(to-from, func(j int) { visits[i][from+j].Add(1) })
			})
		})
		SetThreads(previous)
		for i := range visits {
			for j := range visits[i] {
				if got := visits[i][j].Load(); got != 1 {
					t.Fatalf("%d threads: index (%d, %d) visited %d times", n, i, j, got)
				}
			}
		}
	}
}
