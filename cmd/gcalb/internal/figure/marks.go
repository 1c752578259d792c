package figure

import (
	"image/color"
	"math"
	"math/cmplx"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// gathered is the |⟨exp(2πix/L)⟩| above which a density counts as one lump. It is 0 for a chain
	// of equal atoms, and 0.64 for a density that fills half the cell.
	gathered = 0.25
	// nearPlane is how far from a slice a nucleus is still marked, in bohr: half a short bond.
	nearPlane = 0.7
	// maxMarks is the number of nuclei, or of borders, along a panel beyond which they hide the field.
	maxMarks = 64
	// maxMapNuclei is the same for a map: 20 by 20 discs cover a fifth of it.
	maxMapNuclei = 400
)

// firstPoint returns the index at which to start drawing an axis, so that a molecule lies in the middle.
// It is 0 unless the cut then passes through less density.
func (g grid) firstPoint(density []float64, axis int) int {
	count, stride := g.counts[axis], g.stride(axis)
	profile := make([]float64, count)
	for i, value := range density {
		profile[i/stride%count] += value
	}
	var moment complex128
	total := 0.0
	for i, value := range profile {
		moment += cmplx.Rect(value, 2*math.Pi*float64(i)/float64(count))
		total += value
	}
	if !(cmplx.Abs(moment) > gathered*total) {
		return 0
	}
	centre := int(math.Round(cmplx.Phase(moment) / (2 * math.Pi) * float64(count)))
	if centre < -count/4 { // only a molecule near the origin is drawn around it
		centre += count
	}
	first := centre - count/2
	if profile[wrapped(first, count)] >= profile[0] {
		return 0
	}
	return first
}

func wrapped(index, count int) int { return (index%count + count) % count }

// inView returns the image of a fraction of the cell that the span shows.
func (s span) inView(fraction float64) float64 {
	from, _ := s.edges()
	return fraction - math.Floor(fraction-from)
}

// borders returns the borders of the elements on an axis, as fractions of the cell.
func (g grid) borders(axis int) (fractions []float64) {
	if g.elements == nil || g.elements[axis] == 1 || g.elements[axis] > maxMarks {
		return nil
	}
	for i := range g.elements[axis] {
		fractions = append(fractions, g.span(axis).inView(float64(i)/float64(g.elements[axis])))
	}
	return fractions
}

// nucleiIn returns the nuclei on or near a slice, as fractions of its two axes.
func (g grid) nucleiIn(across, up int) (fractions plotter.XYs) {
	for _, ion := range g.ions {
		at := g.cell.Fractions(ion.Position)
		if normal := 3 - across - up; len(g.counts) == 3 {
			offset := math.Remainder(at[normal]-float64(g.peakAlong(normal))/float64(g.counts[normal]), 1)
			if math.Abs(offset)*g.cell.Height(normal) > nearPlane {
				continue
			}
		}
		fractions = append(fractions, plotter.XY{X: g.span(across).inView(at[across]), Y: g.span(up).inView(at[up])})
	}
	return fractions
}

// marks shows the nuclei and the borders of the elements over a field. It leaves the axes as they are.
type marks struct {
	nuclei  plotter.XYs
	borders []plotter.XYs
}

var borderStyle = draw.LineStyle{Color: color.Gray{Y: 0x90}, Width: 0.5, Dashes: []vg.Length{2, 2}}

// nucleusGlyph is a white disc in a black ring, which shows on any colour.
type nucleusGlyph struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (nucleusGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: black, Radius: style.Radius, Shape: draw.CircleGlyph{}}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: white, Radius: 0.7 * style.Radius, Shape: draw.CircleGlyph{}}, at)
}

func (m marks) discs() *plotter.Scatter {
	return &plotter.Scatter{XYs: m.nuclei, GlyphStyle: draw.GlyphStyle{Color: black, Radius: 2.5, Shape: nucleusGlyph{}}}
}

// Plot implements plot.Plotter.
func (m marks) Plot(c draw.Canvas, p *plot.Plot) {
	for _, ends := range m.borders {
		(&plotter.Line{XYs: ends, LineStyle: borderStyle}).Plot(c, p)
	}
	m.discs().Plot(c, p)
}

func (m marks) addTo(p *panel) {
	p.plot.Add(m)
	if len(m.nuclei) > 0 {
		p.legend = append(p.legend, entry{"nucleus", []plot.Thumbnailer{m.discs()}})
	}
	if len(m.borders) > 0 {
		p.legend = append(p.legend, entry{"element border", []plot.Thumbnailer{&plotter.Line{LineStyle: borderStyle}}})
	}
}

// markLine marks a panel of 1D fields, with the nuclei in a strip of their own under the curves.
func (g grid) markLine(p *panel) {
	const strip = 0.04 // of the range, on each side of the nuclei
	var m marks
	y, side := &p.plot.Y, g.cell.Vector(0)[0]
	if air := strip * (y.Max - y.Min); len(g.ions) > 0 && len(g.ions) <= maxMarks {
		for _, ion := range g.ions {
			m.nuclei = append(m.nuclei, plotter.XY{X: side * g.span(0).inView(g.cell.Fractions(ion.Position)[0]), Y: y.Min - air})
		}
		y.Min -= 2 * air
	}
	for _, border := range g.borders(0) {
		m.borders = append(m.borders, plotter.XYs{{X: side * border, Y: y.Min}, {X: side * border, Y: y.Max}})
	}
	from, to := g.span(0).edges()
	p.plot.X.Min, p.plot.X.Max = min(side*from, side*to), max(side*from, side*to)
	m.addTo(p)
}

// marksOn returns the marks of a slice.
func (g grid) marksOn(h heatMap, across, up int) (m marks) {
	sides := h.sides()
	left, right := h.x.edges()
	bottom, top := h.y.edges()
	for _, u := range g.borders(across) {
		m.borders = append(m.borders, plotter.XYs{sides.at(u, bottom), sides.at(u, top)})
	}
	for _, v := range g.borders(up) {
		m.borders = append(m.borders, plotter.XYs{sides.at(left, v), sides.at(right, v)})
	}
	if nuclei := g.nucleiIn(across, up); len(nuclei) <= maxMapNuclei {
		for _, nucleus := range nuclei {
			m.nuclei = append(m.nuclei, sides.at(nucleus.X, nucleus.Y))
		}
	}
	return m
}
