package eigen

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	// guardSlack is how much larger than the tolerance a guard vector's error may be.
	guardSlack = 30
	// roundOff is the error below which a reduction is not asked for.
	roundOff = 1e-13
)

// LOBPCG improves the rows of x, in place, towards the lowest eigenvectors (Knyazev, 2001).
//
// The search space holds the Ritz vectors X, the last directions P and the corrections W of the
// vectors that have not converged. P is made orthonormal to X in the small Ritz problem (Hetmaniuk
// and Lehoucq, 2006), which keeps the iteration sound on degenerate levels and near round-off, and
// leaves only W's inner products to compute.
func LOBPCG(ctx context.Context, p Problem, x dense.Matrix, s Settings) (Result, error) {
	return lobpcg(ctx, p, x, s, false)
}

func lobpcg(ctx context.Context, p Problem, x dense.Matrix, s Settings, f Field) (Result, error) {
	m := x.Rows
	space := searchSpace{Field: f, basis: f.borrow(3*m, x.Cols), image: f.borrow(3*m, x.Cols), settled: m}
	defer dense.Release(space.basis)
	defer dense.Release(space.image)
	ritz, image := x, space.image.Slice(0, m) // a start that is good enough is never copied
	values, err := f.rayleighRitz(p.Apply, ritz, image)
	if err != nil {
		return Result{}, err
	}
	space.projected = dense.New(m, m)
	for i, value := range values {
		space.projected.Set(i, i, value)
	}
	result := Result{Values: values}
	for first := 0.0; ; result.Steps++ {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		w := space.basis.Slice(space.settled, space.settled+m)
		errs := corrections(p.Precondition, w, ritz, image, result.Values)
		for i := 0; f && i < m; i += 2 {
			errs[i] = math.Hypot(errs[i], errs[i+1])
			errs[i+1] = errs[i]
		}
		result.Error = rootMeanSquare(errs[:s.Wanted])
		if result.Steps == 0 {
			first = result.Error
		}
		tolerance := s.Tolerance(result.Values[:s.Wanted])
		if s.Reduction > 0 {
			tolerance = min(tolerance, max(s.Reduction*first, roundOff))
		}
		s.report(first, result.Error, tolerance)
		crowded := false
		if s.AssumedGap > 0 && (result.Error <= tolerance || (result.Steps+1)%crowdingInterval == 0) {
			above := measureGap(p.Precondition, ritz.Slice(s.Wanted-f.width(), s.Wanted), result.Values, errs, s.Wanted, guardSlack*tolerance)
			tolerance = max(tolerance*above.tightening(result.Values, errs[:s.Wanted], s.AssumedGap), min(tolerance, roundOff))
			crowded = above.crowded(result.Values, s.Wanted, result.Steps)
		}
		result.Converged = result.Error <= tolerance || m == f.width()*x.Cols
		result.Crowded = crowded && !result.Converged
		if result.Converged || result.Crowded || result.Steps == s.MaxSteps {
			break
		}
		var active []int
		for i, e := range errs {
			// Half the tolerance: a vector that stops just under it drifts back over.
			if e > guardSlack*tolerance || i < s.Wanted && e > tolerance/2 {
				if len(active) < i {
					copy(w.Row(len(active)), w.Row(i))
				}
				active = append(active, i)
			}
		}
		if result.Steps == 0 {
			ritz = space.basis.Slice(0, m)
			ritz.CopyFrom(x)
		}
		if result.Values, err = space.advance(p.Apply, m, active); err != nil {
			return Result{}, err
		}
	}
	if result.Steps > 0 {
		x.CopyFrom(ritz)
	}
	return result, nil
}

// searchSpace holds the rows [X; P; W] and their images. The first settled rows, X and P, are
// orthonormal, and projected is the operator on them.
type searchSpace struct {
	Field
	basis, image dense.Matrix
	settled      int
	projected    dense.Matrix
}

// advance solves the Ritz problem with one correction for each active vector, and replaces X and P.
func (s *searchSpace) advance(apply Map, m int, active []int) ([]float64, error) {
	fresh, err := s.orthonormalCorrections(len(active))
	if err != nil {
		return nil, err
	}
	old, size := s.settled, fresh.Cols
	basis, image := s.basis.Slice(0, size), s.image.Slice(0, size)
	apply(image.Slice(old, size), basis.Slice(old, size))

	// The operator on [X; P; W], then on the orthonormal rows [X; P; fresh·[X; P; W]].
	raw := dense.New(size, size)
	dense.Gemm(dense.Plain, dense.Transposed, 1, image.Slice(old, size), basis, 0, raw.Slice(old, size))
	s.fold(raw.Slice(old, size))
	s.border(raw)
	small := dense.New(size, size)
	half := dense.Product(dense.Plain, dense.Plain, fresh, raw)
	small.View(old, size, 0, old).CopyFrom(half.Columns(0, old))
	dense.SymmetricProduct(small.View(old, size, old, size), half, fresh)
	s.border(small)
	values, vectors, err := s.eigen(small)
	if err != nil {
		return nil, err
	}

	// P spans the active vectors' steps, less their part in the new X: it lies in the span of the
	// other eigenvectors, whose coordinates are orthonormalised.
	others := vectors.Slice(m, size)
	steps := dense.New(len(active), size-m)
	for row, i := range active {
		copy(steps.Row(row), vectors.Row(i)[m:])
	}
	directions := dense.Product(dense.Plain, dense.Transposed, steps, others.Columns(m, size))
	directions = s.orthonormalRows(directions.Slice(0, min(directions.Rows, directions.Cols)))
	s.settled = m + directions.Rows
	update := dense.New(s.settled, size)
	update.Slice(0, m).CopyFrom(vectors.Slice(0, m))
	dense.Gemm(dense.Plain, dense.Plain, 1, directions, others, 0, update.Slice(m, s.settled))

	s.projected = dense.New(s.settled, s.settled)
	for i := range m {
		s.projected.Set(i, i, values[i])
	}
	scaled := dense.New(directions.Rows, directions.Cols)
	for i := range scaled.Rows {
		vec.Mul(scaled.Row(i), directions.Row(i), values[m:])
	}
	dense.SymmetricProduct(s.projected.View(m, s.settled, m, s.settled), scaled, directions)

	onFresh := update.Columns(old, size).Clone()
	update.Columns(old, size).Clear()
	dense.Gemm(dense.Plain, dense.Plain, 1, onFresh, fresh, 1, update)
	dense.Combine(basis, update)
	dense.Combine(image, update)
	return values[:m], nil
}

// border completes a symmetric matrix on [X; P; W] of which the rows of W are filled in.
func (s *searchSpace) border(a dense.Matrix) {
	old := s.settled
	a.View(0, old, 0, old).CopyFrom(s.projected)
	a.View(0, old, old, a.Cols).CopyFrom(dense.Transpose(a.View(old, a.Rows, 0, old)))
}

// orthonormalCorrections returns the combinations of [X; P; W] that make W orthonormal and
// orthogonal to X and P. W itself is rewritten only when the combinations would lose digits; rows
// that add no direction, as on a grid not much larger than the block, are then dropped.
func (s *searchSpace) orthonormalCorrections(count int) (dense.Matrix, error) {
	old := s.settled
	for range 4 {
		w := s.basis.Slice(old, old+count)
		gram := dense.Product(dense.Plain, dense.Transposed, w, s.basis.Slice(0, old+count))
		s.fold(gram)
		overlap, own := gram.Columns(0, old), gram.Columns(old, old+count)
		schur := own.Clone()
		dense.Gemm(dense.Plain, dense.Transposed, -1, overlap, overlap, 1, schur)
		if inverse, loss := whiten(schur, own); loss < 1e4 {
			fresh := dense.New(count, old+count)
			dense.Gemm(dense.Plain, dense.Plain, -1, inverse, overlap, 0, fresh.Columns(0, old))
			fresh.Columns(old, old+count).CopyFrom(inverse)
			return fresh, nil
		}
		dense.Gemm(dense.Plain, dense.Plain, -1, overlap, s.basis.Slice(0, old), 1, w)
		count = min(count, s.width()*w.Cols-old)
		if count <= 0 {
			return dense.New(0, old), nil
		}
		s.replaceDependent(w)
	}
	return dense.Matrix{}, errDependent
}
