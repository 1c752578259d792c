package main

import (
	"cmp"
	"fmt"
	"math"
	"sort"
	"strconv"

	"github.com/gcalb/gcalb/validation/internal/cases"
)

const (
	// errorPerAtom, in hartree, is what each side must reach against its own converged total.
	errorPerAtom = 1e-5
	// Cutoffs rise from the lowest by a twentieth at a time. The highest is that of the cases' values in
	// rydberg for Quantum ESPRESSO, and in hartree that of gcalb's converged grid.
	lowestCutoff, highestCutoff, cutoffStep = 10.0, 120.0, 1.05
	// Tolerances fall from the loosest by a digit at a time. Cutoffs are tried with the tightest.
	loosestTolerance, tightestTolerance = 1e-2, 1e-7
)

// convergedRace sets gcalb against Quantum ESPRESSO, each at the lowest cutoff and then the loosest
// tolerance that converge the case's total. Each is measured against its own limit, as versions of a
// functional differ.
type convergedRace struct {
	name string
	// mesh, if set, replaces the case's k-points on each axis once the settings are found.
	mesh int
	// planewave and gcalb are the speed-ups to reach. Zero is none.
	planewave, gcalb float64
}

type setting struct{ cutoff, tolerance float64 }

func (s setting) overrides() []string {
	return []string{"cell.grid=", fmt.Sprint("cell.cutoff=", s.cutoff), fmt.Sprint("scf.tolerance=", s.tolerance)}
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
	fine, err := b.atSetting(c, planewave, setting{highestCutoff, tightestTolerance})
	if err != nil {
		return err
	}
	for _, method := range []string{planewave, gcalb} {
		found, err := coarsestWithin(limit, fine.result.Energy.Total, func(s setting) (run, error) { return b.atSetting(c, method, s) })
		if err != nil {
			return fmt.Errorf("%s: %w", method, err)
		}
		overrides := found.overrides()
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
		b.note("cell.cutoff = %g hartree, scf.tolerance = %.0e", found.cutoff, found.tolerance)
	}
	return nil
}

func (r convergedRace) timeEspresso(b *bench, c *cases.Case, limit float64) (run, error) {
	arguments := func(s setting) []string {
		return []string{c.Deck, "--ecut", fmt.Sprint(s.cutoff), "--tolerance", fmt.Sprint(s.tolerance), "--ranks", strconv.Itoa(b.threads)}
	}
	found, err := coarsestWithin(limit, c.Expected.Energy.Total, func(s setting) (run, error) {
		return b.once(b.peer("espresso.py", arguments(s)...))
	})
	if err != nil {
		return run{}, fmt.Errorf("the peer: %w", err)
	}
	b.note("Quantum ESPRESSO at %g Ry, to %.0e hartree", found.cutoff, found.tolerance)
	timed := arguments(found)
	if r.mesh > 0 {
		mesh := strconv.Itoa(r.mesh)
		timed = append(timed, "--kpoints", mesh, mesh, mesh)
	}
	return b.timePeer("espresso.py", timed...)
}

func (b *bench) atSetting(c *cases.Case, method string, s setting) (run, error) {
	command, err := b.command(job{of: c, method: method, overrides: s.overrides()})
	if err != nil {
		return run{}, err
	}
	return b.once(command)
}

// coarsestWithin returns the lowest cutoff, by bisection, and then the loosest tolerance at which a
// total is within the limit of the converged one.
func coarsestWithin(limit, converged float64, solve func(setting) (run, error)) (_ setting, err error) {
	within := func(s setting) bool {
		var trial run
		if err == nil {
			trial, err = solve(s)
		}
		return math.Abs(trial.result.Energy.Total-converged) <= limit
	}
	var cutoffs []float64
	for cutoff := lowestCutoff; cutoff <= highestCutoff; cutoff = math.Ceil(cutoff * cutoffStep) {
		cutoffs = append(cutoffs, cutoff)
	}
	i := sort.Search(len(cutoffs), func(i int) bool { return within(setting{cutoffs[i], tightestTolerance}) })
	if i == len(cutoffs) {
		return setting{}, cmp.Or(err, fmt.Errorf("no cutoff up to %g gives the total to %g hartree", highestCutoff, limit))
	}
	found := setting{cutoffs[i], loosestTolerance}
	for found.tolerance > 2*tightestTolerance && !within(found) {
		found.tolerance /= 10
	}
	return found, err
}
