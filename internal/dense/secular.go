package dense

import (
	"math"
	"sync/atomic"

	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

const (
	maxSecularSteps = 300     // a root takes about four
	secularTaskSize = 1 << 13 // divisions that are worth a task
)

// secular is the eigenproblem of diag(poles) + strength·z·zᵀ, with strictly ascending poles, a
// positive strength and no zero in z. Eigenvalue j is the root between poles j and j+1 of
//
//	f(λ) = 1/strength + Σᵢ zᵢ²/(polesᵢ − λ).
type secular struct {
	poles, z []float64
	strength float64
	roots    []root
}

// root is an eigenvalue as an offset from the nearest pole, so that its distance from every pole
// has a small relative error.
type root struct{ origin, offset float64 }

func (r root) distanceTo(pole float64) float64 { return pole - r.origin - r.offset }

func (s *secular) each(body func(i int)) {
	parallel.Chunks(len(s.poles), secularTaskSize/len(s.poles)+1, func(from, to int) {
		for i := from; i < to; i++ {
			body(i)
		}
	})
}

// solve finds the roots and writes the eigenvectors to the rows of vectors, with component i in
// column columns[i]. It reports whether all roots converged.
//
// Following Gu and Eisenstat, the vectors are those of the z for which the computed roots are
// exact, which makes them orthogonal however close the roots are.
func (s *secular) solve(vectors Matrix, columns []int) bool {
	var failed atomic.Bool
	s.roots = make([]root, len(s.poles))
	s.each(func(j int) {
		if !s.findRoot(j) {
			failed.Store(true)
		}
	})
	s.each(func(i int) {
		pole := s.poles[i]
		square := -s.roots[i].distanceTo(pole)
		for j, r := range s.roots {
			if j != i {
				square *= r.distanceTo(pole) / (pole - s.poles[j])
			}
		}
		s.z[i] = math.Copysign(math.Sqrt(square), s.z[i])
	})
	s.each(func(j int) {
		row, r := vectors.Row(j), s.roots[j]
		for i, pole := range s.poles {
			row[columns[i]] = s.z[i] / r.distanceTo(pole)
		}
		vec.Scale(1/vec.Norm(row), row)
	})
	return !failed.Load()
}

// terms returns the sum of the terms [from, to) of f at r, and its derivative.
func (s *secular) terms(from, to int, r root) (sum, slope float64) {
	z := s.z[from:to]
	for i, pole := range s.poles[from:to] {
		ratio := z[i] / r.distanceTo(pole)
		sum += z[i] * ratio
		slope += ratio * ratio
	}
	return sum, slope
}

// findRoot iterates on a model of f that keeps the two neighbouring poles and matches the value and
// slope of the terms on either side: the "middle way" of R.-C. Li. A step that leaves the bracket
// is replaced by bisection.
func (s *secular) findRoot(j int) bool {
	n, r := len(s.poles), &s.roots[j]
	last := j == n-1
	low, high := 0.0, 2*s.strength // the root is at most strength·‖z‖² above the last pole
	if !last {
		high = s.poles[j+1] - s.poles[j]
	}
	leftPole, rightPole := low, high
	*r = root{s.poles[j], high / 2}
	for step := range maxSecularSteps {
		left, leftSlope := s.terms(0, j+1, *r)
		right, rightSlope := s.terms(j+1, n, *r)
		f := 1/s.strength + left + right
		if step == 0 && f < 0 && !last {
			*r = root{s.poles[j+1], -high / 2}
			low, high, leftPole, rightPole = -high, 0, -high, 0
		}
		if math.Abs(f) <= 4*roundoff*(1/s.strength+right-left) {
			return true
		}
		if f < 0 {
			low = r.offset
		} else {
			high = r.offset
		}
		// The model is constant + leftWeight/(leftPole − x) + rightWeight/(rightPole − x).
		toLeft, toRight := leftPole-r.offset, rightPole-r.offset
		constant := f - toLeft*leftSlope - toRight*rightSlope
		leftWeight, rightWeight := toLeft*toLeft*leftSlope, toRight*toRight*rightSlope
		next := leftWeight / constant
		if !last {
			next = fallingRoot(constant, constant*(leftPole+rightPole)+leftWeight+rightWeight, leftWeight*rightPole+rightWeight*leftPole)
		}
		if resolution := 4 * roundoff * math.Abs(r.offset); math.Abs(next-r.offset) <= resolution || high-low <= resolution {
			return true
		}
		if r.offset = (low + high) / 2; low < next && next < high {
			r.offset = next
		}
	}
	return false
}

// fallingRoot returns the root at which a·x² − b·x + c falls, without cancellation.
func fallingRoot(a, b, c float64) float64 {
	radical := math.Sqrt(math.Abs(b*b - 4*a*c))
	if b <= 0 {
		return (b - radical) / (2 * a)
	}
	return 2 * c / (b + radical)
}
