package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

// maxChannels is the most k-points that a table lists.
const maxChannels = 16

func latticeLine(model hamiltonian.Model) string {
	cell := model.Cell()
	if cell.IsBox() {
		return ""
	}
	var vectors []string
	for axis := range cell.Dimensions() {
		vector := cell.Vector(axis)
		vectors = append(vectors, coordinates("%.6g", vector[:cell.Dimensions()]))
	}
	return "Lattice vectors in bohr: " + strings.Join(vectors, " ")
}

func meshLine(model hamiltonian.Model) string {
	if !HasMesh(model) {
		return ""
	}
	return "A mesh of " + gridName(model.KPoints) + " k-points; states, energies and forces are per cell"
}

// HasMesh reports whether a model has k-points besides Γ.
func HasMesh(model hamiltonian.Model) bool {
	return slices.ContainsFunc(model.KPoints, func(count int) bool { return count > 1 })
}

func kpoint(k []float64) string { return coordinates("%.4g", k) }

func coordinates(format string, values []float64) string {
	return "(" + joined(format, values, ", ") + ")"
}

// spinHeading adds to a heading the spin of an unrestricted channel.
func spinHeading(heading, spin string) string {
	return verdict(spin == "none", heading, heading+", "+spin)
}

// levelsByKPoint prints the range of the levels of each channel.
func (p *Printer) levelsByKPoint(result *scf.Result) {
	end := func(levels []float64, pick func([]float64) float64) string {
		if len(levels) == 0 {
			return missing
		}
		return energy(pick(levels))
	}
	var rows [][]string
	for _, channel := range result.Channels {
		var filled []float64
		empty := slices.Clone(channel.EmptyLevels)
		for i, value := range channel.Eigenvalues {
			if channel.Occupations[i] >= 0.5 {
				filled = append(filled, value)
			} else {
				empty = append(empty, value)
			}
		}
		rows = append(rows, []string{spinHeading(kpoint(channel.KPoint), channel.Spin), fmt.Sprintf("%.4g", channel.Weight),
			end(filled, slices.Min), end(filled, slices.Max), end(empty, slices.Min)})
	}
	columns := []column{left("k-point"), right("Weight"), right("Lowest level"), right("Highest filled"), right("Lowest empty")}
	if !slices.ContainsFunc(rows, func(row []string) bool { return row[len(row)-1] != missing }) {
		columns = columns[:len(columns)-1]
	}
	p.table(columns, ends(rows, maxChannels))
}
