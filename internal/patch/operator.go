package patch

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// LowRank is the operator Σ Weights[k] |Vectors[k]⟩⟨Vectors[k]| or, if it is compressed,
// Σ |Vectors[k]⟩⟨Partners[k]| + |Partners[k]⟩⟨Vectors[k]|.
type LowRank struct {
	Vectors Set
	Weights []float64
	// Partners has the pattern of Vectors, which are then orthonormal.
	Partners Set
}

// Compressed reports whether the operator has partners, and so vanishes between any two functions
// that are orthogonal to its vectors.
func (t *LowRank) Compressed() bool { return t.Partners.Pattern != nil }

// Mapped returns the operator of the images of the vectors and the partners.
func (t *LowRank) Mapped(image func(Set) Set) *LowRank {
	mapped := &LowRank{Vectors: image(t.Vectors), Weights: t.Weights}
	if t.Compressed() {
		mapped.Partners = image(t.Partners)
	}
	return mapped
}

// Depth bounds how far below zero the operator reaches, by Gershgorin's circles.
func (t *LowRank) Depth() (depth float64) {
	pairs := t.Vectors.Pairs()
	if t.Compressed() {
		return 2 * math.Sqrt(pairs.Overlaps(t.Partners, t.Partners).RowSumNorm())
	}
	overlaps := pairs.Overlaps(t.Vectors, t.Vectors)
	for i, weight := range t.Weights {
		sum := 0.0
		for slot := pairs.Starts[i]; slot < pairs.Starts[i+1]; slot++ {
			sum += math.Sqrt(min(weight, 0)*min(t.Weights[pairs.Columns[slot]], 0)) * math.Abs(overlaps.Values[slot])
		}
		depth = max(depth, sum)
	}
	return depth
}

// AddTo adds the operator's image of each row of src to dst.
func (t *LowRank) AddTo(dst, src dense.Matrix) {
	coefficients := t.Vectors.Coefficients(src)
	if t.Compressed() {
		t.Partners.AddCombinations(dst, coefficients)
		coefficients = t.Partners.Coefficients(src)
	}
	for k, weight := range t.Weights {
		vec.Scale(weight, coefficients.Row(k))
	}
	t.Vectors.AddCombinations(dst, coefficients)
}

// AddToSet is AddTo for sets, given the pairs of their pattern with the operator's.
func (t *LowRank) AddToSet(dst, src Set, pairs *Pairs) {
	overlaps := pairs.Overlaps(src, t.Vectors)
	if t.Compressed() {
		overlaps.AddProduct(dst, 1, t.Partners)
		pairs.Overlaps(src, t.Partners).AddProduct(dst, 1, t.Vectors)
		return
	}
	for slot, k := range pairs.Columns {
		overlaps.Values[slot] *= t.Weights[k]
	}
	overlaps.AddProduct(dst, 1, t.Vectors)
}
