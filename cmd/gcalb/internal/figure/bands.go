package figure

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/bands"
)

const energyLabel = "energy (hartree)"

// Bands shows the levels along the path and, on the same scale, any density of states. Dotted lines
// mark the band edges, and the Fermi level if there is no gap.
func Bands(structure *bands.Structure, fermiLevel *float64) Figure {
	return Figure{"bands", func() [][]panel {
		plots := []*plot.Plot{bandPlot(structure)}
		if structure.DOS != nil {
			plots = append(plots, dosPlot(structure))
		}
		var marks []float64
		switch edges := structure.Edges; {
		case fermiLevel != nil && (edges == nil || edges.Gap == 0):
			marks = []float64{*fermiLevel}
		case edges != nil:
			marks = []float64{edges.Valence.Energy, edges.Conduction.Energy}
		}
		const air = 0.05 // of the range, above and below the bands
		low, high := widen(plots[0].Y.Min, plots[0].Y.Max)
		low, high = low-air*(high-low), high+air*(high-low)
		for _, point := range structure.Path {
			if point.Label != "" {
				plots[0].Add(rule(point.Distance, low, point.Distance, high))
			}
		}
		var row []panel
		for _, p := range plots {
			for _, energy := range marks {
				p.Add(rule(p.X.Min, energy, p.X.Max, energy))
			}
			p.Y.Min, p.Y.Max, p.X.Padding, p.Y.Padding = low, high, 0, 0
			row = append(row, panel{plot: p})
		}
		return [][]panel{row}
	}}
}

func bandPlot(structure *bands.Structure) *plot.Plot {
	p := newPlot("Bands", "wave vector", energyLabel)
	var corners plot.ConstantTicks
	for _, point := range structure.Path {
		switch point.Label {
		case "":
		case bands.Gamma:
			corners = append(corners, plot.Tick{Value: point.Distance, Label: "Γ"})
		default:
			corners = append(corners, plot.Tick{Value: point.Distance, Label: point.Label})
		}
	}
	p.X.Tick.Marker = corners
	for spin, levels := range structure.Levels {
		for band := range levels[0] {
			var line curve
			for i, point := range structure.Path {
				line.add(point.Distance, levels[i][band])
			}
			p.Add(spinLine(line, spin))
		}
	}
	if len(structure.Spins) > 1 {
		p.Title.Text += " (spin down dashed)"
	}
	if edges := structure.Edges; edges != nil && edges.Gap > 0 {
		p.Title.Text += fmt.Sprintf(", gap %.4g hartree", edges.Gap)
		var dots curve
		for _, edge := range []bands.Edge{edges.Valence, edges.Conduction} {
			if edge.Point != nil {
				dots.add(structure.Path[*edge.Point].Distance, edge.Energy)
			}
		}
		p.Add(&plotter.Scatter{XYs: dots.points, GlyphStyle: draw.GlyphStyle{Color: black, Radius: 3, Shape: draw.RingGlyph{}}})
	}
	return p
}

func dosPlot(structure *bands.Structure) *plot.Plot {
	dos := structure.DOS
	p := newPlot(fmt.Sprintf("Density of states, complete below %.3g", dos.CompleteBelow), "states per hartree and cell", energyLabel)
	for spin, states := range dos.States {
		var line curve
		for i, energy := range dos.Energies {
			line.add(states[i], energy)
		}
		p.Add(spinLine(line, spin))
	}
	p.X.Min = 0
	fit(&p.X, false, 0.05)
	return p
}

func spinLine(c curve, spin int) *plotter.Line {
	line := &plotter.Line{XYs: c.points, LineStyle: draw.LineStyle{Color: inks[spin], Width: 1.2}}
	if spin > 0 { // it may lie on top of the first
		line.Dashes = []vg.Length{4, 3}
	}
	return line
}

// rule is a dotted line between two points.
func rule(x0, y0, x1, y1 float64) *plotter.Line {
	return &plotter.Line{XYs: plotter.XYs{{X: x0, Y: y0}, {X: x1, Y: y1}},
		LineStyle: draw.LineStyle{Color: color.Gray{Y: 0x60}, Width: 0.6, Dashes: []vg.Length{1, 2}}}
}
