package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	black = color.Black
	white = color.White
	// inks are the colours of Okabe and Ito, which colour-blind readers can tell apart.
	inks = []color.RGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
		{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
	}
	shapes = []draw.GlyphDrawer{draw.BoxGlyph{}, draw.CrossGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.PlusGlyph{}}
)

// maxLegend is the number of curves beyond which their inks and symbols cannot be told apart.
const maxLegend = 12

// chart is a panel of curves.
type chart struct {
	title, xLabel, yLabel string
	curves                []curve
	// logY leaves out the values that are not positive.
	logX, logY bool
	// marked puts a symbol on each point.
	marked bool
	// xTicks, if set, places the marks of the horizontal axis.
	xTicks plot.Ticker
}

type curve struct {
	name   string
	points plotter.XYs
	// reference draws it dashed and with rings, in the ink of the curve before it.
	reference bool
}

func (c *curve) add(x, y float64) { c.points = append(c.points, plotter.XY{X: x, Y: y}) }

func (c chart) panel() panel {
	p := newPlot(c.title, c.xLabel, c.yLabel)
	var names legend
	i := -1 // counts the styles
	for _, curve := range c.curves {
		if !curve.reference {
			i++
		}
		points := c.drawable(curve.points)
		if len(points) == 0 {
			continue
		}
		ink := inks[i%len(inks)]
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: ink, Width: 1.2}}
		if curve.reference || !c.marked && i > 0 { // it may lie on top of the first
			line.Dashes = []vg.Length{4, 3}
		}
		p.Add(line)
		sample := []plot.Thumbnailer{line}
		if c.marked {
			symbols := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: 2.5, Shape: shapes[0]}}
			if curve.name != "" {
				symbols.Shape = shapes[i%len(shapes)]
			}
			if curve.reference {
				symbols.Shape, symbols.Radius = draw.RingGlyph{}, 4.5
			}
			p.Add(symbols)
			sample = append(sample, symbols)
		}
		if curve.name != "" && len(c.curves) > 1 && len(c.curves) <= maxLegend {
			names = append(names, entry{curve.name, sample})
		}
	}
	fit(&p.X, c.logX, 0)
	fit(&p.Y, c.logY, 0)
	if c.xTicks != nil {
		p.X.Tick.Marker = c.xTicks
	}
	return panel{plot: p, legend: names}
}

// drawable returns the points that the axes can show. It takes the logarithms itself, as a plot with
// plot.LogScale makes room for its label at the wrong end of the axis.
func (c chart) drawable(points plotter.XYs) plotter.XYs {
	var kept plotter.XYs
	for _, point := range points {
		if c.logX {
			point.X = math.Log10(point.X)
		}
		if c.logY {
			point.Y = math.Log10(point.Y)
		}
		if plotter.CheckFloats(point.X, point.Y) == nil {
			kept = append(kept, point)
		}
	}
	return kept
}
