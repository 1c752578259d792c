package eigen

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// Staircase estimates the number of eigenvalues below each energy.
type Staircase struct {
	energies, counts []float64
}

// CountStates estimates the staircase by Lanczos quadrature from the random rows of probes, which
// it overwrites. A count n has a standard deviation of at most √(2n / probes).
func CountStates(ctx context.Context, apply Map, probes dense.Matrix, steps int) (Staircase, error) {
	count, size := probes.Rows, probes.Cols
	steps = min(steps, size)
	current, previous, next := probes, dense.New(count, size), dense.New(count, size)
	diagonal, coupling := dense.New(count, steps), dense.New(count, steps+1)
	for i := range count {
		vec.Scale(1/vec.Norm(current.Row(i)), current.Row(i))
	}
	for step := range steps {
		if err := ctx.Err(); err != nil {
			return Staircase{}, err
		}
		apply(next, current)
		next.EachRow(func(i int) {
			row := next.Row(i)
			scale := vec.Norm(row)
			vec.Axpy(-coupling.At(i, step), previous.Row(i), row)
			diagonal.Set(i, step, vec.Dot(row, current.Row(i)))
			vec.Axpy(-diagonal.At(i, step), current.Row(i), row)
			if norm := vec.Norm(row); norm > 1e-12*scale {
				coupling.Set(i, step+1, norm)
				vec.Scale(1/norm, row)
			} else {
				clear(row) // the Krylov space is exhausted; the remaining nodes get no weight
			}
		})
		previous, current, next = current, next, previous
	}

	type node struct{ energy, weight float64 }
	nodes, errs := make([][]node, count), make([]error, count)
	parallel.For(count, func(i int) {
		tridiagonal := dense.New(steps, steps)
		for j := range steps {
			tridiagonal.Set(j, j, diagonal.At(i, j))
			if j > 0 {
				tridiagonal.Set(j, j-1, coupling.At(i, j))
				tridiagonal.Set(j-1, j, coupling.At(i, j))
			}
		}
		values, vectors, err := dense.SymmetricEigen(tridiagonal)
		errs[i] = err
		for j, value := range values {
			if weight := vectors.At(j, 0) * vectors.At(j, 0); weight > 1e-14 {
				nodes[i] = append(nodes[i], node{value, weight * float64(size) / float64(count)})
			}
		}
	})
	if err := errors.Join(errs...); err != nil {
		return Staircase{}, err
	}

	// Gauss quadrature brackets the count at a node between the sums with and without its weight.
	// Take the mean, and interpolate between nodes.
	all := slices.Concat(nodes...)
	slices.SortFunc(all, func(a, b node) int { return cmp.Compare(a.energy, b.energy) })
	s := Staircase{make([]float64, len(all)), make([]float64, len(all))}
	for _, own := range nodes {
		j, below := 0, 0.0
		for k, at := range all {
			for ; j < len(own) && own[j].energy <= at.energy; j++ {
				below += own[j].weight
			}
			s.energies[k] = at.energy
			s.counts[k] += below
			if j > 0 && j < len(own) {
				fraction := (at.energy - own[j-1].energy) / (own[j].energy - own[j-1].energy)
				s.counts[k] += (fraction*own[j].weight - (1-fraction)*own[j-1].weight) / 2
			}
		}
	}
	return s, nil
}

// Energy returns the energy below which count states lie.
func (s Staircase) Energy(count float64) float64 {
	i, _ := slices.BinarySearch(s.counts, count)
	return s.energies[min(i, len(s.energies)-1)]
}
