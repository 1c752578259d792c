package figure

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/plotter"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

// grid places the values of a field, which are in C order.
type grid struct {
	cell   hamiltonian.Cell
	counts []int
	// peak is the index of the point that slices and lines pass through, that of the greatest density.
	peak int
}

func gridOf(result *scf.Result) grid {
	model := result.Problem.Model
	return grid{model.Cell(), model.Grid, floats.MaxIdx(result.Density)}
}

func (g grid) span(axis int) span {
	return span{"xyz"[axis:axis+1] + " (bohr)", g.cell.Lengths[axis], g.counts[axis]}
}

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
	if !g.cell.IsBox() {
		return fmt.Sprintf("%.3g a%d", float64(g.peakAlong(axis))/float64(g.counts[axis]), axis+1)
	}
	return fmt.Sprintf("%c = %.4g", "xyz"[axis], float64(g.peakAlong(axis))*g.cell.Lengths[axis]/float64(g.counts[axis]))
}

// field is a function on the grid.
type field struct {
	name   string
	values []float64
	signed bool
}

// Fields shows the density, the local potential and any spin density: as lines, as heat maps, or in
// 3D as three slices through the density's peak.
func Fields(result *scf.Result) Figure {
	return Figure{"fields", func() [][]panel {
		g := gridOf(result)
		fields := []field{{name: "Density", values: result.Density}, {name: "Potential", values: result.Potential}}
		if result.SpinDensity != nil {
			fields = append(fields, field{"Spin density", result.SpinDensity, true})
		}
		if len(g.counts) > 1 {
			return g.maps(fields...)
		}
		units := []string{"electrons / bohr", "hartree", "up - down, electrons / bohr"}
		var row []panel
		for i, f := range fields {
			row = append(row, g.lines(f.name, units[i], f))
		}
		return [][]panel{row}
	}}
}

// Densities shows the density by both methods, and their difference.
func Densities(gcalb, planewave *scf.Result) Figure {
	return Figure{"densities", func() [][]panel {
		g := gridOf(planewave)
		first, second := field{name: "GC-ALB", values: gcalb.Density}, field{name: "Planewave", values: planewave.Density}
		difference := field{"Difference", floats.SubTo(make([]float64, len(first.values)), first.values, second.values), true}
		if len(g.counts) == 1 {
			return [][]panel{{g.lines("Density", "electrons / bohr", first, second), g.lines("GC-ALB - planewave", "electrons / bohr", difference)}}
		}
		first.name, second.name = "GC-ALB density", "Planewave density"
		return g.maps(first, second, difference)
	}}
}

func (g grid) lines(title, unit string, fields ...field) panel {
	c := chart{title: title, xLabel: g.span(0).label, yLabel: unit}
	for _, f := range fields {
		line := curve{name: f.name}
		for i, value := range f.values {
			line.add(float64(i)*g.cell.Vector(0)[0]/float64(g.counts[0]), value)
		}
		c.curves = append(c.curves, line)
	}
	return c.panel()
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
	h := heatMap{title, g.span(across), g.span(up), func(i, j int) float64 { return f.values[corner+i*right+j*above] }, f.signed, nil}
	if g.cell.IsBox() {
		return h
	}
	a, b := g.cell.Vector(across), g.cell.Vector(up)
	if len(g.counts) == 2 {
		h.skew = &parallelogram{plotter.XY{X: a[0], Y: a[1]}, plotter.XY{X: b[0], Y: b[1]}}
		return h
	}
	// A slice is drawn in its own plane, with its first vector to the right.
	along := floats.Dot(a[:], b[:]) / h.x.length
	h.skew = &parallelogram{plotter.XY{X: h.x.length}, plotter.XY{X: along, Y: math.Sqrt(h.y.length*h.y.length - along*along)}}
	h.x.label, h.y.label = fmt.Sprintf("along a%d (bohr)", across+1), fmt.Sprintf("normal to it, towards a%d (bohr)", up+1)
	return h
}
