package patch

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// Set holds functions on a domain. Sets of one pattern and domain add and scale as their Data do.
type Set struct {
	*Pattern
	*Domain
	// Parts holds a row for each member of each part. They are views of Data.
	Parts []dense.Matrix
	Data  []float64
}

// NewSet returns functions that are zero.
func NewSet(p *Pattern, d *Domain) Set {
	size := 0
	for part, members := range p.Members {
		size += len(members) * d.Widths[part]
	}
	return Set{Pattern: p, Domain: d}.Over(dense.Zeros(size))
}

// Over returns the set of s's pattern and domain whose values are the given ones.
func (s Set) Over(data []float64) Set {
	view := Set{s.Pattern, s.Domain, make([]dense.Matrix, len(s.Members)), data}
	for part, members := range s.Members {
		view.Parts[part] = dense.Wrap(len(members), s.Widths[part], data)
		data = data[len(members)*s.Widths[part]:]
	}
	return view
}

// Zeros returns zero functions of s's pattern and domain.
func (s Set) Zeros() Set { return s.Over(dense.Zeros(len(s.Data))) }

// Clone returns a copy of s.
func (s Set) Clone() Set {
	clone := s.Zeros()
	copy(clone.Data, s.Data)
	return clone
}

// At views a function's values at one of its homes.
func (s Set) At(home Home) []float64 { return s.Parts[home.Part].Row(int(home.Row)) }

// On returns the same functions on another pattern. It is s itself if that is s's own.
func (s Set) On(p *Pattern) Set {
	if p == s.Pattern {
		return s
	}
	moved := NewSet(p, s.Domain)
	s.EachPart(func(part int) {
		EachCommon(p.Members[part], s.Members[part], func(to, from int) { copy(moved.Parts[part].Row(to), s.Parts[part].Row(from)) })
	})
	return moved
}

// EachFunction calls body with each function, on all threads.
func (p *Pattern) EachFunction(body func(function int)) {
	const functionsPerTask = 32
	parallel.Chunks(p.Count(), functionsPerTask, func(from, to int) {
		for i := from; i < to; i++ {
			body(i)
		}
	})
}

// Norms returns the norm of each function at each of its homes.
func (s Set) Norms() [][]float64 {
	norms := make([][]float64, s.Count())
	s.EachFunction(func(i int) {
		norms[i] = make([]float64, len(s.Homes[i]))
		for k, home := range s.Homes[i] {
			norms[i][k] = vec.Norm(s.At(home))
		}
	})
	return norms
}

// Squares returns scale·Σᵢ fᵢ² as a vector of the domain.
func (s Set) Squares(scale float64) []float64 {
	sum := make([]float64, s.Size)
	s.EachPart(func(part int) {
		own := make([]float64, s.Widths[part])
		for row := range s.Parts[part].Rows {
			vec.MulAdd(own, scale, s.Parts[part].Row(row), s.Parts[part].Row(row))
		}
		s.Add(sum, part, own)
	})
	return sum
}

// Orthonormalize makes functions that are nearly orthonormal more nearly so, by the Newton-Schulz
// iteration towards Löwdin's S^(-1/2). It reports whether they came close enough for its last step.
func (s Set) Orthonormalize() bool {
	// A step squares the defect, down to the overlaps of distant functions, which the pattern cannot mend.
	const maxSteps, lastDefect, convergent = 12, 3e-3, 1.5
	for range maxSteps {
		defect := s.Pairs().Overlaps(s, s)
		defect.AddIdentity(-1)
		if bound := defect.RowSumNorm(); bound > convergent {
			vec.Scale(math.Sqrt((1+convergent)/(1+bound)), s.Data) // the iteration needs S below 3
			defect = s.Pairs().Overlaps(s, s)
			defect.AddIdentity(-1)
		}
		defect.Transform(s, -0.5)
		if vec.Norm(defect.Values) <= lastDefect*math.Sqrt(float64(s.Count())) {
			return true
		}
	}
	return false
}
