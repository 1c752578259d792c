package dg

import (
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// oversampler takes functions from the grid to the array that the stencils read: finer and extended
// on the axes that have one, and as it is on the others.
type oversampler struct {
	coarse, fine         *fft.Plan
	size, fineSize, cols int
	// waves takes the grid's waves to the fine grid's, and points the fine points to the extended array.
	waves, points lineMap
}

// link says that entry to of an axis receives factor times entry from.
type link struct {
	from, to int
	factor   float64
}

// lineMap is a product of one map for each axis. The axes but the last give whole lines to link.
type lineMap struct {
	lines []link
	runs  []run
}

// run is a series of links on consecutive entries.
type run struct {
	from, to int
	factors  []float64
}

// newOversampler returns nil if no axis has a stencil.
func (m *Mesh) newOversampler() *oversampler {
	shape, fine := m.Grid.Shape, slices.Clone(m.Grid.Shape)
	waves, points := make([][]link, len(shape)), make([][]link, len(shape))
	for a, ax := range m.axes {
		if ax.stencil == nil {
			waves[a], points[a] = wrapped(shape[a], shape[a], 0), wrapped(shape[a], shape[a], 0)
			continue
		}
		fine[a] = ax.stencil.fine
		waves[a], points[a] = ax.stencil.deconvolution(shape[a]), wrapped(fine[a], m.extents[a], ax.stencil.margin())
	}
	if slices.Equal(fine, shape) {
		return nil
	}
	return &oversampler{
		coarse: m.Grid.Plan, fine: fft.NewPlan(fine),
		size: m.Grid.Size, fineSize: grid.Product(fine), cols: grid.Product(m.extents),
		waves: newLineMap(waves, shape, fine), points: newLineMap(points, fine, m.extents),
	}
}

// wrapped links a periodic axis of n points to an extended one that begins margin points earlier.
func wrapped(n, extent, margin int) []link {
	links := make([]link, extent)
	for i := range links {
		links[i] = link{(i - margin + n) % n, i, 1}
	}
	return links
}

// deconvolution links the waves of n points to the fine grid's. The Nyquist wave is a cosine: half
// of it goes to either sign.
func (s *stencil) deconvolution(n int) (links []link) {
	for frequency := -(n / 2); frequency <= n/2; frequency++ {
		factor := float64(s.fine) / float64(n) / s.transform(frequency)
		if 2*max(frequency, -frequency) == n {
			factor /= 2
		}
		links = append(links, link{(frequency + n) % n, (frequency + s.fine) % s.fine, factor})
	}
	return links
}

func newLineMap(axes [][]link, from, to []int) lineMap {
	last := len(axes) - 1
	counts := make([]int, last)
	for a := range counts {
		counts[a] = len(axes[a])
	}
	m := lineMap{lines: grid.Tabulate(counts, link{factor: 1}, func(line link, a, i int) link {
		l := axes[a][i]
		return link{(line.from + l.from) * from[a+1], (line.to + l.to) * to[a+1], line.factor * l.factor}
	})}
	for i, l := range axes[last] {
		if i == 0 || l.from != axes[last][i-1].from+1 || l.to != axes[last][i-1].to+1 {
			m.runs = append(m.runs, run{from: l.from, to: l.to})
		}
		r := &m.runs[len(m.runs)-1]
		r.factors = append(r.factors, l.factor)
	}
	return m
}

// apply writes the image of src. No two links may end on one entry.
func (m lineMap) apply(dst, src []float64) {
	for _, line := range m.lines {
		for _, r := range m.runs {
			out := dst[line.to+r.to:][:len(r.factors)]
			vec.Mul(out, r.factors, src[line.from+r.from:][:len(out)])
			if line.factor != 1 {
				vec.Scale(line.factor, out)
			}
		}
	}
}

// applyAdjoint writes scale times the image of src under the transposed map.
func (m lineMap) applyAdjoint(dst []float64, scale float64, src []float64) {
	clear(dst)
	for _, line := range m.lines {
		for _, r := range m.runs {
			n := len(r.factors)
			vec.MulAdd(dst[line.from+r.from:][:n], scale*line.factor, r.factors, src[line.to+r.to:][:n])
		}
	}
}

// eachPair calls body with one or two rows at a time, which share a complex transform, and with
// scratch for its two parts on either grid.
func (o *oversampler) eachPair(rows int, body func(first, count int, coarse, fine dense.Matrix)) {
	parallel.Chunks(rows, 2, func(first, last int) {
		coarse, fine := dense.Borrow(2, o.size), dense.Borrow(2, o.fineSize)
		defer dense.Release(coarse)
		defer dense.Release(fine)
		if last-first == 1 {
			clear(coarse.Row(1))
			clear(fine.Row(1))
		}
		body(first, last-first, coarse, fine)
	})
}

func (o *oversampler) apply(extended, block dense.Matrix) {
	o.eachPair(block.Rows, func(first, count int, coarse, fine dense.Matrix) {
		coarse.Slice(0, count).CopyFrom(block.Slice(first, first+count))
		o.coarse.Forward(coarse.Row(0), coarse.Row(1))
		for part := range 2 {
			clear(fine.Row(part))
			o.waves.apply(fine.Row(part), coarse.Row(part))
		}
		o.fine.Inverse(fine.Row(0), fine.Row(1))
		for part := range count {
			o.points.apply(extended.Row(first+part), fine.Row(part))
		}
	})
}

func (o *oversampler) applyAdjoint(block, extended dense.Matrix) {
	o.eachPair(block.Rows, func(first, count int, coarse, fine dense.Matrix) {
		for part := range count {
			o.points.applyAdjoint(fine.Row(part), 1, extended.Row(first+part))
		}
		o.fine.Forward(fine.Row(0), fine.Row(1))
		for part := range 2 {
			o.waves.applyAdjoint(coarse.Row(part), float64(o.size)/float64(o.fineSize), fine.Row(part))
		}
		o.coarse.Inverse(coarse.Row(0), coarse.Row(1))
		block.Slice(first, first+count).CopyFrom(coarse.Slice(0, count))
	})
}
