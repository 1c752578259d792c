package patch

import (
	"math"
	"slices"
	"sync"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
)

// Pairs lists the pairs of a function of one pattern and a function of another that share a part.
// It is the structure of a sparse matrix, in compressed rows.
type Pairs struct {
	Left, Right *Pattern
	// Row i has the slots from Starts[i] to Starts[i+1], whose Columns ascend.
	Starts  []int
	Columns []int32
	// slots holds the slot of each pair on each part, from the part's place in offsets on.
	slots   []int32
	offsets []int
	mirror  func() []int32
}

// NewPairs returns the pairs of two patterns.
func NewPairs(left, right *Pattern) *Pairs {
	p := &Pairs{Left: left, Right: right, Starts: []int{0}, offsets: []int{0}}
	for part, members := range left.Members {
		p.offsets = append(p.offsets, p.offsets[part]+len(members)*len(right.Members[part]))
	}
	p.slots = make([]int32, p.offsets[len(left.Members)])
	slotOf := slices.Repeat([]int32{-1}, right.Count())
	for i, homes := range left.Homes {
		start := p.Starts[i]
		for _, home := range homes {
			for _, j := range right.Members[home.Part] {
				if int(slotOf[j]) < start {
					slotOf[j], p.Columns = int32(start), append(p.Columns, j)
				}
			}
		}
		slices.Sort(p.Columns[start:])
		for k, j := range p.Columns[start:] {
			slotOf[j] = int32(start + k)
		}
		for _, home := range homes {
			for k, j := range right.Members[home.Part] {
				p.slots[p.place(home)+k] = slotOf[j]
			}
		}
		p.Starts = append(p.Starts, len(p.Columns))
	}
	p.mirror = sync.OnceValue(func() []int32 {
		mirror, next := make([]int32, len(p.Columns)), slices.Clone(p.Starts)
		for slot, j := range p.Columns {
			mirror[slot] = int32(next[j])
			next[j]++
		}
		return mirror
	})
	return p
}

// place returns where the pairs of a left function on a part begin in slots.
func (p *Pairs) place(home Home) int {
	return p.offsets[home.Part] + int(home.Row)*len(p.Right.Members[home.Part])
}

// Matrix is a sparse matrix with a value for each pair.
type Matrix struct {
	*Pairs
	Values []float64
}

// Overlaps returns the products of the functions of two sets, on the left and the right pattern.
func (p *Pairs) Overlaps(left, right Set) Matrix {
	products := dense.BorrowSlice(len(p.slots))
	defer dense.ReleaseSlice(products)
	left.EachPart(func(part int) {
		if a, b := left.Parts[part], right.Parts[part]; a.Rows > 0 && b.Rows > 0 {
			dense.Gemm(dense.Plain, dense.Transposed, 1, a, b, 0, dense.Wrap(a.Rows, b.Rows, products[p.offsets[part]:]))
		}
	})
	values := make([]float64, len(p.Columns))
	p.Left.EachFunction(func(i int) {
		for _, home := range p.Left.Homes[i] {
			from := p.place(home)
			own := products[from : from+len(p.Right.Members[home.Part])]
			for k, slot := range p.slots[from : from+len(own)] {
				values[slot] += own[k]
			}
		}
	})
	return Matrix{p, values}
}

// onPart calls use with the entries between the members of a part.
func (m Matrix) onPart(part int, use func(dense.Matrix)) {
	slots := m.slots[m.offsets[part]:m.offsets[part+1]]
	if len(slots) == 0 {
		return
	}
	entries := dense.BorrowSlice(len(slots))[:len(slots)]
	defer dense.ReleaseSlice(entries)
	for k, slot := range slots {
		entries[k] = m.Values[slot]
	}
	use(dense.Wrap(len(m.Left.Members[part]), len(m.Right.Members[part]), entries))
}

// AddProduct adds scale·Σⱼ mᵢⱼ srcⱼ to each function i of dst, which must not be src.
func (m Matrix) AddProduct(dst Set, scale float64, src Set) {
	dst.EachPart(func(part int) {
		m.onPart(part, func(entries dense.Matrix) {
			dense.Gemm(dense.Plain, dense.Plain, scale, entries, src.Parts[part], 1, dst.Parts[part])
		})
	})
}

// Transform replaces the functions by (1 + scale·m) times them.
func (m Matrix) Transform(s Set, scale float64) {
	s.EachPart(func(part int) {
		m.onPart(part, func(entries dense.Matrix) {
			old := dense.Borrow(entries.Rows, s.Widths[part])
			defer dense.Release(old)
			old.CopyFrom(s.Parts[part])
			dense.Gemm(dense.Plain, dense.Plain, scale, entries, old, 1, s.Parts[part])
		})
	})
}

// Diagonal returns the slot of the entry (i, i).
func (p *Pairs) Diagonal(i int) int {
	k, _ := slices.BinarySearch(p.Columns[p.Starts[i]:p.Starts[i+1]], int32(i))
	return p.Starts[i] + k
}

// AddIdentity adds a number to the diagonal.
func (m Matrix) AddIdentity(value float64) {
	for i := range m.Left.Count() {
		m.Values[m.Diagonal(i)] += value
	}
}

// Mirrored returns (m + sign·mᵀ)/2, for a matrix whose structure is symmetric.
func (m Matrix) Mirrored(sign float64) Matrix {
	values := make([]float64, len(m.Values))
	for slot, other := range m.mirror() {
		values[slot] = (m.Values[slot] + sign*m.Values[other]) / 2
	}
	return Matrix{m.Pairs, values}
}

// RowSumNorm returns the largest sum of magnitudes in a row, which bounds the eigenvalues.
func (m Matrix) RowSumNorm() (norm float64) {
	for i := range m.Left.Count() {
		sum := 0.0
		for _, value := range m.Values[m.Starts[i]:m.Starts[i+1]] {
			sum += math.Abs(value)
		}
		norm = max(norm, sum)
	}
	return norm
}

// Apply writes the image of each row of src, a vector with an entry for each right function.
func (m Matrix) Apply(dst, src dense.Matrix) {
	parallel.For(src.Rows, func(row int) {
		in, out := src.Row(row), dst.Row(row)
		for i := range out {
			sum, values := 0.0, m.Values[m.Starts[i]:m.Starts[i+1]]
			for k, j := range m.Columns[m.Starts[i]:m.Starts[i+1]] {
				sum += values[k] * in[j]
			}
			out[i] = sum
		}
	})
}
