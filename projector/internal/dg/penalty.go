package dg

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// The interior-penalty form of -Δ:
//
//	a(u,v) = Σ_κ ∫_κ ∇u·∇v + Σ_faces ∫ (γ [u][v] - {∂ₙu}[v] - [u]{∂ₙv}),
//
// with [·] the jump, {·} the mean, and γ the mean of the two elements' penalties. The
// coordinates are lengths along the lattice vectors, so ∇u·∇v = Σ gᵃᵇ ∂ₐu ∂_b v, and ∂ₙ on a face of axis a is
// Σ gᵃᵇ ∂_b. On the periodic part of a Bloch function, ∂ₐ stands for ∂ₐ + ikₐ.

// minPenalty, over the element's side, is the penalty of linear polynomials. It still ties the
// elements together when a small basis happens to be flat at the faces.
const minPenalty = 12

// elementForm is what one element's functions contribute to the form.
type elementForm struct {
	stiffness dense.Matrix
	// faces holds, for the lower and upper face of each axis, the functions' values there and
	// then, in as many more rows, their derivatives along the axis.
	faces   [][2]dense.Matrix
	penalty float64
}

// newElementForm integrates over an element. Its penalty is 2d², where d² is the largest
// eigenvalue of ∫_∂κ ∂ₙu ∂ₙv against ∫_κ ∇u·∇v + |κ| ū v̄ (Lin and Stamm, 2016).
func (m *Mesh) newElementForm(functions dense.Matrix) elementForm {
	n := functions.Rows
	form := elementForm{stiffness: dense.Borrow(n, n), faces: make([][2]dense.Matrix, len(m.axes))}
	slopes, part, flux := dense.Borrow(n, m.Nodes), dense.Borrow(n, n), dense.Borrow(n, n)
	defer dense.Release(slopes)
	defer dense.Release(part)
	defer dense.Release(flux)
	form.stiffness.Clear()
	flux.Clear()
	var derivatives []dense.Matrix
	for a := 0; !m.Grid.IsBox() && a < len(m.axes); a++ {
		derivatives = append(derivatives, dense.Borrow(n, m.Nodes))
		defer dense.Release(derivatives[a])
		m.differentiate(derivatives[a], functions, a)
	}
	for a := range m.axes {
		m.writeFlux(slopes, functions, a, derivatives)
		if derivatives == nil {
			dense.SymmetricProduct(part, slopes, slopes)
		} else {
			dense.Gemm(dense.Plain, dense.Transposed, 1, derivatives[a], slopes, 0, part)
		}
		add(form.stiffness, part)
		for side := range 2 {
			face := dense.Borrow(2*n, m.Nodes/m.Points[a])
			m.trace(face.Slice(0, n), functions, a, side)
			m.trace(face.Slice(n, 2*n), slopes, a, side)
			dense.Gemm(dense.Plain, dense.Transposed, 1, face.Slice(n, 2*n), face.Slice(n, 2*n), 1, flux)
			form.faces[a][side] = face
		}
	}
	means := dense.Product(dense.Plain, dense.Transposed, functions, m.constant)
	part.CopyFrom(form.stiffness)
	dense.Gemm(dense.Plain, dense.Transposed, 1, means, means, 1, part)
	form.penalty = max(2*eigen.Largest(flux, part), minPenalty/m.NarrowestSide())
	return form
}

func (m *Mesh) differentiate(dst, functions dense.Matrix, a int) {
	along(m.axes[a].derivative, grid.Product(m.Points[a+1:])).apply(dst, functions)
	k, n := 2*math.Pi*m.Grid.K[a]/m.Grid.Lengths[a], m.Nodes/2
	for i := 0; k != 0 && i < dst.Rows; i++ {
		vec.Axpy(-k, functions.Row(i)[n:], dst.Row(i)[:n])
		vec.Axpy(k, functions.Row(i)[:n], dst.Row(i)[n:])
	}
}

// writeFlux writes Σ gᵃᵇ ∂_b, from all the derivatives. A rectangular cell needs none but its own.
func (m *Mesh) writeFlux(dst, functions dense.Matrix, a int, derivatives []dense.Matrix) {
	if derivatives == nil {
		m.differentiate(dst, functions, a)
		return
	}
	for i := range dst.Rows {
		clear(dst.Row(i))
		for b, derivative := range derivatives {
			vec.Axpy(m.Grid.InverseMetric(a, b), derivative.Row(i), dst.Row(i))
		}
	}
}

func (f elementForm) release() {
	dense.Release(f.stiffness)
	for _, faces := range f.faces {
		dense.Release(faces[0])
		dense.Release(faces[1])
	}
}

// trace restricts functions to the lower (0) or upper (1) face of axis a.
func (m *Mesh) trace(dst, functions dense.Matrix, a, side int) {
	points, inner := m.Points[a], grid.Product(m.Points[a+1:])
	scale := 1 / math.Sqrt(m.axes[a].weights[0])
	for i := range dst.Rows {
		in, out := functions.Row(i)[side*(points-1)*inner:], dst.Row(i)
		for from, to := 0, 0; to < len(out); from, to = from+points*inner, to+inner {
			for j := range inner {
				out[to+j] = scale * in[from+j]
			}
		}
	}
}

// assembleLaplacian joins the elements' forms. Face f is the upper face of element f/d on axis
// f%d, and belongs to that element's rank. The forms are on the nodes of low.
func (b *Basis) assembleLaplacian(forms []elementForm, low *Mesh) {
	d := len(b.axes)
	sides := func(f int) (lower, upper int) { return f / d, b.next(f/d, f%d) }
	penalties := make([]float64, b.Count)
	imports := newShared(b.Count*d, func(f int) (rows, cols int) {
		if lower, upper := sides(f); b.owner(lower) != b.owner(upper) {
			return 2 * b.Sizes[upper], low.Nodes / low.Points[f%d]
		}
		return 0, 0
	})
	for f, part := range imports.parts {
		if _, upper := sides(f); part.Rows > 0 && b.owner(upper) == b.world.Rank() {
			part.CopyFrom(forms[upper].faces[f%d][0])
		}
	}
	for e, form := range forms {
		penalties[e] = form.penalty
	}
	b.world.Sum(penalties)
	b.world.Sum(imports.data)

	faces := newShared(b.Count*d, func(f int) (rows, cols int) {
		lower, upper := sides(f)
		return b.Sizes[lower] + b.Sizes[upper], b.Sizes[lower] + b.Sizes[upper]
	})
	diagonal := b.newDiagonal()
	b.EachOwned(func(e int) {
		diagonal.parts[e].CopyFrom(forms[e].stiffness)
		for a := range d {
			upper, beyond := b.next(e, a), imports.parts[e*d+a]
			if beyond.Rows == 0 {
				beyond = forms[upper].faces[a][0]
			}
			faceForm(faces.parts[e*d+a], forms[e].faces[a][1], beyond, (penalties[e]+penalties[upper])/2)
		}
	})
	b.world.Sum(faces.data)
	b.world.Sum(diagonal.data)

	b.laplacian = sparse{offsets: b.offsets, diagonal: diagonal.parts, couplings: make([][]coupling, b.Count)}
	for f, face := range faces.parts {
		lower, upper := sides(f)
		split, end := b.Sizes[lower], face.Rows
		b.laplacian.add(lower, lower, face.View(0, split, 0, split))
		b.laplacian.add(lower, upper, face.View(0, split, split, end))
		b.laplacian.add(upper, lower, face.View(split, end, 0, split))
		b.laplacian.add(upper, upper, face.View(split, end, split, end))
	}
}

// faceForm writes a face's terms for the functions of its two elements: GJᵀ + JGᵀ, with J their
// jumps and G = γJ/2 - {∂ₙ}.
func faceForm(dst, lower, upper dense.Matrix, penalty float64) {
	jumps, fluxes := dense.Borrow(dst.Rows, lower.Cols), dense.Borrow(dst.Rows, lower.Cols)
	defer dense.Release(jumps)
	defer dense.Release(fluxes)
	row := 0
	for side, face := range []dense.Matrix{lower, upper} {
		sign, n := float64(1-2*side), face.Rows/2
		for i := range n {
			vec.Combine(jumps.Row(row), sign, face.Row(i), 0, face.Row(i))
			vec.Combine(fluxes.Row(row), sign*penalty/2, face.Row(i), -0.5, face.Row(n+i))
			row++
		}
	}
	dense.Gemm(dense.Plain, dense.Transposed, 1, fluxes, jumps, 0, dst)
	for i := range dst.Rows {
		for j := range i + 1 {
			sum := dst.At(i, j) + dst.At(j, i)
			dst.Set(i, j, sum)
			dst.Set(j, i, sum)
		}
	}
}

// newDiagonal returns a zero square block for each element.
func (b *Basis) newDiagonal() shared {
	return newShared(b.Count, func(e int) (rows, cols int) { return b.Sizes[e], b.Sizes[e] })
}
