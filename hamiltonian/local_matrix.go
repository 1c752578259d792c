package hamiltonian

import (
	"context"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// LocalMatrix is a projector P = Σ |φᵢ⟩⟨φᵢ| of orthonormal orbitals that each live on a few tiles of
// the grid. All that the terms do with it costs time and memory in proportion to the system. It
// belongs to a system from [NewLocalSystem], and comes from the projector's local solver.
type LocalMatrix struct {
	Orbitals patch.Set
}

// Diagonal returns scale·P(x,x) in the orbitals' normalisation.
func (p LocalMatrix) Diagonal(scale float64) []float64 { return p.Orbitals.Squares(scale) }

// AddTo adds P·src to dst.
func (p LocalMatrix) AddTo(dst, src Block) {
	p.Orbitals.AddCombinations(dst, p.Orbitals.Coefficients(src))
}

func (p LocalMatrix) occupations() []float64 { return slices.Repeat([]float64{1}, p.Orbitals.Count()) }

func (p LocalMatrix) multiplierTrace(g *Grid, symbol *fft.Symbol) float64 {
	image := p.Orbitals.Mapped(p.Orbitals.Pattern, p.Orbitals.Domain, func(sums Block) Block {
		g.Plan.Multiply(sums, sums, symbol)
		return sums
	})
	return vec.Dot(image.Data, p.Orbitals.Data)
}

func (p LocalMatrix) lowRankTrace(operator *LowRank) (trace float64) {
	overlaps := dense.Transpose(p.Orbitals.Coefficients(operator.Vectors))
	for k, weight := range operator.Weights {
		trace += weight * vec.Dot(overlaps.Row(k), overlaps.Row(k))
	}
	return trace
}

func (p LocalMatrix) productTrace(other Matrix) float64 {
	q := other.(LocalMatrix).Orbitals
	overlaps := patch.NewPairs(p.Orbitals.Pattern, q.Pattern).Overlaps(p.Orbitals, q)
	return vec.Dot(overlaps.Values, overlaps.Values)
}

func (p LocalMatrix) exchangeImage(ctx context.Context, s *System) (ExchangeImage, error) {
	image, err := s.local.exchange.ownImage(ctx, p.Orbitals, s.local.exchange.planFor(p.Orbitals))
	return LocalExchangeImage{p, image, s.local.exchange.shift}, err
}

// LocalExchangeImage is the ExchangeImage of a LocalMatrix.
type LocalExchangeImage struct {
	matrix LocalMatrix
	// image lacks shift times the orbitals.
	image patch.Set
	shift float64
}

// Trace returns tr(V_X P).
func (x LocalExchangeImage) Trace() float64 {
	return vec.Dot(x.matrix.Orbitals.Data, x.image.Data) + x.shift*float64(x.matrix.Orbitals.Count())
}

// Compress returns the operator V_X P + P V_X - P V_X P. Like the
// adaptively compressed one it is exact on the occupied states and too weak elsewhere, but it needs no
// inverse, and so is local. With W = V_X Φ and U = W - ½(WΦᵀ)Φ it is UᵀΦ + ΦᵀU. It uses up the image.
func (x LocalExchangeImage) Compress() *patch.LowRank {
	orbitals, u := x.matrix.Orbitals, x.image
	orbitals.Pairs().Overlaps(u, orbitals).Mirrored(1).AddProduct(u, -0.5, orbitals)
	return &patch.LowRank{Vectors: orbitals, Partners: u}
}
