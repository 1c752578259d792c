package figure

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/plotter"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// grid places the values of a field, which are in C order.
type grid struct {
	cell   hamiltonian.Cell
	counts []int
	// peak is the index of the point that slices and lines pass through, that of the greatest density.
	peak int
	// first holds the index at which each axis is drawn from. It may be negative.
	first []int
	ions  []hamiltonian.Ion
	// elements is nil for planewaves.
	elements []int
}

func gridOf(result *scf.Result) grid {
	model := result.Problem.Model
	g := grid{cell: model.Cell(), counts: model.Grid, peak: floats.MaxIdx(result.Density), ions: model.Ions}
	if result.Method != projector.Planewave {
		g.elements = result.Problem.Projector.Elements
	}
	for axis := range g.counts {
		g.first = append(g.first, g.firstPoint(result.Density, axis))
	}
	return g
}

func (g grid) span(axis int) span {
	return span{"xyz"[axis:axis+1] + " (bohr)", g.cell.Lengths[axis], g.counts[axis], g.first[axis]}
}

// index returns the grid's index of the span's point i.
func (s span) index(i int) int { return wrapped(s.first+i, s.count) }

// perVolume returns the unit of a density, after a slash.
func (g grid) perVolume() string { return [...]string{"/bohr", "/bohr²", "/bohr³"}[len(g.counts)-1] }

// electrons labels a density of electrons.
func (g grid) electrons(name string) string { return name + " (electrons" + g.perVolume() + ")" }

func (g grid) stride(axis int) int {
	stride := 1
	for _, count := range g.counts[axis+1:] {
		stride *= count
	}
	return stride
}

// peakAlong returns the peak's index on one axis.
func (g grid) peakAlong(axis int) int { return g.peak / g.stride(axis) % g.counts[axis] }

// through names the plane through the peak that the other axes span.
func (g grid) through(axis int) string {
	fraction := float64(g.first[axis]+wrapped(g.peakAlong(axis)-g.first[axis], g.counts[axis])) / float64(g.counts[axis])
	if !g.cell.IsBox() {
		return fmt.Sprintf("%.3g a%d", fraction, axis+1)
	}
	return fmt.Sprintf("%c = %.4g bohr", "xyz"[axis], fraction*g.cell.Lengths[axis])
}

// field is a function on the grid.
type field struct {
	name string
	// quantity says in words and units what the values are.
	quantity string
	values   []float64
	signed   bool
}

// Fields shows the density, the local potential and any spin density: as lines, as heat maps, or in
// 3D as three slices through the density's peak.
func Fields(result *scf.Result) Figure {
	return Figure{"fields", func() [][]panel {
		g := gridOf(result)
		fields := []field{{"Density", g.electrons("density"), result.Density, false}, {"Potential", "potential (hartree)", result.Potential, false}}
		if result.SpinDensity != nil {
			fields = append(fields, field{"Spin density", g.electrons("up − down"), result.SpinDensity, true})
		}
		if len(g.counts) > 1 {
			return g.maps(fields...)
		}
		var row []panel
		for _, f := range fields {
			row = append(row, g.lines(f.name, f))
		}
		return [][]panel{row}
	}}
}

// Densities shows the density by both methods, and their difference.
func Densities(gcalb, planewave *scf.Result) Figure {
	return Figure{"densities", func() [][]panel {
		g := gridOf(planewave)
		g.elements = gcalb.Problem.Projector.Elements
		first, second := field{"GC-ALB", g.electrons("density"), gcalb.Density, false}, field{"Planewave", g.electrons("density"), planewave.Density, false}
		difference := field{"Difference", g.electrons("difference"), floats.SubTo(make([]float64, len(first.values)), first.values, second.values), true}
		if len(g.counts) == 1 {
			return [][]panel{{g.lines("Density", first, second), g.lines("GC-ALB − planewave", difference)}}
		}
		first.name, second.name = "GC-ALB density", "Planewave density"
		return g.maps(first, second, difference)
	}}
}

func (g grid) lines(title string, fields ...field) panel {
	x := g.span(0)
	c := chart{title: title, xLabel: x.label, yLabel: fields[0].quantity}
	for _, f := range fields {
		line := curve{name: f.name}
		for i := range f.values {
			line.add(float64(x.first+i)*g.cell.Vector(0)[0]/float64(x.count), f.values[x.index(i)])
		}
		c.curves = append(c.curves, line)
	}
	p := c.panel()
	g.markLine(&p)
	return p
}

// maps lays 2D fields side by side, and gives each 3D field a row of slices.
func (g grid) maps(fields ...field) [][]panel {
	var rows [][]panel
	var flat []panel
	for _, f := range fields {
		if len(g.counts) == 2 {
			flat = append(flat, g.slice(f, 0, 1).panel())
		} else {
			rows = append(rows, []panel{g.slice(f, 0, 1).panel(), g.slice(f, 0, 2).panel(), g.slice(f, 1, 2).panel()})
		}
	}
	if flat != nil {
		return [][]panel{flat}
	}
	return rows
}

// slice cuts a field along two axes, through the peak.
func (g grid) slice(f field, across, up int) heatMap {
	title := f.name
	if len(g.counts) == 3 {
		title += " at " + g.through(3-across-up)
	}
	right, above := g.stride(across), g.stride(up)
	corner := g.peak - g.peakAlong(across)*right - g.peakAlong(up)*above
	x, y := g.span(across), g.span(up)
	h := heatMap{title: title, quantity: f.quantity, x: x, y: y, signed: f.signed,
		value: func(i, j int) float64 { return f.values[corner+x.index(i)*right+y.index(j)*above] }}
	switch a, b := g.cell.Vector(across), g.cell.Vector(up); {
	case g.cell.IsBox():
	case len(g.counts) == 2:
		h.skew = &parallelogram{plotter.XY{X: a[0], Y: a[1]}, plotter.XY{X: b[0], Y: b[1]}}
	default: // a slice is drawn in its own plane, with its first vector to the right
		along := floats.Dot(a[:], b[:]) / x.length
		h.skew = &parallelogram{plotter.XY{X: x.length}, plotter.XY{X: along, Y: math.Sqrt(y.length*y.length - along*along)}}
		h.x.label, h.y.label = fmt.Sprintf("along a%d (bohr)", across+1), fmt.Sprintf("normal to it, towards a%d (bohr)", up+1)
	}
	h.marks = g.marksOn(h, across, up)
	return h
}
