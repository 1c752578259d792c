package scf

import "context"

// Bands returns the count lowest levels at each k-point, in units of the reciprocal lattice vectors,
// under the full operator of the result's state. They are indexed by spin, k-point and level.
// Progress, if set, is told the fraction done. Under MPI every rank must make the call.
func (r *Result) Bands(ctx context.Context, kpoints [][]float64, count int, progress func(fraction float64)) ([][][]float64, error) {
	if r.bands == nil {
		return nil, refuse("projector.solver", `bands need a periodic cell and "diagonalize"`)
	}
	return r.bands(ctx, kpoints, count, progress)
}

type bandSolver func(ctx context.Context, kpoints [][]float64, count int, progress func(fraction float64)) ([][][]float64, error)
