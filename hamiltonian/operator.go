package hamiltonian

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
)

// Operator is H = -cΔ + V + nonlocal terms, with every term fixed.
type Operator struct {
	Grid *Grid
	// Channel is the place in System.Channels of the channel that H acts on.
	Channel int
	// Spin is negative where H acts on the down spin of an unrestricted model.
	Spin int
	// Kinetic is c, and Symbol the Fourier multiplier c|G|².
	Kinetic float64
	Symbol  *fft.Symbol
	// Local is V on the grid, once for each of its components. A term sees the first alone.
	Local []float64
	// LowRank holds the separable pseudopotentials and compressed exchange. A term is never
	// changed once it is in use, so that projectors can keep what they derive from it.
	LowRank []*LowRank
	// Compressed, if set, is the one of those that is compressed exchange.
	Compressed *LowRank
	// Sparse holds such terms in a local system, where their vectors each live on a few tiles.
	Sparse []*patch.LowRank
	// Exchange is the full exchange operator, or nil.
	Exchange *Exchange
}

// NewOperator returns -cΔ + V on a grid.
func NewOperator(g *Grid, kinetic float64, local []float64) *Operator {
	return &Operator{Grid: g, Kinetic: kinetic, Local: local, Symbol: kineticSymbol(g, kinetic)}
}

// Apply writes H·src into dst, which must not overlap src.
func (h *Operator) Apply(dst, src Block) {
	h.Grid.Plan.Multiply(dst, src, h.Symbol)
	dst.EachRow(func(i int) { vec.MulAdd(dst.Row(i), 1, h.Local, src.Row(i)) })
	h.AddNonlocal(dst, src)
}

// IsLocal reports whether H has no nonlocal term.
func (h *Operator) IsLocal() bool { return len(h.LowRank)+len(h.Sparse) == 0 && h.Exchange == nil }

// AddNonlocal adds the nonlocal terms' image of src to dst.
func (h *Operator) AddNonlocal(dst, src Block) {
	for _, term := range h.LowRank {
		term.AddTo(dst, src)
	}
	for _, term := range h.Sparse {
		term.AddTo(dst, src)
	}
	if h.Exchange != nil {
		h.Exchange.AddTo(dst, src)
	}
}

// Coarsen returns H on a grid of fewer planewaves, for estimates. It leaves out full exchange and Sparse.
func (h *Operator) Coarsen(shape []int) *Operator {
	g := h.Grid.WithShape(shape)
	coarse := NewOperator(g, h.Kinetic, make([]float64, g.Size))
	h.Grid.Resample(dense.Wrap(1, g.Size, coarse.Local), g, dense.Wrap(1, h.Grid.Size, h.Local), 1)
	for _, term := range h.LowRank {
		vectors := dense.New(term.Vectors.Rows, g.Size)
		h.Grid.ResampleOrbitals(vectors, g, term.Vectors)
		coarse.LowRank = append(coarse.LowRank, &LowRank{vectors, term.Weights})
	}
	return coarse
}

// LowRank is the operator Σ Weights[k] |Vectors[k]⟩⟨Vectors[k]|.
type LowRank struct {
	Vectors Block
	Weights []float64
}

// AddTo adds the term's image of src to dst.
func (t *LowRank) AddTo(dst, src Block) {
	if len(t.Weights) == 0 {
		return
	}
	overlaps := dense.Borrow(src.Rows, len(t.Weights))
	defer dense.Release(overlaps)
	dense.Gemm(dense.Plain, dense.Transposed, 1, src, t.Vectors, 0, overlaps)
	for i := range overlaps.Rows {
		vec.Mul(overlaps.Row(i), overlaps.Row(i), t.Weights)
	}
	dense.Gemm(dense.Plain, dense.Plain, 1, overlaps, t.Vectors, 1, dst)
}
