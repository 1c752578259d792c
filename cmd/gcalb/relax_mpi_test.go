//go:build mpi && unix

package main

import (
	"math"
	"testing"
)

func (c cluster) testMoves(t *testing.T) {
	args := []string{"relax", bondDeck, "--json", "--max-force=1e-6"}
	var alone, together struct {
		Positions [][]float64
		Rows      []struct{ Energy float64 }
	}
	newProcess(t, c.plain, args...).expect(statusDone).decode(&alone)
	resumed := append(args, "--out", t.TempDir(), "--figures=none", "--resume")
	c.on(t, 2, append(resumed, "--max-moves=1")...).expect(statusNotConverged)
	c.on(t, 2, resumed...).expect(statusDone).decode(&together)
	if got, want := together.Positions[0][0], alone.Positions[0][0]; !(math.Abs(got-want) < 1e-5) {
		t.Errorf("two ranks end at %v, and one process at %v", got, want)
	}

	server, driver := startDriver(t, func(name string) *process { return c.on(t, 2, "driver", bondDeck, "--unix", name) })
	if energy, _ := server.calculate(9, 11); !(math.Abs(energy-alone.Rows[0].Energy) < 1e-8) {
		t.Errorf("two ranks serve %v, want %v", energy, alone.Rows[0].Energy)
	}
	server.send("NONSENSE")
	driver.expect(statusFailure).saysOnce("NONSENSE")
}
