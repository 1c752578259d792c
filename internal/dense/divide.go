package dense

import (
	"cmp"
	"math"

	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/internal/vec"
)

// leafOrder is the order up to which the QR iteration is faster than dividing.
const leafOrder = stripWidth

// divideAndConquer overwrites d with the eigenvalues, in no order, of the tridiagonal matrix with
// diagonal d and off-diagonal e, and the zero matrix vectors with its eigenvectors as rows. It
// reports whether it converged.
//
// This is Cuppen's method: a change of rank one splits the matrix into halves, which are solved
// apart, and the change is then undone in the basis of their eigenvectors.
func divideAndConquer(d, e []float64, vectors Matrix, tolerance float64) bool {
	n := len(d)
	if n <= leafOrder {
		basis := newRotatedRows(n)
		defer basis.release()
		converged := diagonalizeTridiagonal(d, e, basis, tolerance)
		basis.gather(vectors)
		return converged
	}
	half := (n/2 + lineSize/2) &^ (lineSize - 1)
	coupling := e[half-1]
	d[half-1] -= math.Abs(coupling)
	d[half] -= math.Abs(coupling)
	var converged [2]bool
	parallel.For(2, func(side int) {
		from, to := side*half, half+side*(n-half)
		converged[side] = divideAndConquer(d[from:to], e[from:to], vectors.View(from, to, from, to), tolerance)
	})
	if !converged[0] || !converged[1] {
		return false
	}
	m := merger{d, make([]float64, n), 2 * math.Abs(coupling), vectors, half, make([]support, n)}
	for i := range n {
		if i < half {
			m.z[i], m.supports[i] = vectors.At(i, half-1)/math.Sqrt2, firstHalf
		} else {
			m.z[i], m.supports[i] = vectors.At(i, half)/math.Copysign(math.Sqrt2, coupling), secondHalf
		}
	}
	return m.mix(m.deflate(4 * tolerance))
}

// support says in which columns a vector is not zero.
type support int

const (
	firstHalf support = iota
	bothHalves
	secondHalf
)

// merger diagonalises diag(d) + strength·z·zᵀ, given in the basis of the rows of vectors.
type merger struct {
	d, z     []float64
	strength float64
	vectors  Matrix
	half     int
	supports []support
}

// deflate sets aside the rows that are eigenvectors already, or become so by a rotation with a row
// of nearly the same d. It returns the others by ascending d.
func (m *merger) deflate(tolerance float64) (coupled []int) {
	_, order := sortedBy(m.d, cmp.Compare[float64])
	coupled = order[:0]
	for _, i := range order {
		if m.strength*math.Abs(m.z[i]) <= tolerance {
			continue
		}
		if len(coupled) > 0 && m.absorb(i, coupled[len(coupled)-1], tolerance) {
			coupled = coupled[:len(coupled)-1]
		}
		coupled = append(coupled, i)
	}
	return coupled
}

// absorb rotates z[j] into z[i], unless that would couple the two rows by more than the tolerance.
func (m *merger) absorb(i, j int, tolerance float64) bool {
	cosine, sine, length := givens(m.z[i], m.z[j])
	gap := m.d[i] - m.d[j]
	if math.Abs(gap*cosine*sine) > tolerance {
		return false
	}
	m.z[i], m.d[i], m.d[j] = length, m.d[i]-sine*sine*gap, m.d[j]+sine*sine*gap
	if m.supports[i] != m.supports[j] {
		m.supports[i] = bothHalves
	}
	x, y, old := m.vectors.Row(i), m.vectors.Row(j), BorrowSlice(len(m.d))
	defer ReleaseSlice(old)
	copy(old, x)
	vec.Combine(x, cosine, old, sine, y)
	vec.Combine(y, cosine, y, -sine, old)
	return true
}

// mix replaces the coupled rows by eigenvectors. Grouping them by support halves the products.
func (m *merger) mix(coupled []int) bool {
	k, n := len(coupled), len(m.d)
	if k == 0 {
		return true
	}
	weights, grouped, mixed := Borrow(k, k), Borrow(k, n), Borrow(k, n)
	defer Release(weights)
	defer Release(grouped)
	defer Release(mixed)
	s := secular{poles: make([]float64, k), z: make([]float64, k), strength: m.strength}
	places, place := make([]int, k), 0
	var ends [secondHalf + 1]int
	for group := range ends {
		for i, row := range coupled {
			if m.supports[row] == support(group) {
				s.poles[i], s.z[i], places[i] = m.d[row], m.z[row], place
				copy(grouped.Row(place), m.vectors.Row(row))
				place++
			}
		}
		ends[group] = place
	}
	if !s.solve(weights, places) {
		return false
	}
	first, second := ends[bothHalves], ends[firstHalf]
	Gemm(Plain, Plain, 1, weights.Columns(0, first), grouped.View(0, first, 0, m.half), 0, mixed.Columns(0, m.half))
	Gemm(Plain, Plain, 1, weights.Columns(second, k), grouped.View(second, k, m.half, n), 0, mixed.Columns(m.half, n))
	for i, row := range coupled {
		m.d[row] = s.roots[i].origin + s.roots[i].offset
		copy(m.vectors.Row(row), mixed.Row(i))
	}
	return true
}
