package projector

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// leftOutFloor is the norm below which the part of an orbital that a basis leaves out is round-off.
const leftOutFloor = 1e-10

// Preconditioner returns about (H - ε)⁻¹ for the levels ε of the given orbitals, as a symmetric
// map that writes the image of each row of src. Its range is the space that the spectrum's method
// works in, so a minimiser that uses it stays there: the grid, or the DG basis and the orbitals.
func (s *Spectrum) Preconditioner(ctx context.Context, orbitals hamiltonian.Block) (func(dst, src hamiltonian.Block), error) {
	if s.basis == nil {
		return preconditioned(s.h, orbitals).Precondition, nil
	}
	shift := meanKineticEnergy(s.h, orbitals)
	invert, err := s.basis.InverseKinetic(ctx, s.h, shift)
	if err != nil {
		return nil, err
	}
	rest := s.leftOut(ctx, orbitals, shift)
	return func(dst, src dense.Matrix) {
		coordinates := s.basis.Project(ctx, src)
		invert(coordinates, coordinates)
		image := s.basis.Expand(coordinates)
		rest.AddTo(image, src)
		dst.CopyFrom(image)
	}, nil
}

// leftOut returns (T + shift)⁻¹, roughly, on the parts of the orbitals that lie outside the basis.
// With them a minimiser can shed what an older basis left in the orbitals.
func (s *Spectrum) leftOut(ctx context.Context, orbitals dense.Matrix, shift float64) *hamiltonian.LowRank {
	rest := s.basis.Expand(s.basis.Project(ctx, orbitals))
	rest.EachRow(func(i int) { vec.Combine(rest.Row(i), 1, orbitals.Row(i), -1, rest.Row(i)) })
	norms, _ := dense.RowSVD(rest)
	count := len(slices.DeleteFunc(norms, func(norm float64) bool { return !(norm > leftOutFloor) }))
	term := &hamiltonian.LowRank{Vectors: rest.Slice(0, count)}
	image := dense.New(count, rest.Cols)
	s.h.Grid.Plan.Multiply(image, term.Vectors, s.h.Symbol)
	for i := range count {
		term.Weights = append(term.Weights, 1/(vec.Dot(image.Row(i), rest.Row(i))+shift))
	}
	return term
}
