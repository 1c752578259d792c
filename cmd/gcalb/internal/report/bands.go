package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/bands"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
	"github.com/gcalb/gcalb/scf"
)

// Bands prints the corners of the path, the levels along it, the band edges and the gap.
func (p *Printer) Bands(structure *bands.Structure, result *scf.Result) {
	var corners [][]string
	for i, point := range structure.Path {
		if point.Label != "" {
			corners = append(corners, []string{pointName(structure.Path, i), kpoint(point.K), sixPlaces(point.Distance)})
		}
	}
	p.Paragraph(fmt.Sprintf("Lattice: %s. Path: %s. Levels are in hartree.", structure.Lattice, bands.Labels(structure.Path)))
	p.table([]column{left("Point"), left("k (reciprocal vectors)"), right("Distance (1/bohr)")}, corners)
	for spin, name := range structure.Spins {
		columns := []column{left(spinHeading("Point", name))}
		for band := range structure.Levels[spin][0] {
			columns = append(columns, right("Band "+strconv.Itoa(band+1)))
		}
		rows := make([][]string, len(structure.Path))
		for i, levels := range structure.Levels[spin] {
			rows[i] = []string{pointName(structure.Path, i)}
			for _, value := range levels {
				rows[i] = append(rows[i], sixPlaces(value))
			}
		}
		p.table(columns, rows)
	}
	p.edges(structure)
	lines := []string{"Total energy: " + energy(result.Energy.Total) + " hartree per cell."}
	if result.FermiLevel != nil {
		lines = append(lines, "Fermi level: "+sixPlaces(*result.FermiLevel)+" hartree.")
	}
	if dos := structure.DOS; dos != nil {
		lines = append(lines, fmt.Sprintf("Density of states: a mesh of %s, Gaussians of width %.3g hartree, complete below %s. "+
			"--out and --json hold it.", gridName(dos.Mesh), dos.Width, sixPlaces(dos.CompleteBelow)))
	}
	p.Paragraph(lines...)
}

func (p *Printer) edges(structure *bands.Structure) {
	edges := structure.Edges
	if edges == nil {
		p.Paragraph("No band edges: they need a whole number of filled bands, and one band more.")
		return
	}
	row := func(name string, edge bands.Edge) []string {
		place := "off the path"
		if edge.Point != nil {
			place = pointName(structure.Path, *edge.Point)
		}
		return []string{name, sixPlaces(edge.Energy), place, kpoint(edge.K)}
	}
	p.table([]column{left("Band edge"), right("hartree"), left("Point"), left("k")},
		[][]string{row("Valence top", edges.Valence), row("Conduction bottom", edges.Conduction)})
	if edges.Gap == 0 {
		p.Paragraph("No gap: the filled and the empty bands touch or overlap.")
		return
	}
	kind := verdict(edges.Direct, "direct", "indirect")
	p.Paragraph(fmt.Sprintf("Gap: %s hartree (%.4f eV), %s.", sixPlaces(edges.Gap), edges.Gap*relax.EVPerHartree, kind))
}

func pointName(path []bands.Point, i int) string {
	return strings.TrimSpace(strconv.Itoa(i+1) + " " + path[i].Label)
}
