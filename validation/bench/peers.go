package main

import (
	"fmt"
	"math"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/validation/internal/cases"
)

// race sets gcalb against a peer on one case, whole process against whole process.
type race struct {
	name string
	// cutoff, in rydberg, selects Quantum ESPRESSO. Without it the peer is solve.py.
	cutoff int
	// planewave and gcalb are the speed-ups to reach, gibibytes the memory to stay under, and
	// totalLimit a tighter limit than the case's on the total energy. Zero is none.
	planewave, gcalb, gibibytes, totalLimit float64
}

func (r race) run(b *bench) error { return r.with(b, planewave, gcalb) }

func (r race) only(method string) func(*bench) error {
	return func(b *bench) error { return r.with(b, method) }
}

func (r race) with(b *bench, methods ...string) error {
	c, err := cases.Load(b.root, r.name)
	if err != nil {
		return err
	}
	if r.totalLimit > 0 {
		c.Limits["total"] = r.totalLimit
	}
	var other run
	if b.peers {
		if other, err = r.runPeer(b, c); err != nil {
			return err
		}
		b.note("the peer's errors: %s", other.errors)
		other.wrong = false // a peer that falls short of our accuracy has had the easier job
	}
	for _, method := range methods {
		runs, err := b.solve(job{of: c, method: method})
		if err != nil {
			return err
		}
		ours, goal := runs[0], map[string]float64{planewave: r.planewave, gcalb: r.gcalb}[method]
		if b.peers {
			b.show(speedUp(method, ours, other, atLeast(goal)))
		} else {
			b.show(line{what: method, ours: duration(ours.seconds), wrong: ours.wrong})
		}
		b.note("errors: %s", ours.errors)
		if r.gibibytes > 0 {
			b.show(memory(method, ours, r.gibibytes))
		}
	}
	return nil
}

func (r race) runPeer(b *bench, c *cases.Case) (run, error) {
	if r.cutoff == 0 {
		other, err := b.timePeer("solve.py", c.Deck)
		return other.against(c), err
	}
	deck, err := inputs.Load(c.Deck)
	if err != nil {
		return run{}, err
	}
	other, err := b.timePeer("espresso.py", c.Deck, "--ecut", fmt.Sprint(r.cutoff), "--ranks", fmt.Sprint(b.threads))
	if model := deck.Problem.Model; !model.HasAtoms() {
		// Quantum ESPRESSO counts nuclei as points, without a Gaussian's self-energy Z²/(2√π σ),
		// and its levels have another origin.
		for _, ion := range model.Ions {
			other.result.Energy.Total += ion.Charge * ion.Charge / (2 * math.SqrtPi * ion.Sigma)
		}
	}
	energies := *c
	energies.Limits = map[string]float64{"total": c.Limits["total"], "exchange": c.Limits["exchange"]}
	return other.against(&energies), err
}
