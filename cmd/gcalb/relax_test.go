package main

import (
	"testing"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
)

// A resumed relaxation repeats its last geometry on all ranks, of which only rank 0 has the earlier moves.
func TestARankWithoutMovesTakesARepeat(t *testing.T) {
	r := relaxation{path: relax.Path{Fixed: make([][3]bool, 1)}}
	r.add(relax.Move{Converged: true, Positions: [][]float64{{2}}, Forces: [][]float64{{-0.5}}}, true)
	if len(r.path.Moves) != 1 || r.path.Last().MaxForce != 0.5 {
		t.Errorf("got %+v, want the one move", r.path.Moves)
	}
}
