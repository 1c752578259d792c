package figure

import (
	"image"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// skewPixels is about the pixels across a panel.
const skewPixels = 700

// parallelogram holds the two sides of a map that is no upright rectangle.
type parallelogram struct{ across, up plotter.XY }

// at returns the point with the given fractions of the two sides.
func (s parallelogram) at(u, v float64) plotter.XY {
	return plotter.XY{X: u*s.across.X + v*s.up.X, Y: u*s.across.Y + v*s.up.Y}
}

// draw adds a picture of the points of two spans, sheared onto the parallelogram, and its outline.
func (s parallelogram) draw(p *plot.Plot, points *image.RGBA, across, up span) {
	columns, rows := across.count, up.count
	a, b := s.across, s.up
	u0, u1 := across.edges()
	v0, v1 := up.edges()
	outline := plotter.XYs{s.at(u0, v0), s.at(u1, v0), s.at(u1, v1), s.at(u0, v1), s.at(u0, v0)}
	left, right, bottom, top := plotter.XYRange(outline)
	area := a.X*b.Y - a.Y*b.X
	picture := image.NewRGBA(image.Rect(0, 0, skewPixels, skewPixels))
	for i := range skewPixels {
		for j := range skewPixels {
			x, y := left+(float64(i)+0.5)*(right-left)/skewPixels, top-(float64(j)+0.5)*(top-bottom)/skewPixels
			u, v := (x*b.Y-y*b.X)/area-u0, (a.X*y-a.Y*x)/area-v0
			if min(u, v) < 0 || max(u, v) >= 1 {
				picture.Set(i, j, white)
				continue
			}
			column, row := int(u*float64(columns)), int(v*float64(rows))
			picture.SetRGBA(i, j, points.RGBAAt(column, rows-1-row))
		}
	}
	p.Add(plotter.NewImage(picture, left, bottom, right, top), &plotter.Line{XYs: outline, LineStyle: draw.LineStyle{Color: black, Width: 0.6}})
}

// inTrueShape crops a canvas so that a bohr is as long on both axes of a plot, and angles are true.
func inTrueShape(p *plot.Plot, canvas draw.Canvas) draw.Canvas {
	size := p.DataCanvas(canvas).Size()
	width, height := vg.Length(p.X.Max-p.X.Min), vg.Length(p.Y.Max-p.Y.Min)
	scale := min(size.X/width, size.Y/height)
	spareX, spareY := (size.X-scale*width)/2, (size.Y-scale*height)/2
	return draw.Crop(canvas, spareX, -spareX, spareY, -spareY)
}
