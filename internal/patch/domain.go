package patch

import (
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// Domain cuts the entries of a vector into parts. A part is some runs of equal length.
type Domain struct {
	Size   int
	Widths []int
	starts [][]int
}

// Consecutive returns the domain whose parts follow each other.
func Consecutive(widths []int) *Domain {
	d := &Domain{Widths: widths}
	for _, width := range widths {
		d.starts, d.Size = append(d.starts, []int{d.Size}), d.Size+width
	}
	return d
}

// eachRun visits the runs of a part: where each lies in the part, and in the whole vector.
func (d *Domain) eachRun(part int, visit func(own, whole, length int)) {
	length := d.Widths[part] / len(d.starts[part])
	for i, start := range d.starts[part] {
		visit(i*length, start, length)
	}
}

// Read copies a part of a vector.
func (d *Domain) Read(dst []float64, part int, vector []float64) {
	d.eachRun(part, func(own, whole, length int) { copy(dst[own:own+length], vector[whole:]) })
}

// Add adds values to a part of a vector.
func (d *Domain) Add(vector []float64, part int, values []float64) {
	d.eachRun(part, func(own, whole, length int) { vec.Axpy(1, values[own:own+length], vector[whole:whole+length]) })
}

// reading calls use with a part of the block's rows.
func (d *Domain) reading(part int, block dense.Matrix, use func(dense.Matrix)) {
	if starts := d.starts[part]; len(starts) == 1 {
		use(block.Columns(starts[0], starts[0]+d.Widths[part]))
		return
	}
	values := dense.Borrow(block.Rows, d.Widths[part])
	defer dense.Release(values)
	for i := range block.Rows {
		d.Read(values.Row(i), part, block.Row(i))
	}
	use(values)
}

// adding has fill add to a part of the block's rows. fill must scale what is there by beta first.
func (d *Domain) adding(part int, block dense.Matrix, fill func(values dense.Matrix, beta float64)) {
	if starts := d.starts[part]; len(starts) == 1 {
		fill(block.Columns(starts[0], starts[0]+d.Widths[part]), 1)
		return
	}
	values := dense.Borrow(block.Rows, d.Widths[part])
	defer dense.Release(values)
	fill(values, 0)
	for i := range block.Rows {
		d.Add(block.Row(i), part, values.Row(i))
	}
}

// entriesPerTask is how many entries of a vector make a part of a loop worth a thread.
const entriesPerTask = 256

// EachPart calls body with each part, on all threads.
func (d *Domain) EachPart(body func(part int)) {
	parallel.Chunks(len(d.Widths), entriesPerTask*len(d.Widths)/d.Size+1, func(from, to int) {
		for part := from; part < to; part++ {
			body(part)
		}
	})
}
