package dg

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
)

// mostKeptValues bounds the values at the nodes that a mesh keeps of low-rank terms: 128 MiB.
const mostKeptValues = 1 << 24

// keptTerm holds a term's vectors on each element. An SCF projects the same terms onto one basis after
// another, and interpolating them is most of that work.
type keptTerm struct {
	source *hamiltonian.LowRank
	values []dense.Matrix
}

// keepTerms interpolates those of the terms that fit, and forgets all others.
func (m *Mesh) keepTerms(ctx context.Context, terms []*hamiltonian.LowRank) {
	old, room := m.kept, mostKeptValues
	m.kept = nil
	for _, kept := range old {
		if slices.Contains(terms, kept.source) {
			m.kept, room = append(m.kept, kept), room-kept.source.Vectors.Rows*m.Nodes*m.Count
			continue
		}
		for _, values := range kept.values[m.first:m.last] {
			dense.Release(values)
		}
	}
	for _, term := range terms {
		size := term.Vectors.Rows * m.Nodes * m.Count
		if size == 0 || size > room || m.valuesOf(term) != nil {
			continue
		}
		kept := keptTerm{term, make([]dense.Matrix, m.Count)}
		m.Scatter(ctx, term.Vectors, func(e int, values dense.Matrix) {
			kept.values[e] = dense.Borrow(values.Rows, values.Cols)
			kept.values[e].CopyFrom(values)
		})
		if ctx.Err() == nil {
			m.kept, room = append(m.kept, kept), room-size
		}
	}
}

func (m *Mesh) valuesOf(term *hamiltonian.LowRank) []dense.Matrix {
	if i := slices.IndexFunc(m.kept, func(kept keptTerm) bool { return kept.source == term }); i >= 0 {
		return m.kept[i].values
	}
	return nil
}

// projectTerm returns Bᵀ·term·B.
func (b *Basis) projectTerm(ctx context.Context, term *hamiltonian.LowRank) *hamiltonian.LowRank {
	values := b.valuesOf(term)
	if values == nil {
		return &hamiltonian.LowRank{Vectors: b.Project(ctx, term.Vectors), Weights: term.Weights}
	}
	coordinates := dense.New(term.Vectors.Rows, b.Size())
	b.EachOwned(func(e int) {
		dense.Gemm(dense.Plain, dense.Transposed, 1, values[e], b.functions[e], 0, b.on(e, coordinates))
	})
	b.world.Sum(coordinates.Data)
	return &hamiltonian.LowRank{Vectors: coordinates, Weights: term.Weights}
}
