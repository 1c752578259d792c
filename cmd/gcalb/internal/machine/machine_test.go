package machine

import (
	"runtime"
	"testing"
)

func TestRanksShareTheCores(t *testing.T) {
	for _, c := range []struct {
		name string
		// Rank r has the cores from first[r] on.
		first      []int
		open, want int
	}{
		{"unbound", []int{0, 0, 0, 0}, 64, 16},
		{"unbound in a small cpuset", []int{40, 40, 40}, 6, 2},
		{"two ranks bound to each socket", []int{0, 0, 32, 32}, 32, 16},
		{"each bound to cores of its own", []int{0, 8, 16, 24}, 8, 8},
		{"more ranks than cores", []int{0, 0, 0}, 2, 1},
	} {
		var own []int
		for core := range c.open {
			own = append(own, c.first[0]+core)
		}
		addOthers := func(users []float64) {
			for _, first := range c.first[1:] {
				for core := range c.open {
					users[first+core]++
				}
			}
		}
		if got := share(own, addOthers); got != c.want {
			t.Errorf("%s: %d threads, want %d", c.name, got, c.want)
		}
	}
	if got := Threads(func([]float64) {}); got != min(runtime.GOMAXPROCS(0), runtime.NumCPU()) {
		t.Errorf("a lone process gets %d threads of %d", got, runtime.GOMAXPROCS(0))
	}
}

func TestMemoryHoldsThisProcess(t *testing.T) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if bytes, owner := Memory(); bytes < float64(stats.HeapInuse) || bytes > 1<<50 {
		t.Errorf("%s has %g bytes", owner, bytes)
	}
}
