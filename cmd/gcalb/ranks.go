package main

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/machine"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/isa"
	"github.com/gcalb/gcalb/internal/parallel"
)

// matchArithmetic makes all ranks round alike, or refuses. Each repeats the work that is not shared
// and branches on its outcome, so a difference in the last bit could part them. All must call it.
func (s *session) matchArithmetic() error {
	if s.world.Size() == 1 {
		return nil
	}
	levels := comm.Gather(s.world, float64(isa.Active))
	for _, level := range levels {
		isa.Active = isa.Common(isa.Active, isa.Level(level))
	}
	if slices.Max(levels) > slices.Min(levels) {
		s.notify("The ranks' processors differ: all use the %s kernels.", isa.Active)
	}
	fingerprints := comm.Gather(s.world, float64(isa.Fingerprint()))
	for rank, fingerprint := range fingerprints {
		if fingerprint != fingerprints[0] {
			return refused(fmt.Errorf("ranks 0 and %d round differently, and would not stay in step; "+
				"start the same binary on all, with GODEBUG=cpu.avx=off on x86-64", rank))
		}
	}
	return nil
}

// setThreads gives all ranks the threads of the one that has fewest, which sets their pace anyway.
// They then cut their work, and estimate their memory, alike. All must call it.
func (s *session) setThreads() {
	threads := machine.Threads(s.world.SumOverNode)
	if s.flags.threads != 0 {
		threads = s.flags.threads
	}
	threads = int(slices.Min(comm.Gather(s.world, float64(threads))))
	if threads != runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(threads)
	}
	parallel.SetThreads(threads)
}
