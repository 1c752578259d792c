package patch

import (
	"github.com/gcalb/gcalb/internal/dense"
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
