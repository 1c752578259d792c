package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/gcalb/gcalb/validation/internal/cases"
)

const (
	// errorPerAtom, in hartree, is what each side must reach against its own converged total.
	errorPerAtom = 1e-5
	// Cutoffs rise from the lowest by a tenth at a time. The highest is that of the cases' values in
	// rydberg for Quantum ESPRESSO, and in hartree that of gcalb's converged grid.
	lowestCutoff, highestCutoff, cutoffStep = 10.0, 120.0, 1.1
)

// convergedRace sets gcalb against Quantum ESPRESSO, each at the lowest cutoff that converges the
// case's total. Each is measured against its own limit, as versions of a functional differ.
type convergedRace struct {
	name string
	// mesh, if set, replaces the case's k-points on each axis once the cutoffs are found.
	mesh int
	// planewave and gcalb are the speed-ups to reach. Zero is none.
	planewave, gcalb float64
}

func (r convergedRace) run(b *bench) error {
	c, err := cases.Load(b.root, r.name)
	if err != nil {
		return err
	}
	limit := errorPerAtom * float64(len(c.Expected.Forces))
	// want is the independent total of what is timed. On another mesh only the peer can give it.
	want := &cases.Case{Limits: map[string]float64{"total": c.Limits["total"]}, Expected: c.Expected}
	var other run
	if b.peers {
		other, err = r.timeEspresso(b, c, limit)
		if err != nil {
			return err
		}
	}
	if r.mesh > 0 {
		want.Expected = other.result
	}
	fine, err := b.atCutoff(c, planewave, highestCutoff)
	if err != nil {
		return err
	}
	for _, method := range []string{planewave, gcalb} {
		cutoff, err := lowestWithin(limit, fine.result.Energy.Total, func(cutoff float64) (run, error) { return b.atCutoff(c, method, cutoff) })
		if err != nil {
			return fmt.Errorf("%s: %w", method, err)
		}
		overrides := cutoffOverrides(cutoff)
		if r.mesh > 0 {
			overrides = append(overrides, perAxis("cell.kpoints", r.mesh, 3))
		}
		runs, err := b.solve(job{of: c, method: method, overrides: overrides})
		if err != nil {
			return err
		}
		ours := runs[0].against(want)
		if b.peers {
			b.show(speedUp(method, ours, other, atLeast(map[string]float64{planewave: r.planewave, gcalb: r.gcalb}[method])))
			b.note("errors: %s", ours.errors)
		} else {
			b.show(line{what: method, ours: duration(ours.seconds), wrong: ours.wrong && r.mesh == 0})
		}
		b.note("cell.cutoff = %g hartree", cutoff)
	}
	return nil
}

func (r convergedRace) timeEspresso(b *bench, c *cases.Case, limit float64) (run, error) {
	arguments := func(cutoff float64) []string {
		return []string{c.Deck, "--ecut", fmt.Sprint(cutoff), "--ranks", strconv.Itoa(b.threads)}
	}
	cutoff, err := lowestWithin(limit, c.Expected.Energy.Total, func(cutoff float64) (run, error) {
		return b.once(b.peer("espresso.py", arguments(cutoff)...))
	})
	if err != nil {
		return run{}, fmt.Errorf("the peer: %w", err)
	}
	b.note("Quantum ESPRESSO at %g Ry", cutoff)
	timed := arguments(cutoff)
	if r.mesh > 0 {
		mesh := strconv.Itoa(r.mesh)
		timed = append(timed, "--kpoints", mesh, mesh, mesh)
	}
	return b.timePeer("espresso.py", timed...)
}

func cutoffOverrides(cutoff float64) []string {
	return []string{"cell.grid=", fmt.Sprint("cell.cutoff=", cutoff)}
}

func (b *bench) atCutoff(c *cases.Case, method string, cutoff float64) (run, error) {
	command, err := b.command(job{of: c, method: method, overrides: cutoffOverrides(cutoff)})
	if err != nil {
		return run{}, err
	}
	return b.once(command)
}

// lowestWithin returns the lowest cutoff at which a total is within the limit of the converged one.
func lowestWithin(limit, converged float64, solve func(cutoff float64) (run, error)) (float64, error) {
	for cutoff := lowestCutoff; cutoff <= highestCutoff; cutoff = math.Round(cutoff * cutoffStep) {
		trial, err := solve(cutoff)
		if err != nil || math.Abs(trial.result.Energy.Total-converged) <= limit {
			return cutoff, err
		}
	}
	return 0, fmt.Errorf("no cutoff up to %g gives the total to %g hartree", highestCutoff, limit)
}
