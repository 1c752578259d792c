package projector

import (
	"math"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

// Spectrum holds the states that a solver found, in the solver's own basis. Under MPI its methods
// are collective.
type Spectrum struct {
	// Values holds the levels of the Wanted states, then upper bounds on a few more, ascending.
	// The local solver has no single states: of its values only the first and the last wanted are levels.
	Values []float64
	Wanted int
	// Error is what the eigensolver left of a wanted state's error. Unfinished, if not empty, names
	// an iteration that stopped at its cap.
	Error      float64
	Unfinished string
	// Settled says that the basis is that of the SCF step before, as a new one would gain nothing. The
	// states then respond less to the potential, and what a mixer has learnt in other bases misleads it.
	Settled bool

	stop stopReason
	h    *hamiltonian.Operator
	// vectors holds the states as rows: on the grid, or as coordinates in basis if that is set.
	vectors dense.Matrix
	basis   *dg.Basis
	// local, if set, holds local orbitals in basis, in place of vectors.
	local *localStates
	// inOldBasis marks the states of a step that built no basis.
	inOldBasis bool
	// foreign marks states that no solver of this package found. They are assessed by their residuals.
	foreign bool
	// expanded and assessment are kept once computed.
	expanded   dense.Matrix
	assessment *Assessment
}

func newSpectrum(h *hamiltonian.Operator, basis *dg.Basis, vectors dense.Matrix, wanted int, result eigen.Result) *Spectrum {
	s := &Spectrum{Values: result.Values, Wanted: wanted, Error: result.Error, h: h, vectors: vectors, basis: basis}
	if basis == nil {
		s.expanded = vectors
	}
	if !result.Converged {
		s.setStop(eigensolverLimit)
	}
	return s
}

func (s *Spectrum) setStop(reason stopReason) { s.stop, s.Unfinished = reason, reason.unfinished() }

// only returns the spectrum of the listed states.
func (s *Spectrum) only(states []int) *Spectrum {
	vectors, values := dense.New(len(states), s.vectors.Cols), make([]float64, len(states))
	for row, i := range states {
		copy(vectors.Row(row), s.vectors.Row(i))
		values[row] = s.Values[i]
	}
	kept := newSpectrum(s.h, s.basis, vectors, len(states), eigen.Result{Values: values, Error: s.Error})
	kept.setStop(s.stop)
	return kept
}

// inWindow returns the spectrum of the states in the request's window.
func (s *Spectrum) inWindow(t task) *Spectrum {
	var states []int
	for i, to := t.within(s.Values[:s.Wanted]); i < to; i++ {
		states = append(states, i)
	}
	return s.only(states)
}

// Density returns Σ weights[i] |ψᵢ(x)|² on the grid. A DG method forms no orbital for it.
func (s *Spectrum) Density(weights []float64) []float64 {
	if len(weights) == 0 {
		return make([]float64, s.h.Grid.Size)
	}
	if s.local != nil { // its states all weigh the same
		density := s.basis.DiagonalLocal(s.local.Functions)
		vec.Scale(weights[0]/s.h.Grid.Weight, density)
		return density
	}
	states := s.vectors.Slice(0, len(weights))
	if s.basis == nil {
		return hamiltonian.DensityMatrix{Orbitals: states, Occupations: weights}.Diagonal(1 / s.h.Grid.Weight)
	}
	density := s.basis.Diagonal(states, weights)
	vec.Scale(1/s.h.Grid.Weight, density)
	return density
}

// Known returns the number of states that Orbitals can give: the wanted ones and their guards.
func (s *Spectrum) Known() int { return max(s.vectors.Rows, s.Wanted) }

// Orbitals returns the states [from, to) as a new orthonormal block on the grid. Those of the local
// solver are its local orbitals.
func (s *Spectrum) Orbitals(from, to int) hamiltonian.Block {
	if from == to {
		return dense.New(0, s.h.Grid.Size)
	}
	if s.local != nil {
		orbitals := s.combine(dense.Identity(s.Wanted).Slice(from, to))
		eigen.Orthonormalize(orbitals)
		return orbitals
	}
	if s.basis == nil {
		return s.vectors.Slice(from, to).Clone()
	}
	var orbitals dense.Matrix
	if from == 0 {
		orbitals = s.onGrid(to).Clone()
	} else {
		orbitals = s.basis.Expand(s.vectors.Slice(from, to))
	}
	eigen.Orthonormalize(orbitals)
	return orbitals
}

func (s *Spectrum) onGrid(count int) dense.Matrix {
	if s.expanded.Rows < count {
		s.expanded = s.basis.Expand(s.vectors.Slice(0, count))
	}
	return s.expanded.Slice(0, count)
}

// combine returns z·Ψ on the grid, for the first z.Cols states, by the order of products that
// brings fewer functions to the grid.
func (s *Spectrum) combine(z dense.Matrix) dense.Matrix {
	if s.local != nil {
		coordinates := dense.New(z.Rows, s.basis.Size())
		s.local.Functions.AddCombinations(coordinates, dense.Transpose(z))
		return s.basis.Expand(coordinates)
	}
	if s.expanded.Rows < z.Cols && z.Rows < z.Cols {
		return s.basis.Expand(dense.Product(dense.Plain, dense.Plain, z, s.vectors.Slice(0, z.Cols)))
	}
	return dense.Product(dense.Plain, dense.Plain, z, s.onGrid(z.Cols))
}

// combination holds zΨ and zΛΨ on the grid.
type combination struct{ states, scaled dense.Matrix }

func (s *Spectrum) combination(z dense.Matrix) combination {
	both := dense.New(2*z.Rows, z.Cols)
	for i := range z.Rows {
		copy(both.Row(i), z.Row(i))
		vec.Mul(both.Row(z.Rows+i), z.Row(i), s.Values[:z.Cols])
	}
	if s.local != nil {
		s.local.Fock.Apply(both.Slice(z.Rows, both.Rows), z)
	}
	both = s.combine(both)
	return combination{both.Slice(0, z.Rows), both.Slice(z.Rows, both.Rows)}
}

// residuals returns z(HΨ - ΛΨ) under a planewave operator.
func (c combination) residuals(h *hamiltonian.Operator) dense.Matrix {
	r := dense.New(c.states.Rows, c.states.Cols)
	h.Apply(r, c.states)
	r.EachRow(func(i int) { vec.Axpy(-1, c.scaled.Row(i), r.Row(i)) })
	return r
}

// residualsUnder returns z(HΨ - ΛΨ) for a fixed z and Ψ.
type residualsUnder func(h *hamiltonian.Operator) dense.Matrix

// rowsAtOnce bounds the combinations of local orbitals that are on the grid together.
const rowsAtOnce = 32

// residuals keeps the combinations or, since they take less memory, the local orbitals themselves.
func (s *Spectrum) residuals(z dense.Matrix) residualsUnder {
	if s.local == nil {
		return s.combination(z).residuals
	}
	orbitals, lowered := s.local.onGrid(), dense.New(z.Rows, z.Cols)
	s.local.Fock.Apply(lowered, z)
	vec.Scale(-1, lowered.Data)
	return func(h *hamiltonian.Operator) dense.Matrix {
		r, scratch := dense.New(z.Rows, h.Grid.Size), dense.Borrow(min(z.Rows, rowsAtOnce), h.Grid.Size)
		defer dense.Release(scratch)
		for from := 0; from < z.Rows; from += rowsAtOnce {
			to := min(from+rowsAtOnce, z.Rows)
			states := scratch.Slice(0, to-from)
			states.Clear()
			orbitals.AddCombinations(states, dense.Transpose(z.Slice(from, to)))
			h.Apply(r.Slice(from, to), states)
			orbitals.AddCombinations(r.Slice(from, to), dense.Transpose(lowered.Slice(from, to)))
		}
		return r
	}
}

// interval returns the ends of the values, kept apart.
func (s *Spectrum) interval() eigen.Interval {
	low := s.Values[0]
	return eigen.Interval{Lowest: low, Cutoff: low + math.Max(s.Values[len(s.Values)-1]-low, leastWidth*fermiEnergy(s.h, len(s.Values)))}
}
