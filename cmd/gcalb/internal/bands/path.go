// Package bands chooses the k-points of a band structure, and derives the band edges and the
// density of states from the levels there.
package bands

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
)

// Gamma is the label of k = 0.
const Gamma = "G"

// maxCoordinate bounds a user's point, far beyond any zone, so that distances stay finite.
const maxCoordinate = 1000

var validLabel = regexp.MustCompile(`^\pL[\pL\pN_']{0,7}$`)

// Point is a point of a path.
type Point struct {
	// Label is empty between the corners.
	Label string `json:"label,omitempty"`
	// K is in units of the reciprocal lattice vectors.
	K []float64 `json:"kpoint"`
	// Distance is measured along the path, in 1/bohr.
	Distance float64 `json:"distance"`
}

// ParsePath reads corners such as "G M=1/2,0 K G". A bare label is one of the known points, or one
// defined earlier in the text.
func ParsePath(text string, known []Point) ([]Point, error) {
	points, dimensions := map[string][]float64{}, len(known[0].K)
	for _, point := range known {
		points[point.Label] = point.K
	}
	var corners []Point
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, "Γ", Gamma)) {
		label, coordinates, defines := strings.Cut(word, "=")
		if !validLabel.MatchString(label) {
			return nil, fmt.Errorf("%q does not start with a label of up to 8 letters and digits; separate the points by spaces", word)
		}
		if defines {
			points[label] = parseCoordinates(coordinates)
		}
		switch k := points[label]; {
		case !defines && k == nil:
			return nil, fmt.Errorf("this lattice has no point %s: its own path is %q; define another as %s=%s",
				label, Labels(known), label, "1/2"+strings.Repeat(",0", dimensions-1))
		case len(k) != dimensions:
			return nil, fmt.Errorf("%q needs a number or fraction within ±%d for each axis of the %dD cell", word, maxCoordinate, dimensions)
		case len(corners) > 0 && slices.Equal(k, corners[len(corners)-1].K):
			return nil, fmt.Errorf("%s is the same point as the one before it", label)
		}
		corners = append(corners, Point{Label: label, K: points[label]})
	}
	if len(corners) < 2 {
		return nil, errors.New("a path needs at least two points")
	}
	return corners, nil
}

// parseCoordinates returns nil unless the text is a list of numbers and fractions.
func parseCoordinates(text string) (k []float64) {
	for item := range strings.SplitSeq(text, ",") {
		above, below, isFraction := strings.Cut(item, "/")
		if !isFraction {
			below = "1"
		}
		numerator, first := strconv.ParseFloat(above, 64)
		denominator, second := strconv.ParseFloat(below, 64)
		x := numerator / denominator
		if first != nil || second != nil || math.IsNaN(x) || math.Abs(x) > maxCoordinate {
			return nil
		}
		k = append(k, x)
	}
	return k
}

// Labels lists the labelled points, as ParsePath reads them.
func Labels(path []Point) string {
	var labels []string
	for _, point := range path {
		if point.Label != "" {
			labels = append(labels, point.Label)
		}
	}
	return strings.Join(labels, " ")
}

// Sample spreads count points along the path, as evenly as keeping every corner allows.
func Sample(cell hamiltonian.Cell, corners []Point, count int) []Point {
	lengths := make([]float64, len(corners)-1)
	for i := range lengths {
		lengths[i] = floats.Distance(cartesian(cell, corners[i].K), cartesian(cell, corners[i+1].K), 2)
	}
	steps, spacings := slices.Repeat([]int{1}, len(lengths)), slices.Clone(lengths)
	for range count - len(corners) {
		widest := floats.MaxIdx(spacings)
		steps[widest]++
		spacings[widest] = lengths[widest] / float64(steps[widest])
	}
	path := corners[:1:1]
	for i, end := range corners[1:] {
		start := path[len(path)-1]
		direction := floats.SubTo(make([]float64, len(end.K)), end.K, start.K)
		for step := 1; step < steps[i]; step++ {
			share := float64(step) / float64(steps[i])
			k := floats.AddScaledTo(make([]float64, len(end.K)), start.K, share, direction)
			path = append(path, Point{K: k, Distance: start.Distance + share*lengths[i]})
		}
		end.Distance = start.Distance + lengths[i]
		path = append(path, end)
	}
	return path
}

// cartesian returns the wave vector of a k-point, in 1/bohr.
func cartesian(cell hamiltonian.Cell, k []float64) []float64 {
	wave := make([]float64, 3)
	for axis, x := range k {
		dual := cell.Dual(axis)
		floats.AddScaled(wave, x, dual[:])
	}
	return wave
}
