//go:build linux && !mpi && !race

package main

import (
	"syscall"
	"testing"
)

// The runs are well above the size of the test process, which Linux counts in a child's peak.
func TestMemoryEstimateIsWithinAFactorOfTwo(t *testing.T) {
	t.Parallel()
	for _, c := range [][]string{
		{"wells2d", "--method=gcalb"},
		{"wells2d", "--method=planewave"},
		{"hf3d", "--method=planewave", "--set=scf.tolerance=1e-3"},
		{"hf3d", "--method=gcalb", "--set=scf.tolerance=1e-4"},
	} {
		args := append([]string{exampleDeck(t, c[0]), "--json", "--threads=2"}, c[1:]...)
		var estimate checkRecord
		gcalb(t, append([]string{"check"}, args...)...).expect(statusDone).decode(&estimate)
		run := gcalb(t, append([]string{"run"}, args...)...).expect(statusDone)
		peak := 1024 * float64(run.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
		if ratio := estimate.Memory.Bytes / peak; ratio < 0.5 || ratio > 2 {
			t.Errorf("%v: estimated %s, and it took %s", c, size(estimate.Memory.Bytes), size(peak))
		}
	}
}
