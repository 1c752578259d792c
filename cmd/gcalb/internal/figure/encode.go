package figure

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"strings"

	"gonum.org/v1/plot/vg/vgsvg"
)

// writeSVG mends what vgsvg writes: it calls its PNG images JPEG, which some viewers then leave out,
// lets them keep their own proportions, and names no font to fall back on. Text cannot match these
// patterns, as its quotes and brackets are escaped.
func writeSVG(w io.Writer, canvas *vgsvg.Canvas) error {
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	_, err := strings.NewReplacer(
		`"data:image/jpg;`, `"data:image/png;`,
		`<image `, `<image preserveAspectRatio="none" `,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).WriteString(w, svg.String())
	return err
}

func writePNG(w io.Writer, picture image.Image) error {
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}

// inTints reduces a picture of curves to the tints of their inks. Encoding it in full colour takes
// twice as long, which shows beside a small calculation.
func inTints(picture *image.RGBA) *image.Paletted {
	const levels = 36
	tints := color.Palette{white}
	for _, ink := range append([]color.RGBA{{A: 0xff}}, inks...) {
		for level := range levels {
			lighten := func(value uint8) uint8 { return value + uint8(int(0xff-value)*level/levels) }
			tints = append(tints, color.RGBA{lighten(ink.R), lighten(ink.G), lighten(ink.B), 0xff})
		}
	}
	reduced, nearest := image.NewPaletted(picture.Rect, tints), map[color.RGBA]uint8{}
	for i := range reduced.Pix {
		pixel := color.RGBA{picture.Pix[4*i], picture.Pix[4*i+1], picture.Pix[4*i+2], 0xff}
		if pixel.R&pixel.G&pixel.B == 0xff { // white, which reduced starts as
			continue
		}
		index, known := nearest[pixel]
		if !known {
			index = uint8(tints.Index(pixel))
			nearest[pixel] = index
		}
		reduced.Pix[i] = index
	}
	return reduced
}
