package bands

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// reach, in widths, leaves out 2e-9 of a Gaussian.
	reach = 6
	// binsPerWidth draws a Gaussian smoothly, up to maxBins in all.
	binsPerWidth, maxBins = 4, 4000
	// narrowestWidth, in hartree, is the default for flat bands: 27 meV, or room temperature.
	narrowestWidth = 1e-3
)

// Mesh is a Γ-centred mesh, less the points that time reversal repeats.
type Mesh struct {
	Counts  []int
	KPoints [][]float64
	// Weights sum to 1.
	Weights []float64
}

// NewMesh returns the mesh with the given points on each axis.
func NewMesh(counts []int) Mesh {
	m, size := Mesh{Counts: counts}, 1
	for _, n := range counts {
		size *= n
	}
	for index := range size {
		k, opposite, stride := make([]float64, len(counts)), 0, 1
		for axis, n := range counts {
			i := index / stride % n
			k[axis] = math.Remainder(float64(i)/float64(n), 1)
			opposite += (n - i) % n * stride
			stride *= n
		}
		switch {
		case index == opposite:
			m.KPoints, m.Weights = append(m.KPoints, k), append(m.Weights, 1/float64(size))
		case index < opposite:
			m.KPoints, m.Weights = append(m.KPoints, k), append(m.Weights, 2/float64(size))
		}
	}
	return m
}

// DOS is a density of states, g(E) = Σ w N(E - ε; σ) over the bands and the mesh.
type DOS struct {
	Mesh []int `json:"mesh"`
	// Width is the Gaussians' σ.
	Width float64 `json:"width"`
	// CompleteBelow is the bottom of the last band. Above it the bands that were not found are missing.
	CompleteBelow float64 `json:"complete_below"`
	// Energies holds the centres of equal bins.
	Energies []float64 `json:"energies"`
	// States holds each spin's mean over each bin, per hartree and cell. Its integral is the number of bands.
	States [][]float64 `json:"states"`
}

// DOS broadens the levels on the mesh, indexed by spin, k-point and band. A width of zero chooses
// one that hides the mesh: the mean step of a band that crosses its range in half an axis.
func (m Mesh) DOS(levels [][][]float64, width float64) *DOS {
	count := len(levels[0][0])
	d := &DOS{Mesh: m.Counts, Width: width, CompleteBelow: math.Inf(1)}
	low, high, meanRange := math.Inf(1), math.Inf(-1), 0.0
	for _, spin := range levels {
		for band := range count {
			values := Band(spin, band)
			bottom, top := slices.Min(values), slices.Max(values)
			low, high = min(low, bottom), max(high, top)
			meanRange += (top - bottom) / float64(count*len(levels))
		}
		d.CompleteBelow = min(d.CompleteBelow, slices.Min(Band(spin, count-1)))
	}
	if width == 0 {
		d.Width = max(2*meanRange/float64(slices.Max(m.Counts)), narrowestWidth)
	}
	low, high = low-reach*d.Width, high+reach*d.Width
	bins := int(min(math.Ceil(binsPerWidth*(high-low)/d.Width), maxBins))
	step := (high - low) / float64(bins)
	for i := range bins {
		d.Energies = append(d.Energies, low+(float64(i)+0.5)*step)
	}
	for _, spin := range levels {
		states := make([]float64, bins)
		for point, weight := range m.Weights {
			for _, level := range spin[point] {
				peak := distuv.Normal{Mu: level, Sigma: d.Width}
				first := max(int((level-reach*d.Width-low)/step), 0)
				for i := first; i < bins && d.Energies[i]-step < level+reach*d.Width; i++ {
					states[i] += weight * (peak.CDF(d.Energies[i]+step/2) - peak.CDF(d.Energies[i]-step/2)) / step
				}
			}
		}
		d.States = append(d.States, states)
	}
	return d
}
