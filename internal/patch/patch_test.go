package patch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
)

var tilings = []*Tiles{NewTiles([]int{131}, []int{29}), NewTiles([]int{23, 37}, []int{5, 9}), NewTiles([]int{7, 9, 41}, []int{1, 2, 10})}

// scattered returns random functions, each around a random tile.
func scattered(tiles *Tiles, count int, seed uint64) Set {
	source, supports := rand.New(rand.NewPCG(seed, 0)), make([][]int32, count)
	for i := range supports {
		supports[i] = tiles.WithNeighbours([]int32{source.Int32N(int32(len(tiles.Widths)))})
	}
	s := NewSet(NewPattern(len(tiles.Widths), supports), tiles.Domain)
	for i := range s.Data {
		s.Data[i] = source.NormFloat64()
	}
	return s
}

func whole(s Set) dense.Matrix {
	block := dense.New(s.Count(), s.Size)
	for i := range block.Rows {
		s.AddFunction(block.Row(i), i)
	}
	return block
}

// cut returns the rows of a block on a set's pattern.
func cut(block dense.Matrix, like Set) dense.Matrix {
	s := like.Zeros()
	for i := range block.Rows {
		s.ReadFunction(i, block.Row(i))
	}
	return whole(s)
}

func wantEqual(t *testing.T, what string, got, want dense.Matrix) {
	t.Helper()
	for i := range want.Rows {
		if !floats.EqualApprox(got.Row(i), want.Row(i), 1e-11) {
			t.Fatalf("%s differs in row %d", what, i)
		}
	}
}

func TestProductsEqualThoseOfWholeVectors(t *testing.T) {
	for _, tiles := range tilings {
		a, b := scattered(tiles, 17, 1), scattered(tiles, 12, 2)
		overlaps := NewPairs(a.Pattern, b.Pattern).Overlaps(a, b)
		want := dense.Product(dense.Plain, dense.Transposed, whole(a), whole(b))
		wantEqual(t, "Overlaps", overlaps.Dense(), want)
		wantEqual(t, "Coefficients", a.Coefficients(whole(b)), want)

		image, block := a.Zeros(), dense.New(17, tiles.Size)
		overlaps.AddProduct(image, 1, b)
		b.AddCombinations(block, dense.Transpose(want))
		product := dense.Product(dense.Plain, dense.Plain, want, whole(b))
		wantEqual(t, "AddCombinations", block, product)
		wantEqual(t, "AddProduct", whole(image), cut(product, a))

		shifted := func(x dense.Matrix) dense.Matrix { // along the first axis, by one point
			y, step := dense.New(x.Rows, x.Cols), tiles.Size/tiles.Shape[0]
			for i := range x.Rows {
				copy(y.Row(i), slices.Concat(x.Row(i)[step:], x.Row(i)[:step]))
			}
			return y
		}
		wantEqual(t, "Mapped", whole(a.Mapped(a.Widened(tiles), tiles.Domain, shifted)), shifted(whole(a)))
	}
}

func TestNoOffsetWrapsAroundInABox(t *testing.T) {
	for _, tiles := range tilings {
		last := int32(len(tiles.Widths) - 1)
		box := tiles.BoxFor([]int32{last}, tiles.WithNeighbours([]int32{last}))
		d := len(tiles.Shape)
		if box.Shape[d-1] == tiles.Shape[d-1] {
			t.Fatal("the box is the whole axis")
		}
		points := func(tile int32) (inGrid, inBox []int) {
			tiles.eachRun(int(tile), func(_, at, length int) { inGrid = append(inGrid, at, at+length-1) })
			tiles.EachRun(box, int(tile), func(_, at, length int) { inBox = append(inBox, at, at+length-1) })
			return inGrid, inBox
		}
		offset := func(shape []int, axis, to, from int) int {
			stride, n := grid.Product(shape[axis+1:]), shape[axis]
			return grid.Frequency((to/stride%n-from/stride%n+n)%n, n)
		}
		sourceGrid, sourceBox := points(last)
		for _, tile := range tiles.WithNeighbours([]int32{last}) {
			targetGrid, targetBox := points(tile)
			for i := range sourceGrid {
				for j := range targetGrid {
					for axis := range d {
						if offset(tiles.Shape, axis, targetGrid[j], sourceGrid[i]) != offset(box.Shape[:d], axis, targetBox[j], sourceBox[i]) {
							t.Fatalf("%v: tile %d, axis %d", tiles.Shape, tile, axis)
						}
					}
				}
			}
		}
	}
}

func TestEigenvaluesEqualGonums(t *testing.T) {
	for _, count := range []int{1, 2, 90} {
		for _, tiles := range tilings {
			s := scattered(tiles, count, 3)
			m := s.Pairs().Overlaps(s, s)
			got, err := m.Eigenvalues(0)
			var want mat.EigenSym
			want.Factorize(mat.NewSymDense(count, m.Dense().Data), false)
			if err != nil || floats.Distance(got, want.Values(nil), math.Inf(1)) > 1e-10 {
				t.Errorf("%d on %v: %v, off by %g", count, tiles.Shape, err, floats.Distance(got, want.Values(nil), math.Inf(1)))
			}
		}
	}
}

func TestACompressedOperatorIsThatOfItsWholeVectors(t *testing.T) {
	for _, tiles := range tilings {
		vectors, src := scattered(tiles, 9, 1), scattered(tiles, 7, 2)
		partners := vectors.Clone()
		slices.Reverse(partners.Data)
		term, v, u := &LowRank{Vectors: vectors, Partners: partners}, whole(vectors), whole(partners)
		want := dense.Product(dense.Plain, dense.Plain, dense.Product(dense.Plain, dense.Transposed, whole(src), v), u)
		dense.Gemm(dense.Plain, dense.Plain, 1, dense.Product(dense.Plain, dense.Transposed, whole(src), u), v, 1, want)

		got, local := dense.New(src.Count(), src.Size), src.Zeros()
		term.AddTo(got, whole(src))
		term.AddToSet(local, src, src.PairsWith(vectors.Pattern))
		wantEqual(t, "the image of whole vectors", got, want)
		wantEqual(t, "the image of a set", whole(local), cut(want, src))
	}
}
