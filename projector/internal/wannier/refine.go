package wannier

import (
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
)

const (
	// A Newton step solves its equation to linearResidual, and leaves about newtonContraction of the error.
	linearResidual, newtonContraction = 0.1, 0.15
	maxNewtonSteps, maxLinearSteps    = 25, 200
	// longestCorrection bounds the norm of one orbital's correction, beyond which Newton's model fails.
	longestCorrection = 0.4
	// liftPerDeviation times the standard deviation of the occupied levels lifts them some four
	// bandwidths, so that the gauge's equations are nearly diagonal.
	liftPerDeviation = 12
	// excitationGrowth bounds how fast the typical excitation may rise: a correction for a new basis is rough.
	excitationGrowth = 1.05
	// roundOff is the least error that an orbital can be asked to have.
	roundOff = 1e-13
)

// Refine corrects the orbitals, on their supports, until their error is about the tolerance.
//
// With Λ the Fock matrix and Q = 1 - P, they solve Q(HΦ - ΛΦ) + s·CΦ = 0, where C = ½(S - 1) plus the
// gauge's error. The term in C leaves no rotation free: minimising the energy on fixed supports
// instead would drift for ever among nearly equivalent orbitals. Each Newton step solves
// (H + sP)δ - Λδ = -residual by conjugate gradients.
func (o *Orbitals) Refine(ctx context.Context, a *dg.Matrix, tolerance float64) error {
	n := newton{a: a, Orbitals: o}
	for _, term := range a.Sparse {
		n.pairs = append(n.pairs, o.Functions.PairsWith(term.Vectors.Pattern))
	}
	for step := range maxNewtonSteps {
		if err := ctx.Err(); err != nil {
			return err
		}
		residual := n.residual()
		if step == 0 {
			n.factorBlocks()
		}
		correction, definite := n.solve(residual)
		longest := 0.0
		for _, norms := range correction.Norms() {
			longest = max(longest, vec.Norm(norms))
		}
		vec.Axpy(-min(1, longestCorrection/longest), correction.Data, o.Functions.Data)
		if longest > newtonContraction || !definite {
			o.Functions.Orthonormalize()
		}
		o.Error = newtonContraction * vec.Norm(correction.Data) / math.Sqrt(float64(o.Functions.Count()))
		if definite && longest <= newtonContraction && o.Error <= max(tolerance, roundOff) {
			return nil
		}
	}
	if o.Error > math.Sqrt(tolerance) || math.IsNaN(o.Error) {
		return ErrGapClosed
	}
	return nil
}

// newton is the equation of a correction.
type newton struct {
	*Orbitals
	a *dg.Matrix
	// pairs holds those of the orbitals with each of the matrix's sparse terms.
	pairs []*patch.Pairs
	// lift is s, less the mean of the compressed terms, which the equation leaves out.
	lift, meanLevel float64
	// inverses holds the preconditioner: each element's diagonal block of the equation, inverted.
	inverses []dense.Matrix
}

// addSparse adds the image under the sparse terms that are compressed, or under the others.
func (n *newton) addSparse(dst, src patch.Set, compressed bool) {
	for k, term := range n.a.Sparse {
		if term.Compressed() == compressed {
			term.AddToSet(dst, src, n.pairs[k])
		}
	}
}

func (n *newton) residual() patch.Set {
	phi, pairs, count := n.Functions, n.Functions.Pairs(), float64(n.Functions.Count())
	r := phi.Zeros()
	n.a.ApplyLocal(r, phi)
	n.addSparse(r, phi, false)
	bare := vec.Dot(r.Data, phi.Data) / count
	n.addSparse(r, phi, true)
	fock := pairs.Overlaps(r, phi)
	fock.AddProduct(r, -1, phi)

	n.Fock, n.meanLevel = fock.Mirrored(1), 0
	for i := range phi.Count() {
		n.meanLevel += fock.Values[fock.Diagonal(i)] / count
	}
	deviation := math.Sqrt(max(vec.Dot(n.Fock.Values, n.Fock.Values)/count-n.meanLevel*n.meanLevel, 0))
	n.lift = liftPerDeviation*deviation + n.a.ElementEnergy()
	s := n.lift + bare - n.meanLevel

	inSpan := pairs.Overlaps(phi, phi)
	inSpan.AddIdentity(-1)
	vec.Combine(inSpan.Values, s/2, inSpan.Values, s, n.gaugeError().Values)
	vec.Axpy(-1, pairs.Overlaps(r, phi).Values, inSpan.Values)
	inSpan.AddProduct(r, 1, phi)
	return r
}

// apply writes (H + sP)δ - Λδ. Compressed terms vanish on the empty space, where δ mostly lies.
func (n *newton) apply(dst, delta patch.Set) {
	n.a.ApplyLocal(dst, delta)
	n.addSparse(dst, delta, false)
	n.Fock.AddProduct(dst, -1, delta)
	delta.Pairs().Overlaps(delta, n.Functions).AddProduct(dst, n.lift, n.Functions)
}

func (n *newton) factorBlocks() {
	n.inverses = make([]dense.Matrix, len(n.Functions.Parts))
	n.Functions.EachPart(func(e int) {
		block, own := n.a.Block(e).Clone(), n.Functions.Parts[e]
		dense.Gemm(dense.Transposed, dense.Plain, n.lift, own, own, 1, block)
		for _, term := range n.a.Sparse {
			if !term.Compressed() {
				vectors := term.Vectors.Parts[e]
				weighted := vectors.Clone()
				for row, k := range term.Vectors.Members[e] {
					vec.Scale(term.Weights[k], weighted.Row(row))
				}
				dense.Gemm(dense.Transposed, dense.Plain, 1, weighted, vectors, 1, block)
			}
		}
		// Far from the solution the block may need more of a shift to be positive.
		for shift := -n.meanLevel; n.inverses[e].Rows == 0 && !math.IsNaN(shift) && !math.IsInf(shift, 0); shift = math.Abs(shift) + n.lift {
			for i := range block.Rows {
				block.Row(i)[i] += shift
			}
			if root, positive := dense.InverseCholesky(block); positive {
				n.inverses[e] = dense.Product(dense.Transposed, dense.Plain, root, root)
			}
		}
	})
}

// solve returns the correction for a residual, which it overwrites, and whether the equation was
// positive definite. It is not where an empty level lies below an occupied one.
func (n *newton) solve(r patch.Set) (x patch.Set, definite bool) {
	x, z, image := r.Zeros(), r.Zeros(), r.Zeros()
	if slices.ContainsFunc(n.inverses, func(inverse dense.Matrix) bool { return inverse.Rows == 0 }) {
		return x, false
	}
	precondition := func() float64 {
		r.EachPart(func(e int) { dense.Gemm(dense.Plain, dense.Plain, 1, r.Parts[e], n.inverses[e], 0, z.Parts[e]) })
		return vec.Dot(r.Data, z.Data)
	}
	size := precondition()
	direction, goal, energy := z.Clone(), linearResidual*linearResidual*size, 0.0
	for step := 0; step < maxLinearSteps && size > goal; step++ {
		n.apply(image, direction)
		curvature := vec.Dot(direction.Data, image.Data)
		if !(curvature > 0) {
			vec.Axpy(longestCorrection/vec.Norm(direction.Data), direction.Data, x.Data) // which is downhill
			return x, false
		}
		vec.Axpy(size/curvature, direction.Data, x.Data)
		vec.Axpy(-size/curvature, image.Data, r.Data)
		energy += size * size / curvature
		previous := size
		size = precondition()
		vec.Combine(direction.Data, 1, z.Data, size/previous, direction.Data)
	}
	if energy > 0 {
		n.Excitation = min(energy/vec.Dot(x.Data, x.Data), excitationGrowth*n.Excitation)
	}
	return x, true
}
