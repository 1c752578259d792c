package figure

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in points.
const legendLine, sampleWidth, sampleGap = 12, 18, 4

// legend is set in centred lines under a panel, where it hides no data.
type legend []entry

type entry struct {
	name   string
	sample []plot.Thumbnailer
}

func legendStyle() text.Style {
	return text.Style{Color: black, Font: sans(9), YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

func (l legend) width() (width vg.Length) {
	for _, e := range l {
		width += sampleWidth + sampleGap + legendStyle().Width(e.name) + margin
	}
	return width
}

func (l legend) lines() (lines []legend) {
	for len(l) > 0 {
		count := len(l)
		for count > 1 && l[:count].width() > panelWidth-3*margin {
			count--
		}
		lines = append(lines, l[:count])
		l = l[count:]
	}
	return lines
}

func (l legend) height() vg.Length { return legendLine * vg.Length(len(l.lines())) }

func (l legend) drawUnder(tile draw.Canvas) {
	for i, line := range l.lines() {
		at := vg.Point{X: tile.Center().X - line.width()/2 + margin, Y: tile.Min.Y - sampleGap - legendLine*vg.Length(i+1)}
		for j, e := range line {
			box := draw.Canvas{Canvas: tile.Canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: sampleWidth, Y: legendLine})}}
			for _, part := range e.sample {
				part.Thumbnail(&box)
			}
			tile.FillText(legendStyle(), vg.Point{X: box.Max.X + sampleGap, Y: box.Center().Y}, e.name)
			at.X += line[j : j+1].width()
		}
	}
}
