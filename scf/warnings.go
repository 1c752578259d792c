package scf

import (
	"fmt"
	"math"

	"github.com/gcalb/gcalb/projector"
)

// degenerateGap is the gap, relative to the levels, below which two levels count as one.
const degenerateGap = 1e-6

func (c *calculation) warn(format string, args ...any) {
	c.result.Warnings = append(c.result.Warnings, fmt.Sprintf(format, args...))
}

// checkFermiLevel warns when the gap above the last state leaves the choice of states open.
func (c *calculation) checkFermiLevel(gap float64) {
	levels := c.channels[0].spectrum.Values[:c.Model.States]
	limit := degenerateGap * max(math.Abs(levels[0]), math.Abs(levels[len(levels)-1]), levels[len(levels)-1]-levels[0])
	if history := c.result.History(); !c.result.Converged && len(history) > 0 && history[len(history)-1].flipping() {
		// An SCF that flips between two states of one level splits it by its own error.
		limit = max(limit, (c.channels[0].spectrum.Values[len(c.channels[0].spectrum.Values)-1]-levels[0])/5)
	}
	remedy := "change model.states"
	if c.Model.Interacting {
		remedy = "set model.temperature or " + remedy
	}
	switch {
	case gap < -limit:
		c.warn("an empty level lies %.2g hartree below an occupied one, so this is not the ground state; %s", -gap, remedy)
	case gap <= limit:
		c.warn("the Fermi level is degenerate (gap %.1e), so the projector is not unique; %s", gap, remedy)
	}
}

// assess records the error estimate, and warns of a basis or a grid that is too poor for the accuracy.
func (c *calculation) assess() {
	accuracy := c.Projector.Accuracy
	found := c.channels[0].spectrum.Assess(len(c.result.Eigenvalues))

	// A Gaussian that falls between the grid points leaves no trace in the states, so its width is
	// checked as well. Levels err by about a tenth of its squared amplitude at the highest wave.
	edge := c.Model.Cell().WaveHeld(c.Model.Grid) * c.Model.NarrowestWidth()
	missed := math.Exp(-edge*edge) / 10
	unresolved := missed > accuracy || found.Grid > 10*max(accuracy, found.Basis)
	if unresolved {
		c.warn("the grid %v does not resolve the potential to the accuracy %.0e (eigenvalues may be off by %.0e); refine cell.grid",
			c.Model.Grid, accuracy, max(missed, found.Grid/10))
	}
	if c.Projector.Method == projector.Planewave || c.options.NewProjector != nil {
		return
	}
	c.result.ErrorEstimate = &found.Basis
	if !(found.Basis <= accuracy) {
		remedy := "raise projector.basis_per_element, projector.elements or projector.lgl_points"
		if unresolved {
			remedy = "refine cell.grid, or " + remedy
		}
		c.warn("the basis is too poor for the accuracy %.0e: the estimated eigenvalue error is %.1e; %s", accuracy, found.Basis, remedy)
	}
}
