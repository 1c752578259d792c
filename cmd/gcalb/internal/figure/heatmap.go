package figure

import (
	"image"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
)

const (
	shades = 255
	// maxAspect is the ratio of sides beyond which a box is stretched, as it would be a sliver.
	maxAspect = 3
)

// Both scales are Moreland's: one rises steadily in lightness, the other is palest at its middle.
var (
	rising    = sync.OnceValue(func() []color.RGBA { return tabulate(moreland.ExtendedBlackBody()) })
	diverging = sync.OnceValue(func() []color.RGBA { return tabulate(moreland.SmoothBlueRed()) })
)

func tabulate(scale palette.ColorMap) []color.RGBA {
	scale.SetMax(1)
	var table []color.RGBA
	for _, shade := range scale.Palette(shades).Colors() {
		table = append(table, color.RGBAModel.Convert(shade).(color.RGBA))
	}
	return table
}

// span is one axis of a heat map: point i of count lies at (first + i)·length/count.
type span struct {
	label        string
	length       float64
	count, first int
}

// edges returns the outer edges of the first and the last point's pixels, as fractions of the length.
func (s span) edges() (from, to float64) {
	from = (float64(s.first) - 0.5) / float64(s.count)
	return from, from + 1
}

// heatMap is a panel of a function of two variables.
type heatMap struct {
	title string
	// quantity labels the colour bar.
	quantity string
	x, y     span
	value    func(i, j int) float64
	// signed centres the colours on zero.
	signed bool
	// skew, if set, is the shape that the points fill.
	skew  *parallelogram
	marks marks
}

func (h heatMap) sides() parallelogram {
	if h.skew != nil {
		return *h.skew
	}
	return parallelogram{plotter.XY{X: h.x.length}, plotter.XY{Y: h.y.length}}
}

func (h heatMap) panel() panel {
	low, high := math.Inf(1), math.Inf(-1)
	for i := range h.x.count {
		for j := range h.y.count {
			low, high = min(low, h.value(i, j)), max(high, h.value(i, j))
		}
	}
	low, high = widen(low, high)
	table := rising
	if h.signed {
		high = max(high, -low)
		low, table = -high, diverging
	}
	colours := table()
	picture := image.NewRGBA(image.Rect(0, 0, h.x.count, h.y.count))
	for i := range h.x.count {
		for j := range h.y.count {
			shade := int(math.Round((h.value(i, j) - low) / (high - low) * (shades - 1)))
			picture.SetRGBA(i, h.y.count-1-j, colours[min(max(shade, 0), shades-1)])
		}
	}
	p := newPlot(h.title, h.x.label, h.y.label)
	if h.skew != nil {
		h.skew.draw(p, picture, h.x, h.y)
	} else {
		left, right := h.x.edges()
		bottom, top := h.y.edges()
		p.Add(plotter.NewImage(picture, left*h.x.length, bottom*h.y.length, right*h.x.length, top*h.y.length))
	}
	p.X.Padding, p.Y.Padding = 0, 0

	strip := image.NewRGBA(image.Rect(0, 0, 1, shades))
	for shade, colour := range colours {
		strip.SetRGBA(0, shades-1-shade, colour)
	}
	bar := newPlot("", "", h.quantity)
	bar.Add(plotter.NewImage(strip, 0, low, 1, high))
	bar.HideX()
	bar.X.Padding, bar.Y.Padding = 0, 0
	aspect := max(h.x.length/h.y.length, h.y.length/h.x.length)
	drawn := panel{plot: p, colourBar: bar, trueShape: h.skew != nil || aspect <= maxAspect}
	h.marks.addTo(&drawn)
	return drawn
}
