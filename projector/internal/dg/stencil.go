package dg

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/parallel"
)

// A stencil interpolates along a long axis in linear time, as a non-uniform FFT does. A function's
// waves are divided by the transform of a Kaiser-Bessel window and put on a grid σ times as fine;
// the window's sum over the fine points near a node is then the interpolant there. With the half
// width h, the highest wave errs by about exp(-2πh√(1 - 1/σ)), and lower ones by far less.

const (
	// stencilShare is the error of the highest wave over the accuracy, before windowPrefactor.
	stencilShare = 0.1
	// windowPrefactor is the measured factor before the exponential.
	windowPrefactor = 30
	// roundOff is the relative error of a transform.
	roundOff = 1e-15
	// maxMagnification bounds how much dividing by the window magnifies the highest wave's round-off.
	maxMagnification = 1e5
	// From pointsPerWidth stencil widths on an axis, the stencil saves more than its transforms cost.
	pointsPerWidth = 4
)

type stencil struct {
	// fine is the number of fine points on the axis, and elements that of its elements.
	fine, elements int
	// reach is the window's half width h in fine points, and beta its shape.
	reach int
	beta  float64
	// weights takes the fine points around each of the first few elements to its nodes. The other
	// elements lie a whole number of fine points further on.
	weights []dense.Matrix
}

// newStencil returns nil unless a stencil is cheaper on axis a than the interpolation matrix.
func (m *Mesh) newStencil(a int) *stencil {
	n, tolerance := m.Grid.Shape[a], max(stencilShare*m.accuracy, roundOff)
	s := &stencil{elements: m.Elements[a]}
	for _, oversampling := range []float64{1.25, 1.5, 2} {
		s.fine = fft.GoodSize(int(math.Ceil(oversampling * float64(n))))
		ratio := float64(n) / float64(s.fine)
		s.reach = int(math.Ceil(math.Log(windowPrefactor/tolerance) / (2 * math.Pi * math.Sqrt(1-ratio))))
		s.beta = math.Pi * float64(s.reach) * (2 - ratio) // the transform ends at the first alias
		magnification := math.Pow(s.transform(0)/s.transform(n/2), float64(len(m.axes)))
		if magnification <= min(maxMagnification, tolerance/roundOff) {
			break
		}
	}
	if pointsPerWidth*s.width() > n || m.Grid.Components() > 1 {
		return nil
	}
	s.weights = make([]dense.Matrix, period(s.fine, s.elements))
	parallel.For(len(s.weights), func(e int) {
		s.weights[e] = dense.New(m.Points[a], s.width())
		for i, x := range m.axes[a].nodes {
			place := (float64(e*s.fine%s.elements) + x/m.axes[a].width*float64(s.fine)) / float64(s.elements)
			for j := range s.width() {
				s.weights[e].Set(i, j, m.nodeScale(a, i)*s.window(place-float64(j-s.margin())))
			}
		}
		m.axes[a].truncate(s.weights[e])
	})
	return s
}

// margin returns the number of fine points that an element needs before its own first one.
func (s *stencil) margin() int { return s.reach - 1 }

// width returns the number of fine points that an element needs.
func (s *stencil) width() int {
	farthestCorner := s.elements - s.elements/period(s.fine, s.elements) // in 1/elements of a fine spacing
	return (farthestCorner+s.fine+s.elements-1)/s.elements + 2*s.reach - 1
}

// start returns where an element's points begin on the extended axis, whose ends repeat the cell.
func (s *stencil) start(index int) int { return index * s.fine / s.elements }

// extent returns the length of the extended axis.
func (s *stencil) extent() int { return s.start(s.elements-1) + s.width() }

// window returns I₀(β√(1 - d²/h²)) - 1 at the distance d, from its power series. Without its first
// term it is continuous, so that neighbouring elements agree on their face.
func (s *stencil) window(d float64) float64 {
	x := d / float64(s.reach)
	quarter, sum := s.beta*s.beta*(1-x*x)/4, 0.0
	for k, term := 2.0, quarter; term > roundOff*roundOff*sum; k++ {
		sum += term
		term *= quarter / (k * k)
	}
	return sum
}

// transform returns the window's Fourier transform at a frequency of the axis.
func (s *stencil) transform(frequency int) float64 {
	phase := 2 * math.Pi * float64(frequency*s.reach) / float64(s.fine)
	root, box := math.Sqrt(s.beta*s.beta-phase*phase), 1.0
	if phase != 0 {
		box = math.Sin(phase) / phase
	}
	return 2 * float64(s.reach) * (math.Sinh(root)/root - box)
}
