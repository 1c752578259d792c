package scf

import (
	"cmp"
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

// outermostExcess is how far the energy in the states' outermost planewaves exceeds that of the
// waves beyond the grid.
const outermostExcess = 10

// Planewaves alias an atom's potential and DG does not. The basis's estimate sees that difference,
// which no basis closes, as up to aliasedExcess times the grid's own error. The warning allows for it,
// but never beyond mostAliasedExcess times the accuracy.
const aliasedExcess, mostAliasedExcess = 100, 10

// chooseGrid returns the grid for an accuracy, which is zero if the problem gives none.
func chooseGrid(m hamiltonian.Model, accuracy float64) []int {
	if m.HasAtoms() {
		return m.ChooseGrid(cmp.Or(accuracy, projector.AtomAccuracy))
	}
	return m.ChooseGrid(cmp.Or(accuracy, projector.DefaultAccuracy))
}

// assess records the error estimate, and warns of a basis or a grid that is too poor for the accuracy.
func (c *calculation) assess() {
	accuracy := c.Projector.Accuracy
	var found projector.Assessment
	levels := 0.0
	for _, own := range c.channels {
		size, part := own.Weight*max(floats.Norm(own.levels()[:own.judged()], 1), math.SmallestNonzeroFloat64), own.spectrum.Assess(own.judged())
		levels += size
		found.Basis += (part.Basis - found.Basis) * (size / levels)
		found.Grid += (part.Grid - found.Grid) * (size / levels)
	}
	found.Basis += c.exchangeCut / levels
	c.checkEdge()
	missed, atomError := c.Model.GridError()
	resolved := c.checkResolution(found, missed, atomError, levels)
	if !c.usesBasis() {
		return
	}
	c.result.ErrorEstimate = &found.Basis
	c.checkOptimalSize()
	limit := accuracy
	if c.Model.HasAtoms() {
		limit = max(accuracy, min(aliasedExcess*missed, mostAliasedExcess*accuracy))
	}
	if !(found.Basis <= limit) {
		remedy := "raise projector.basis_per_element, projector.elements or projector.lgl_points"
		if !resolved {
			remedy = "refine cell.grid, or " + remedy
		}
		c.warn("the basis is too poor for the accuracy %.0e: the estimated eigenvalue error is %.1e; %s", accuracy, found.Basis, remedy)
	}
}

// checkResolution reports whether the grid meets the accuracy, and warns if not. It asks the model as
// well as the states, in which a Gaussian that falls between the grid points leaves no trace.
func (c *calculation) checkResolution(found projector.Assessment, missed, atomError, levels float64) bool {
	m, accuracy := c.Model, c.Projector.Accuracy
	resolved := missed <= accuracy
	// The atoms' tails are known better from the model than from the outermost planewaves.
	if !m.HasAtoms() || m.Potential != nil || m.Field != nil {
		resolved = resolved && !(found.Grid > outermostExcess*max(accuracy, found.Basis))
		missed = max(missed, found.Grid/outermostExcess)
	}
	if resolved {
		return true
	}
	c.warn("the grid %v does not resolve the potential to the accuracy %.0e (the total may be off by %.0e hartree); refine cell.grid or raise cell.cutoff",
		m.Grid, accuracy, max(atomError, missed*levels))
	return false
}

// edgeAllowance times the accuracy is the energy, in hartree, that an isolated cell's faces may cost.
const edgeAllowance = 100

// checkEdge warns if the density reaches the faces of an isolated cell.
func (c *calculation) checkEdge() {
	if !c.Model.Isolated {
		return
	}
	accuracy := c.Projector.Accuracy
	if c.Model.HasAtoms() {
		accuracy = max(accuracy, projector.AtomAccuracy)
	}
	if energy := c.system.EdgeEnergy(c.result.Density); energy > edgeAllowance*accuracy {
		c.warn("the density reaches the edge of the box (the total may be off by %.0e hartree); enlarge cell.lengths, and centre the system", energy)
	}
}

// checkOptimalSize warns if the exact projector has fewer singular vectors than were asked for.
func (c *calculation) checkOptimalSize() {
	if c.Projector.Method != projector.Optimal {
		return
	}
	rank := 0
	for _, own := range c.channels {
		rank = max(rank, own.spectrum.Wanted, 1)
	}
	if asked := c.Projector.BasisPerElement; asked > rank {
		c.warn("the optimal basis has at most %d functions an element, one for each state, and not the %d of projector.basis_per_element", rank, asked)
	}
}
