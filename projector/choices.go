package projector

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/grid"
)

// DefaultAccuracy is the relative eigenvalue error aimed for when the settings give none.
const DefaultAccuracy = 1e-8

// AtomAccuracy is the accuracy for which the grid of a model with atoms is chosen when the settings
// give none. It stands for 1e-5 hartree an atom.
const AtomAccuracy = 1e-6

const (
	// defaultOversampling is the usual c of a randomised range finder (Halko, Martinsson and Tropp, 2011).
	defaultOversampling = 5
	// An element has one LGL point per grid point, as many again for every digitsPerDoubling digits of
	// accuracy, and besides sparePoints and one for every digitsPerPoint digits. All are empirical.
	digitsPerDoubling, sparePoints, digitsPerPoint = 25, 3, 2
	// leastElementPoints and mostElementPoints bound the grid points on a side of a chosen element.
	leastElementPoints, mostElementPoints = 4, 24
	// functionsPerState is what each state that lives on an element adds to its first size.
	functionsPerState = 2
)

// startingSizes holds, by dimension, the empirical number of functions that an element needs.
var startingSizes = [...]struct{ base, perDigit float64 }{{5, 1}, {6, 2.5}, {10, 6}}

// SettingError reports a setting with which a problem cannot be solved.
type SettingError struct {
	// Key is the setting's name in a deck.
	Key, Reason string
}

func (e *SettingError) Error() string { return e.Key + ": " + e.Reason }

func tooFewFunctions(functions, states int) error {
	return &SettingError{"projector.basis_per_element", fmt.Sprintf(
		"a basis of %d functions cannot hold %d states; raise it or projector.elements", functions, states)}
}

// Resolve fills in the choices that depend on the model alone, whose grid and defaults must be set.
// The filter and the basis sizes follow the spectrum, and stay zero.
func (s Settings) Resolve(m hamiltonian.Model) (Settings, error) {
	s.Method = cmp.Or(s.Method, GCALB)
	if s.Accuracy == 0 {
		s.Accuracy = defaultAccuracy(m)
	}
	s.Oversampling, s.Seed = cmp.Or(s.Oversampling, new(defaultOversampling)), cmp.Or(s.Seed, new(uint64(1)))
	if s.Method == Planewave {
		return s, nil
	}
	if s.Elements == nil {
		s.Elements = chooseElements(m)
	}
	if len(s.Elements) != len(m.Grid) || slices.Min(s.Elements) < 1 {
		return s, &SettingError{"projector.elements", "needs a positive number for each axis"}
	}
	if s.LGLPoints == nil {
		s.LGLPoints = s.quadraturePoints(m.Grid)
		if m.HasAtoms() {
			s.holdHighestWave(m.Grid)
		}
	}
	return s, s.check(m)
}

// defaultAccuracy returns DefaultAccuracy or, with atoms, the power of ten between that and
// AtomAccuracy that the grid supports: a better basis would gain nothing.
func defaultAccuracy(m hamiltonian.Model) float64 {
	if !m.HasAtoms() {
		return DefaultAccuracy
	}
	supported, _ := m.GridError()
	return math.Pow10(int(math.Ceil(math.Log10(min(max(supported, DefaultAccuracy/2), AtomAccuracy/2)))))
}

func (s Settings) check(m hamiltonian.Model) error {
	nonlocal := m.Interacting && (m.ExchangeFraction != 0 || m.HasAtoms())
	switch functions := s.BasisPerElement * grid.Product(s.Elements); {
	case !slices.Contains([]Method{GCALB, LCALB, Optimal}, s.Method):
		return &SettingError{"projector.method", fmt.Sprintf("%q is not a method", s.Method)}
	case s.Solver == Local && (s.Method != GCALB || m.Window != nil || m.Temperature > 0):
		return &SettingError{"projector.solver", `"local" needs GC-ALB, and a gap above the lowest states: no window and no temperature`}
	case s.Solver == Local && (m.KPoints != nil || m.HasAtoms() && !m.Cell().IsBox()):
		return &SettingError{"projector.solver", `"local" needs the Γ point and, with atoms, a rectangular cell`}
	case s.Method == LCALB && m.KPoints != nil:
		return &SettingError{"projector.method", "LC-ALB serves the Γ point only; use gcalb"}
	case s.Solver == Local && !s.elementsHavePoints(m.Grid):
		return &SettingError{"projector.elements", `the "local" solver needs a grid point in each element`}
	case s.Method == LCALB && nonlocal:
		return &SettingError{"projector.method", "LC-ALB has no consistent way to cut a nonlocal operator down to an extended element; use gcalb"}
	case s.Method == LCALB && m.Window != nil:
		return &SettingError{"projector.method", "LC-ALB holds the lowest states and serves no window; use gcalb"}
	case len(s.LGLPoints) != len(m.Grid) || slices.Min(s.LGLPoints) < 2:
		return &SettingError{"projector.lgl_points", "needs at least 2 points on each axis"}
	case s.BasisPerElement > grid.Product(s.LGLPoints):
		return &SettingError{"projector.basis_per_element", fmt.Sprintf(
			"an element has only %d quadrature points; lower it or raise projector.lgl_points", grid.Product(s.LGLPoints))}
	case functions > 0 && functions < m.States:
		return tooFewFunctions(functions, m.States)
	}
	return nil
}

func (s Settings) elementsHavePoints(shape []int) bool {
	return slices.EqualFunc(s.Elements, shape, func(elements, points int) bool { return elements <= points })
}

// quadraturePoints returns the LGL points that an element needs on a grid. Products of two states
// hold waves of 1.3 to 2 times the grid's highest, by the accuracy. Over an element of n grid points
// that is degree 2n to 3n, and LGL is exact to twice its size.
func (s Settings) quadraturePoints(shape []int) (points []int) {
	digits := -math.Log10(s.Accuracy)
	for axis, elements := range s.Elements {
		points = append(points, int(math.Ceil((1+digits/digitsPerDoubling)*float64(shape[axis])/float64(elements)+sparePoints+digits/digitsPerPoint)))
	}
	return points
}

// holdHighestWave raises the LGL points until they interpolate the grid's highest wave, which takes
// π points a wavelength. Atoms need that: their grid ends where the states still have weight.
func (s Settings) holdHighestWave(shape []int) {
	for axis, elements := range s.Elements {
		s.LGLPoints[axis] = max(s.LGLPoints[axis], int(math.Ceil(math.Pi/2*float64(shape[axis])/float64(elements)+sparePoints)))
	}
}

// chooseElements takes elements about one wavelength of the highest state wide, so that a few
// dozen functions fill one, and of at most mostElementPoints grid points, so that its LGL grid stays small.
func chooseElements(m hamiltonian.Model) []int {
	elements := make([]int, len(m.Grid))
	for axis, n := range m.Grid {
		count := max(int(math.Round(m.Cell().PointsFor(axis, m.HighestWave())/2)), (n+mostElementPoints-1)/mostElementPoints)
		elements[axis] = max(min(count, n/leastElementPoints), 1)
		// Elements that divide the grid share one interpolation matrix, which is worth a quarter more of them.
		for more := elements[axis]; 4*more <= 5*elements[axis]; more++ {
			if n%more == 0 {
				elements[axis] = more
				break
			}
		}
	}
	return elements
}

// StartingSize returns the functions per element that a DG method starts from: BasisPerElement, or
// a guess at what the accuracy takes, and no more than there are states.
func (s Settings) StartingSize(states int) int {
	if s.BasisPerElement > 0 {
		return s.BasisPerElement
	}
	digits := -math.Log10(s.Accuracy)
	perElement := float64(states) / float64(grid.Product(s.Elements))
	fit := startingSizes[len(s.Elements)-1]
	guess := fit.base + fit.perDigit*digits + functionsPerState*perElement
	return min(int(guess), completeSize(states), grid.Product(s.LGLPoints))
}

// completeSize returns the functions with which an element holds every state, and guards above them.
func completeSize(states int) int { return states + max(leastGuards, states/2) }
