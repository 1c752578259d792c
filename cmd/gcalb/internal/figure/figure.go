// Package figure draws results with gonum/plot.
package figure

import (
	"image"
	"io"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
)

// Format is a file format, named by its extension.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// Sizes, in points.
const (
	panelWidth, panelHeight = 320, 250
	titleHeight             = 24
	margin                  = 8
	colourBarWidth          = 66
	dotsPerInch             = 300 // what journals ask of a picture
)

// Figure is a grid of panels under a title.
type Figure struct {
	// Name is the name of the file, without an extension.
	Name string
	// panels makes the rows anew for each drawing, as drawing changes a plot.
	panels func() [][]panel
}

// panel is a plot and, beside a heat map, its colour bar.
type panel struct {
	plot, colourBar *plot.Plot
	// trueShape gives the two axes of a map one scale.
	trueShape bool
	legend    legend
}

// Write draws the figure. It is safe for concurrent use.
func (f Figure) Write(w io.Writer, title string, format Format) error {
	rows := f.panels()
	width, height := vg.Length(panelWidth*len(rows[0])), vg.Length(panelHeight*len(rows)+titleHeight)
	height += vg.Length(len(rows)) * legendHeight(rows)
	if format == PDF {
		canvas := pdfCanvas{vgpdf.New(width, height)}
		drawPage(draw.New(canvas), title, rows)
		_, err := canvas.WriteTo(w)
		return err
	}
	if format == SVG {
		canvas := vgsvg.New(width, height)
		page := draw.New(canvas)
		page.SetColor(white) // a PNG canvas starts white
		page.Fill(page.Path())
		drawPage(page, title, rows)
		return writeSVG(w, canvas)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))
	drawPage(draw.New(canvas), title, rows)
	if picture, ok := canvas.Image().(*image.RGBA); ok && rows[0][0].colourBar == nil { // no figure mixes curves and maps
		return writePNG(w, inTints(picture))
	}
	return writePNG(w, canvas.Image())
}

func drawPage(page draw.Canvas, title string, rows [][]panel) {
	const charactersPerPanel = 48
	heading := text.Style{Color: black, Font: sans(12), XAlign: draw.XCenter, YAlign: draw.YTop, Handler: plot.DefaultTextHandler}
	page.FillText(heading, vg.Point{X: page.Center().X, Y: page.Max.Y - margin}, plain.Short(title, charactersPerPanel*len(rows[0])))
	tiles := draw.Tiles{
		Rows: len(rows), Cols: len(rows[0]),
		PadTop: titleHeight + margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin, PadX: 2 * margin, PadY: 2 * margin,
	}
	strip := legendHeight(rows)
	for i, row := range rows {
		for j, p := range row {
			p.draw(draw.Crop(tiles.At(page, j, i), 0, 0, strip, 0))
		}
	}
}

// legendHeight returns the room under each panel. It is the same for all, so that their axes line up.
func legendHeight(rows [][]panel) (height vg.Length) {
	for _, p := range slices.Concat(rows...) {
		height = max(height, p.legend.height())
	}
	return height
}

func (p panel) draw(tile draw.Canvas) {
	if p.colourBar == nil {
		p.plot.Draw(tile)
		p.legend.drawUnder(tile)
		return
	}
	left := draw.Crop(tile, 0, -colourBarWidth-margin, 0, 0)
	if p.trueShape {
		left = inTrueShape(p.plot, left)
	}
	p.plot.Draw(left)
	p.legend.drawUnder(left)
	beside := p.plot.DataCanvas(left)
	beside.Min.X, beside.Max.X = left.Max.X+margin, left.Max.X+margin+colourBarWidth
	// The label of a flat map's bar needs more than the map's height.
	short := max(panelHeight/2-beside.Size().Y, 0) / 2
	beside = draw.Crop(beside, 0, 0, -short, short)
	// The bar has one width, however wide its numbers are.
	beside.Max.X = p.colourBar.DataCanvas(beside).Min.X + margin
	p.colourBar.Draw(beside)
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPlot(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.TextStyle.Font, p.Title.Padding = sans(11), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
		axis.Tick.Length, axis.Tick.Marker, axis.Label.Padding = 4, ticks{}, 2
	}
	return p
}
