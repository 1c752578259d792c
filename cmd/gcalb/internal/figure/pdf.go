package figure

import (
	"image"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas mends vgpdf, which draws images upside down, and whose fonts hold Windows-1252 only and lack Γ.
type pdfCanvas struct{ *vgpdf.Canvas }

// DrawImage implements vg.Canvas.
func (c pdfCanvas) DrawImage(place vg.Rectangle, picture image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{X: place.Min.X, Y: place.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(vg.Rectangle{Max: place.Size()}, picture)
}

// FillString implements vg.Canvas, with outlines. A glyph that the font cannot give leaves a blank.
func (c pdfCanvas) FillString(face font.Face, pen vg.Point, text string) {
	var buffer sfnt.Buffer
	em := fixed.Int26_6(face.Face.UnitsPerEm()) // outlines then come in the font's own units
	for _, character := range text {
		index, _ := face.Face.GlyphIndex(&buffer, character) // 0 is the font's mark for a missing glyph
		if segments, err := face.Face.LoadGlyph(&buffer, index, em, nil); err == nil && len(segments) > 0 {
			c.Fill(outlineOf(segments, pen, face.Font.Size/vg.Length(em)))
		}
		pen.X += face.Width(string(character))
	}
}

func outlineOf(segments sfnt.Segments, origin vg.Point, scale vg.Length) (path vg.Path) {
	for _, segment := range segments {
		var to [3]vg.Point
		for i, point := range segment.Args {
			to[i] = origin.Add(vg.Point{X: vg.Length(point.X), Y: -vg.Length(point.Y)}.Scale(scale))
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(to[0])
		case sfnt.SegmentOpLineTo:
			path.Line(to[0])
		case sfnt.SegmentOpQuadTo: // PDF has cubics only, whose controls lie 2/3 of the way to the quadratic's
			control := func(end vg.Point) vg.Point { return end.Add(to[0].Sub(end).Scale(2.0 / 3)) }
			path.CubeTo(control(path[len(path)-1].Pos), control(to[1]), to[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(to[0], to[1], to[2])
		}
	}
	return path
}
