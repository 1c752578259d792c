package main

import (
	"fmt"

	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation/internal/cases"
)

func scaling(b *bench) error {
	var jobs []job
	for _, name := range []string{"wells2d-x3", "wells2d-x6"} {
		c, err := cases.Load(b.root, name)
		if err != nil {
			return err
		}
		jobs = append(jobs, job{of: c, method: gcalb})
	}
	runs, err := b.solve(jobs...)
	if err != nil {
		return err
	}
	small, large := runs[0], runs[1]
	for _, l := range []line{
		growth("growth of the basis time", large.result.Timings.Basis, small.result.Timings.Basis, atMost(6)),
		growth("growth of the DG time", large.result.Timings.DG, small.result.Timings.DG, target{}),
		growth("growth of the whole process", large.seconds, small.seconds, atMost(16)),
		memory("wells2d-x6", large, 4),
	} {
		l.wrong = small.wrong || large.wrong
		b.show(l)
	}
	b.note("errors: x3 %s; x6 %s", small.errors, large.errors)
	return nil
}

func innerSteps(b *bench) error {
	c, err := cases.Load(b.root, "hf1d-long")
	if err != nil {
		return err
	}
	for _, method := range []string{planewave, gcalb} {
		runs, err := b.solve(job{of: c, method: method}, job{of: c, method: method, overrides: []string{"cell.repeat=[1]"}})
		if err != nil {
			return err
		}
		long, short := totalInnerSteps(runs[0].result), totalInnerSteps(runs[1].result)
		b.show(line{method, fmt.Sprint(long), fmt.Sprint(short), float64(long) / float64(short), atMost(2), runs[0].wrong})
	}
	return nil
}

func totalInnerSteps(result scf.Result) int {
	total := result.Start.InnerSteps
	for _, step := range result.SCF {
		total += step.InnerSteps
	}
	return total
}

func twoThreads(b *bench) error {
	for _, name := range []string{"wells3d", "wells2d-x3"} {
		if err := b.doubling(name, job{threads: 2}, job{threads: 1}, atLeast(1.7)); err != nil {
			return err
		}
	}
	return nil
}

func twoRanks(b *bench) error {
	return b.doubling("wells3d", job{threads: 1, ranks: 2}, job{threads: 1, ranks: 1}, atLeast(1.6))
}

// doubling times a case by GC-ALB with two workers and with one.
func (b *bench) doubling(name string, two, one job, goal target) error {
	c, err := cases.Load(b.root, name)
	if err != nil {
		return err
	}
	two.of, two.method, one.of, one.method = c, gcalb, c, gcalb
	runs, err := b.solve(two, one)
	if err != nil {
		return err
	}
	b.show(speedUp(name+", GC-ALB", runs[0], runs[1], goal))
	return nil
}
