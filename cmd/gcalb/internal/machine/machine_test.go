package machine

import (
	"runtime"
	"testing"
)

func TestRanksShareTheCores(t *testing.T) {
	for _, c := range []struct{ open, installed, ranks, want int }{
		{64, 64, 4, 16}, // unbound
		{32, 64, 4, 16}, // two ranks bound to each socket
		{8, 64, 4, 8},   // each bound to cores of its own
		{2, 2, 3, 1},    // more ranks than cores
	} {
		if got := share(c.open, c.installed, c.ranks); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
	if installed := installedCores(); installed < runtime.NumCPU() {
		t.Errorf("%d cores are installed but %d are open", installed, runtime.NumCPU())
	}
}

func TestMemoryHoldsThisProcess(t *testing.T) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if bytes, owner := Memory(); bytes < float64(stats.HeapInuse) || bytes > 1<<50 {
		t.Errorf("%s has %g bytes", owner, bytes)
	}
}
