package dg

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// sparse is a symmetric matrix with a dense block for each element and for each pair of neighbours.
type sparse struct {
	offsets  []int
	diagonal []dense.Matrix
	// couplings holds each block column's other blocks. A neighbour met twice has two.
	couplings [][]coupling
}

type coupling struct {
	row   int
	block dense.Matrix
}

func add(dst, src dense.Matrix) {
	for i := range dst.Rows {
		vec.Axpy(1, src.Row(i), dst.Row(i))
	}
}

func (s *sparse) add(row, column int, block dense.Matrix) {
	if row == column {
		add(s.diagonal[row], block)
	} else {
		s.couplings[column] = append(s.couplings[column], coupling{row, block})
	}
}

// apply writes the image of each row of src, with the couplings scaled.
func (s *sparse) apply(dst, src dense.Matrix, scale float64) {
	on := func(e int, x dense.Matrix) dense.Matrix { return x.Columns(s.offsets[e], s.offsets[e+1]) }
	// A few rows at a time stay in cache while their neighbours use them.
	parallel.Chunks(src.Rows, 48, func(top, bottom int) {
		in, out := src.Slice(top, bottom), dst.Slice(top, bottom)
		parallel.Chunks(len(s.diagonal), 32, func(from, to int) {
			for e := from; e < to; e++ {
				dense.Gemm(dense.Plain, dense.Plain, 1, on(e, in), s.diagonal[e], 0, on(e, out))
				for _, c := range s.couplings[e] {
					dense.Gemm(dense.Plain, dense.Plain, scale, on(c.row, in), c.block, 1, on(e, out))
				}
			}
		})
	})
}
