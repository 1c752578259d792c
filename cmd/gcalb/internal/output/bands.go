package output

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/bands"
)

// Bands writes a band structure as CSV, a row for each spin and point of the path.
func Bands(w io.Writer, structure *bands.Structure) error {
	heading := []string{"spin", "label", "distance"}
	for axis := range structure.Path[0].K {
		heading = append(heading, "k"+strconv.Itoa(axis+1))
	}
	for band := range structure.Levels[0][0] {
		heading = append(heading, "band"+strconv.Itoa(band+1))
	}
	rows := [][]string{heading}
	for spin, name := range structure.Spins {
		for i, point := range structure.Path {
			row := appendExact([]string{name, point.Label, exact(point.Distance)}, point.K)
			rows = append(rows, appendExact(row, structure.Levels[spin][i]))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// DOS writes a density of states as CSV, a row for each spin and energy.
func DOS(w io.Writer, structure *bands.Structure) error {
	rows := [][]string{{"spin", "energy", "states"}}
	for spin, name := range structure.Spins {
		for i, energy := range structure.DOS.Energies {
			rows = append(rows, []string{name, exact(energy), exact(structure.DOS.States[spin][i])})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func appendExact(row []string, values []float64) []string {
	for _, value := range values {
		row = append(row, exact(value))
	}
	return row
}
