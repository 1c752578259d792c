package figure

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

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

// maxLegend is the number of curves beyond which a legend would hide them.
const maxLegend = 8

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
}

func (c *curve) add(x, y float64) { c.points = append(c.points, plotter.XY{X: x, Y: y}) }

func (c chart) panel() panel {
	p := newPlot(c.title, c.xLabel, c.yLabel)
	entries := 0
	for i, curve := range c.curves {
		points := c.drawable(curve.points)
		if len(points) == 0 {
			continue
		}
		ink := inks[i%len(inks)]
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: ink, Width: 1.2}}
		if !c.marked && i > 0 { // it may lie on top of the first
			line.Dashes = []vg.Length{4, 3}
		}
		p.Add(line)
		sample := []plot.Thumbnailer{line}
		if c.marked {
			symbols := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: 2.5, Shape: shapes[0]}}
			if curve.name != "" {
				symbols.Shape = shapes[i%len(shapes)]
			}
			p.Add(symbols)
			sample = append(sample, symbols)
		}
		if curve.name != "" && len(c.curves) > 1 && len(c.curves) <= maxLegend {
			p.Legend.Add(curve.name, sample...)
			entries++
		}
	}
	fit(&p.X, c.logX, 0)
	fit(&p.Y, c.logY, 0.07*float64(entries))
	if c.xTicks != nil {
		p.X.Tick.Marker = c.xTicks
	}
	return panel{plot: p}
}

// drawable returns the points that the axes can show.
func (c chart) drawable(points plotter.XYs) plotter.XYs {
	var kept plotter.XYs
	for _, point := range points {
		if plotter.CheckFloats(point.X, point.Y) == nil && (point.Y > 0 || !c.logY) {
			kept = append(kept, point)
		}
	}
	return kept
}

// fit gives an axis a range that can be drawn, with a fraction of it left free at the top for a legend.
func fit(axis *plot.Axis, logarithmic bool, free float64) {
	if axis.Min > axis.Max { // no points
		axis.Min, axis.Max = 1, 1
	}
	if !logarithmic {
		axis.Min, axis.Max = widen(axis.Min, axis.Max)
		axis.Max += (axis.Max - axis.Min) * free / (1 - free)
		return
	}
	low := max(math.Floor(math.Log10(axis.Min)), -300)
	high := math.Log10(axis.Max)
	high = max(math.Ceil(high+(high-low)*free/(1-free)), low+1)
	axis.Min, axis.Max = math.Pow10(int(low)), math.Pow10(int(min(high, 308)))
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decadeTicks)
}

// widen opens a range that is empty, or that holds only the noise on a constant.
func widen(low, high float64) (float64, float64) {
	switch size := max(math.Abs(low), math.Abs(high)); {
	case size < 1e-200:
		return 0, 1
	case high-low < 1e-5*size:
		return low - size/10, high + size/10
	}
	return low, high
}

// decadeTicks marks each power of ten and labels at most about eight.
func decadeTicks(low, high float64) []plot.Tick {
	first, last := int(math.Round(math.Log10(low))), int(math.Round(math.Log10(high)))
	var ticks []plot.Tick
	for power, stride := first, (last-first)/8+1; power <= last; power++ {
		tick := plot.Tick{Value: math.Pow10(power)}
		if power%stride == 0 {
			tick.Label = fmt.Sprintf("1e%d", power)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// countTicks marks whole numbers only, at steps of 1, 2 or 5 times a power of ten.
func countTicks(low, high float64) []plot.Tick {
	step := 1.0
	for i := 0; (high-low)/step > 8; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	var ticks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'f', 0, 64)})
	}
	return ticks
}
