package hamiltonian

import (
	"context"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// Matrix is one channel's density matrix P, however it is held. It is what a projector gives and the
// terms consume. [DensityMatrix] holds it as dense orbitals.
type Matrix interface {
	// Diagonal returns scale·P(x,x) in the orbitals' normalisation.
	Diagonal(scale float64) []float64
	// AddTo adds P·src to dst.
	AddTo(dst, src Block)

	// occupations returns the eigenvalues of P on its orbitals.
	occupations() []float64
	// multiplierTrace returns tr(AP) for a Fourier multiplier A, and lowRankTrace for one of low rank.
	multiplierTrace(g *Grid, symbol *fft.Symbol) float64
	lowRankTrace(*LowRank) float64
	// productTrace returns tr(PQ) for a matrix Q that is held in the same way.
	productTrace(Matrix) float64
	exchangeImage(context.Context, *System) (ExchangeImage, error)
}

// DensityMatrix is P = Σ Occupations[i] |Orbitals[i]⟩⟨Orbitals[i]|, with orthonormal orbitals.
// The methods of [System] that take one also accept orbitals with ∫|ψ|² = 1, as a result has them.
type DensityMatrix struct {
	Orbitals    Block
	Occupations []float64
}

// Diagonal returns scale·P(x,x) in the orbitals' normalisation.
func (p DensityMatrix) Diagonal(scale float64) []float64 {
	diagonal := make([]float64, p.Orbitals.Cols)
	parallel.Chunks(len(diagonal), 2048, func(from, to int) {
		for i, occupation := range p.Occupations {
			part := p.Orbitals.Row(i)[from:to]
			vec.MulAdd(diagonal[from:to], scale*occupation, part, part)
		}
	})
	return diagonal
}

// AddTo adds P·src to dst.
func (p DensityMatrix) AddTo(dst, src Block) { (&LowRank{p.Orbitals, p.Occupations}).AddTo(dst, src) }

func (p DensityMatrix) occupations() []float64 { return p.Occupations }

// trace returns tr(AP), given the image of the orbitals under A.
func (p DensityMatrix) trace(image Block) float64 {
	terms := make([]float64, image.Rows)
	image.EachRow(func(i int) { terms[i] = vec.Dot(p.Orbitals.Row(i), image.Row(i)) })
	return vec.Dot(terms, p.Occupations)
}

func (p DensityMatrix) multiplierTrace(g *Grid, symbol *fft.Symbol) float64 {
	image := dense.Borrow(p.Orbitals.Rows, g.Size)
	defer dense.Release(image)
	g.Plan.Multiply(image, p.Orbitals, symbol)
	return p.trace(image)
}

func (p DensityMatrix) lowRankTrace(operator *LowRank) float64 {
	overlaps := dense.Product(dense.Plain, dense.Transposed, operator.Vectors, p.Orbitals)
	trace := 0.0
	for k, weight := range operator.Weights {
		for i, overlap := range overlaps.Row(k) {
			trace += weight * p.Occupations[i] * overlap * overlap
		}
	}
	return trace
}

func (p DensityMatrix) productTrace(other Matrix) float64 {
	q := other.(DensityMatrix)
	return p.lowRankTrace(&LowRank{q.Orbitals, q.Occupations})
}

// onGrid returns p with orbitals of unit Euclidean norm, given those or orbitals with ∫|ψ|² = 1.
func (p DensityMatrix) onGrid(g *Grid) DensityMatrix {
	const roundOff = 1e-9
	if p.Orbitals.Rows == 0 {
		return p
	}
	square := vec.Dot(p.Orbitals.Row(0), p.Orbitals.Row(0))
	if math.Abs(square*g.Weight-1) > roundOff || math.Abs(square-1) <= roundOff {
		return p
	}
	scaled := p.Orbitals.Clone()
	vec.Scale(math.Sqrt(g.Weight), scaled.Data)
	return DensityMatrix{scaled, p.Occupations}
}
