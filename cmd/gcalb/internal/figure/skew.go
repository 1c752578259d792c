package figure

import (
	"image"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// skewPixels is about the pixels across a panel.
const skewPixels = 400

// parallelogram holds the two sides of a map that is no upright rectangle.
type parallelogram struct{ across, up plotter.XY }

// draw adds a picture of the grid's points, sheared onto the parallelogram, and its outline.
func (s parallelogram) draw(p *plot.Plot, points *image.RGBA) {
	columns, rows := points.Rect.Dx(), points.Rect.Dy()
	a, b := s.across, s.up
	outline := plotter.XYs{{}, a, {X: a.X + b.X, Y: a.Y + b.Y}, b, {}}
	left, right, bottom, top := plotter.XYRange(outline)
	area := a.X*b.Y - a.Y*b.X
	picture := image.NewRGBA(image.Rect(0, 0, skewPixels, skewPixels))
	for i := range skewPixels {
		for j := range skewPixels {
			x, y := left+(float64(i)+0.5)*(right-left)/skewPixels, top-(float64(j)+0.5)*(top-bottom)/skewPixels
			u, v := (x*b.Y-y*b.X)/area, (a.X*y-a.Y*x)/area
			if min(u, v) < 0 || max(u, v) > 1 {
				picture.Set(i, j, white)
				continue
			}
			column, row := int(math.Round(u*float64(columns)))%columns, int(math.Round(v*float64(rows)))%rows
			picture.SetRGBA(i, j, points.RGBAAt(column, rows-1-row))
		}
	}
	p.Add(plotter.NewImage(picture, left, bottom, right, top), &plotter.Line{XYs: outline, LineStyle: draw.LineStyle{Color: black, Width: 0.6}})
}

// equalizeScales widens one axis of a plot so that a bohr is as long on both, and angles are true.
func equalizeScales(p *plot.Plot, canvas draw.Canvas) {
	size := p.DataCanvas(canvas).Size()
	scale := max((p.X.Max-p.X.Min)/float64(size.X), (p.Y.Max-p.Y.Min)/float64(size.Y))
	for axis, length := range map[*plot.Axis]float64{&p.X: float64(size.X), &p.Y: float64(size.Y)} {
		middle := (axis.Min + axis.Max) / 2
		axis.Min, axis.Max = middle-scale*length/2, middle+scale*length/2
	}
}
