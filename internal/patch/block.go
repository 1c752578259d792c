package patch

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// Coefficients returns the products of the functions (rows) with a block of whole vectors (columns).
func (s Set) Coefficients(block dense.Matrix) dense.Matrix {
	scratch := dense.BorrowSlice(s.Entries * block.Rows)
	defer dense.ReleaseSlice(scratch)
	products := make([]dense.Matrix, len(s.Parts))
	for part, rest := 0, scratch; part < len(products); part++ {
		products[part], rest = dense.Wrap(s.Parts[part].Rows, block.Rows, rest), rest[s.Parts[part].Rows*block.Rows:]
	}
	s.EachPart(func(part int) {
		if products[part].Rows > 0 {
			s.reading(part, block, func(values dense.Matrix) {
				dense.Gemm(dense.Plain, dense.Transposed, 1, s.Parts[part], values, 0, products[part])
			})
		}
	})
	sums := dense.New(s.Count(), block.Rows)
	s.EachFunction(func(i int) {
		sum := sums.Row(i)
		for _, home := range s.Homes[i] {
			for j, product := range products[home.Part].Row(int(home.Row)) {
				sum[j] += product
			}
		}
	})
	return sums
}

// AddCombinations adds to row j of dst the combination of the functions in column j of coefficients.
func (s Set) AddCombinations(dst, coefficients dense.Matrix) {
	s.EachPart(func(part int) {
		if len(s.Members[part]) == 0 {
			return
		}
		own := dense.Borrow(len(s.Members[part]), dst.Rows)
		defer dense.Release(own)
		for row, i := range s.Members[part] {
			copy(own.Row(row), coefficients.Row(int(i)))
		}
		s.adding(part, dst, func(values dense.Matrix, beta float64) {
			dense.Gemm(dense.Transposed, dense.Plain, 1, own, s.Parts[part], beta, values)
		})
	})
}

// AddFunction adds one function to a whole vector.
func (s Set) AddFunction(vector []float64, function int) {
	for _, home := range s.Homes[function] {
		s.Add(vector, int(home.Part), s.At(home))
	}
}

// ReadFunction sets one function to its parts of a whole vector.
func (s Set) ReadFunction(function int, vector []float64) {
	for _, home := range s.Homes[function] {
		s.Read(s.At(home), int(home.Part), vector)
	}
}

// A pass of Mapped takes as many vectors as fit in entriesPerPass, within these bounds.
const entriesPerPass, leastPerPass, mostPerPass = 1 << 22, 16, 96

// Mapped returns the images of the functions under a linear map of whole vectors, which may overwrite
// its argument. The images must lie within the given pattern, up to what may be dropped: the map is
// applied to sums of functions whose images lie apart, and so to as many vectors at any size.
func (s Set) Mapped(p *Pattern, d *Domain, apply func(dense.Matrix) dense.Matrix) Set {
	images, classes := NewSet(p, d), p.Colours()
	passes := 1 + (len(classes)-1)/min(max(entriesPerPass/max(s.Size, d.Size), leastPerPass), mostPerPass)
	for pass := range passes {
		own := classes[pass*len(classes)/passes : (pass+1)*len(classes)/passes]
		sums := dense.Borrow(len(own), s.Size)
		sums.EachRow(func(class int) {
			clear(sums.Row(class))
			for _, i := range own[class] {
				s.AddFunction(sums.Row(class), int(i))
			}
		})
		mapped := apply(sums)
		mapped.EachRow(func(class int) {
			for _, i := range own[class] {
				images.ReadFunction(int(i), mapped.Row(class))
			}
		})
		dense.Release(sums)
	}
	return images
}

// LowRank is the operator Σ Weights[k] |Vectors[k]⟩⟨Vectors[k]|.
type LowRank struct {
	Vectors Set
	Weights []float64
	// Compressed marks an operator that vanishes between any two vectors orthogonal to the functions
	// that it was made for.
	Compressed bool

	rough *LowRank
}

// roughNorm is the norm on a part below which Rough leaves a vector out.
const roughNorm = 0.01

// Rough returns the operator without the tails of its vectors, which have about unit norm. It errs by
// a few per cent, and is several times cheaper. It is not for concurrent use.
func (t *LowRank) Rough() *LowRank {
	if t.rough == nil {
		supports := make([][]int32, t.Vectors.Count())
		for k, norms := range t.Vectors.Norms() {
			for i, home := range t.Vectors.Homes[k] {
				if norms[i] > roughNorm {
					supports[k] = append(supports[k], home.Part)
				}
			}
		}
		t.rough = &LowRank{Vectors: t.Vectors.On(NewPattern(len(t.Vectors.Parts), supports)), Weights: t.Weights, Compressed: t.Compressed}
	}
	return t.rough
}

// Release frees the vectors, whoever still points to the operator. It must not be applied again.
func (t *LowRank) Release() {
	if t.rough != nil {
		t.rough.Release()
	}
	*t = LowRank{}
}

// Depth bounds how far below zero the operator reaches, by Gershgorin's circles.
func (t *LowRank) Depth() (depth float64) {
	pairs := t.Vectors.Pairs()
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
	for k, weight := range t.Weights {
		vec.Scale(weight, coefficients.Row(k))
	}
	t.Vectors.AddCombinations(dst, coefficients)
}

// AddToSet is AddTo for sets, given the pairs of their pattern with the operator's.
func (t *LowRank) AddToSet(dst, src Set, pairs *Pairs) {
	overlaps := pairs.Overlaps(src, t.Vectors)
	for slot, k := range pairs.Columns {
		overlaps.Values[slot] *= t.Weights[k]
	}
	overlaps.AddProduct(dst, 1, t.Vectors)
}
