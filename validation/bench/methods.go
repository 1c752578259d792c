package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/validation/internal/cases"
)

// perAxis writes an override that gives a key one value on every axis.
func perAxis(key string, value, axes int) string {
	return key + "=[" + strings.Join(slices.Repeat([]string{fmt.Sprint(value)}, axes), ",") + "]"
}

// coarsestGrid returns, as an override, the least cell.grid of fast FFT lengths on which the
// planewave method is within the limits of the case.
func (b *bench) coarsestGrid(c *cases.Case) (string, error) {
	const fewestPoints = 12
	deck, err := inputs.Load(c.Deck)
	if err != nil {
		return "", err
	}
	grid := deck.Problem.Model.Grid
	for points := fewestPoints; points <= grid[0]; points = fft.GoodSize(points + 1) {
		override := perAxis("cell.grid", points, len(grid))
		command, err := b.command(job{of: c, method: planewave, overrides: []string{override}})
		if err != nil {
			return "", err
		}
		trial, err := b.once(command)
		if err != nil || !trial.against(c).wrong {
			return override, err
		}
	}
	return "", fmt.Errorf("planewaves reach the limits of %s on no grid", c.Name)
}

// compareMethods shows GC-ALB on the deck's grid against planewaves on that grid and on a coarse
// one, and then both methods on the coarse one.
func (b *bench) compareMethods(name string, c *cases.Case, coarseGrid string, goal target, overrides ...string) error {
	coarse := append(slices.Clone(overrides), coarseGrid)
	runs, err := b.solve(
		job{of: c, method: gcalb, overrides: overrides}, job{of: c, method: planewave, overrides: overrides},
		job{of: c, method: planewave, overrides: coarse}, job{of: c, method: gcalb, overrides: coarse})
	if err != nil {
		return err
	}
	show := func(what string, ours, other run, goal target) {
		b.show(speedUp(what, ours, other, goal))
		b.note("errors: GC-ALB %s; planewave %s", ours.errors, other.errors)
	}
	show(name+", both on the deck's grid", runs[0], runs[1], goal)
	show("    planewave on "+coarseGrid, runs[0], runs[2], target{})
	runs[3].wrong = false // the grid was chosen for planewaves: the note gives GC-ALB's error on it
	show("    both on that grid", runs[3], runs[2], target{})
	return nil
}

func methods(b *bench) error {
	for _, contest := range []struct {
		name string
		goal target
	}{{"wells2d", target{}}, {"wells3d", target{}}, {"wells2d-x3", atLeast(3)}} {
		c, err := cases.Load(b.root, contest.name)
		if err != nil {
			return err
		}
		coarseGrid, err := b.coarsestGrid(c)
		if err != nil {
			return err
		}
		if err := b.compareMethods(c.Name, c, coarseGrid, contest.goal); err != nil {
			return err
		}
	}
	return nil
}

// crossover grows the system at a fixed accuracy. Not every size has a case, so errors are
// measured against planewaves on a grid that holds the unit cell's levels to 1e-10.
func crossover(b *bench) error {
	const largestRepeat, referencePoints = 4, 48
	c, err := cases.Load(b.root, "wells2d-x2")
	if err != nil {
		return err
	}
	coarseGrid, err := b.coarsestGrid(c)
	if err != nil {
		return err
	}
	for repeat := 1; repeat <= largestRepeat; repeat++ {
		size := perAxis("cell.repeat", repeat, 2)
		tight := []string{size, perAxis("cell.grid", referencePoints, 2), "projector.accuracy=1e-10"}
		command, err := b.command(job{of: c, method: planewave, overrides: tight})
		if err != nil {
			return err
		}
		reference, err := b.once(command)
		if err != nil {
			return err
		}
		c.Expected = reference.result
		name := fmt.Sprint(len(c.Expected.Eigenvalues), " states")
		if err := b.compareMethods(name, c, coarseGrid, target{}, size); err != nil {
			return err
		}
	}
	return nil
}
