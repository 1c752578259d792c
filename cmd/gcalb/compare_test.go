package main

import (
	"testing"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

func TestLocalOrbitalsAreMadeDenseOnlyIfTheyFit(t *testing.T) {
	deck, err := inputs.Load("testdata/decks/chain.toml", "cell.repeat=[64]", "projector.solver=local")
	must(t, err)
	resolved, err := scf.Resolve(deck.Problem)
	must(t, err)
	solving, orbitals := needOf(resolved).bytes, orbitalBytes(resolved)
	if denseOrbitalsFit(resolved, budget{bytes: solving + orbitals}) {
		t.Error("both methods' orbitals fit in the room of one")
	}
	if !denseOrbitalsFit(resolved, budget{bytes: solving + 10*orbitals}) {
		t.Error("they do not fit in the room of ten")
	}
}
