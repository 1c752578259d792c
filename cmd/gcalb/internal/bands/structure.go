package bands

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/scf"
)

const (
	// wholeBand is how far the states of a spin may be from a whole number, as a temperature makes them.
	wholeBand = 0.01
	// sameLevel, in hartree, is the error of a level at the default accuracy, with a margin.
	sameLevel = 1e-6
)

// Structure is a band structure. Energies are in hartree.
type Structure struct {
	Lattice string  `json:"lattice"`
	Path    []Point `json:"path"`
	// Spins holds "none", or "up" and "down".
	Spins []string `json:"spins"`
	// Levels is indexed by spin, point of the path and band.
	Levels [][][]float64 `json:"levels"`
	// Edges is nil if the states fill no whole number of bands, or all that were found.
	Edges *Edges `json:"edges,omitempty"`
	DOS   *DOS   `json:"dos,omitempty"`
}

// Edges holds the top of the filled bands and the bottom of the empty ones.
type Edges struct {
	Valence    Edge `json:"valence"`
	Conduction Edge `json:"conduction"`
	// Gap is zero if the bands touch or overlap.
	Gap float64 `json:"gap"`
	// Direct says that the gap is found at a single k-point.
	Direct bool `json:"direct"`
}

// Edge is an extremum of a band.
type Edge struct {
	Energy float64   `json:"energy"`
	K      []float64 `json:"kpoint"`
	// Point is the index in the path, or nil if the edge lies on the mesh alone.
	Point *int `json:"point,omitempty"`
}

// Band returns one band of levels that are indexed by k-point and band.
func Band(levels [][]float64, band int) []float64 {
	values := make([]float64, len(levels))
	for i := range values {
		values[i] = levels[i][band]
	}
	return values
}

// Spins names the spins of a result, in the order of its bands.
func Spins(result *scf.Result) []string {
	if result.Problem.Model.Unrestricted {
		return []string{"up", "down"}
	}
	return []string{"none"}
}

// Filled returns the bands that each spin fills, or nil if that is no whole number.
func Filled(result *scf.Result) (filled []int) {
	if result.Problem.Model.Window != nil {
		return nil
	}
	for _, spin := range Spins(result) {
		var states, weight float64
		for _, channel := range result.Channels {
			if channel.Spin == spin {
				states += channel.Weight * floats.Sum(channel.Occupations)
				weight += channel.Weight
			}
		}
		if weight > 0 {
			states /= weight
		}
		if math.Abs(states-math.Round(states)) > wholeBand {
			return nil
		}
		filled = append(filled, int(math.Round(states)))
	}
	return filled
}

// FindEdges searches the levels at the k-points, of which the first onPath are the path's.
func FindEdges(kpoints [][]float64, onPath int, levels [][][]float64, filled []int) *Edges {
	if filled == nil || slices.Max(filled) >= len(levels[0][0]) {
		return nil
	}
	tops, bottoms := slices.Repeat([]float64{math.Inf(-1)}, len(kpoints)), slices.Repeat([]float64{math.Inf(1)}, len(kpoints))
	for spin, count := range filled {
		for i, at := range levels[spin] {
			bottoms[i] = min(bottoms[i], at[count])
			if count > 0 {
				tops[i] = max(tops[i], at[count-1])
			}
		}
	}
	edge := func(values []float64, energy float64) Edge {
		i := slices.IndexFunc(values, func(value float64) bool { return math.Abs(value-energy) <= sameLevel })
		if i >= onPath {
			return Edge{Energy: energy, K: kpoints[i]}
		}
		return Edge{energy, kpoints[i], &i}
	}
	e := &Edges{Valence: edge(tops, slices.Max(tops)), Conduction: edge(bottoms, slices.Min(bottoms))}
	if gap := e.Conduction.Energy - e.Valence.Energy; gap > sameLevel {
		e.Gap, e.Direct = gap, slices.Min(floats.SubTo(make([]float64, len(tops)), bottoms, tops)) <= gap+sameLevel
	}
	return e
}
