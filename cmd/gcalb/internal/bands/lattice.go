package bands

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcalb/gcalb/hamiltonian"
)

// shapeTolerance lets vectors typed to four digits count as their ideal lattice.
const shapeTolerance = 1e-3

// lattice is a kind of lattice, known by a standard basis of its reciprocal lattice.
type lattice struct {
	name       string
	dimensions int
	// equal counts the leading vectors that have one length.
	equal int
	// cosines holds those of the angles between vectors 1 and 2, 1 and 3, and 2 and 3.
	cosines [3]float64
	// path is in that basis.
	path string
}

// The points carry the names of Setyawan and Curtarolo, Comput. Mater. Sci. 49, 299 (2010).
// The first lattice that fits is taken.
var lattices = []lattice{
	{"chain", 1, 1, [3]float64{}, "G X=1/2"},
	{"square", 2, 2, [3]float64{}, "G X=1/2,0 M=1/2,1/2 G"},
	{"hexagonal", 2, 2, [3]float64{0.5}, "G M=1/2,0 K=1/3,1/3 G"},
	{"rectangular", 2, 1, [3]float64{}, "G X=1/2,0 S=1/2,1/2 Y=0,1/2 G"},
	{"cubic", 3, 3, [3]float64{}, "G X=1/2,0,0 M=1/2,1/2,0 G R=1/2,1/2,1/2 X"},
	{"fcc", 3, 3, [3]float64{-1.0 / 3, -1.0 / 3, -1.0 / 3}, "L=1/2,1/2,1/2 G X=1/2,0,1/2 W=1/2,1/4,3/4 K=3/8,3/8,3/4 G"},
	{"bcc", 3, 3, [3]float64{0.5, 0.5, 0.5}, "G H=1/2,-1/2,1/2 N=0,0,1/2 G P=1/4,1/4,1/4 H"},
	{"hexagonal", 3, 2, [3]float64{0.5}, "G M=1/2,0,0 K=1/3,1/3,0 G A=0,0,1/2 L=1/2,0,1/2 H=1/3,1/3,1/2 A"},
	{"rectangular", 3, 1, [3]float64{}, "G X=1/2,0,0 S=1/2,1/2,0 Y=0,1/2,0 G Z=0,0,1/2 U=1/2,0,1/2 R=1/2,1/2,1/2 T=0,1/2,1/2 Z"},
}

// genericPaths run along the shortest reciprocal vectors.
var genericPaths = map[int]string{2: "X=1/2,0 G Y=0,1/2", 3: "X=1/2,0,0 G Y=0,1/2,0 Z=0,0,1/2 G"}

// basis holds vectors of the reciprocal lattice, each in units of the cell's own.
type basis [][]float64

// DefaultPath names the cell's lattice and returns the corners of its usual path, whichever vectors
// describe it.
func DefaultPath(cell hamiltonian.Cell) (name string, corners []Point) {
	shortest := reducedBasis(cell)
	candidates := shortest.neighbours()
	for _, l := range lattices {
		if l.dimensions != cell.Dimensions() {
			continue
		}
		if standard := l.complete(cell, nil, candidates); standard != nil {
			return l.name, standard.place(l.path)
		}
	}
	return "generic", shortest.place(genericPaths[cell.Dimensions()])
}

// place rewrites a path given in the basis in units of the cell's reciprocal vectors.
func (b basis) place(path string) []Point {
	corners, err := ParsePath(path, []Point{{Label: Gamma, K: make([]float64, len(b))}})
	if err != nil {
		panic(err)
	}
	for i, corner := range corners {
		corners[i].K = make([]float64, len(b))
		for axis, x := range corner.K {
			floats.AddScaled(corners[i].K, x, b[axis])
		}
	}
	return corners
}

// complete extends the first vectors of a standard basis to a whole one, or returns nil.
func (l lattice) complete(cell hamiltonian.Cell, first, candidates basis) basis {
	if n := l.dimensions; len(first) == n {
		if math.Round(math.Abs(mat.Det(mat.NewDense(n, n, slices.Concat(first...))))) != 1 {
			return nil // they span a sublattice only
		}
		return first
	}
	for _, next := range candidates {
		if !l.admits(cell, first, next) {
			continue
		}
		if whole := l.complete(cell, append(slices.Clone(first), next), candidates); whole != nil {
			return whole
		}
	}
	return nil
}

func (l lattice) admits(cell hamiltonian.Cell, first basis, next []float64) bool {
	v, j := cartesian(cell, next), len(first)
	for i, earlier := range first {
		u := cartesian(cell, earlier)
		ratio, cosine := floats.Norm(v, 2)/floats.Norm(u, 2), floats.Dot(u, v)/(floats.Norm(u, 2)*floats.Norm(v, 2))
		if math.Abs(cosine-l.cosines[i+j-1]) > shapeTolerance || j < l.equal && math.Abs(ratio-1) > shapeTolerance {
			return false
		}
	}
	return true
}

// neighbours lists the sums of the vectors with coefficients 0 and ±1, the vectors themselves first.
func (b basis) neighbours() basis {
	sums := slices.Clone(b)
	for i, vector := range b {
		sums = append(sums, floats.ScaleTo(make([]float64, len(vector)), -1, vector))
		for _, earlier := range b[:i].neighbours() {
			for _, sign := range []float64{1, -1} {
				sums = append(sums, floats.AddScaledTo(make([]float64, len(vector)), earlier, sign, vector))
			}
		}
	}
	return sums
}

// reducedBasis returns a basis in which no sum of the others shortens a vector (Minkowski's reduction).
func reducedBasis(cell hamiltonian.Cell) basis {
	b := make(basis, cell.Dimensions())
	for axis := range b {
		b[axis] = make([]float64, len(b))
		b[axis][axis] = 1
	}
	for shortened := true; shortened; {
		shortened = false
		for i := range b {
			for _, other := range slices.Concat(b[:i], b[i+1:]).neighbours() {
				u := cartesian(cell, other)
				if overlap := floats.Dot(cartesian(cell, b[i]), u) / floats.Dot(u, u); math.Abs(overlap) > 0.5+shapeTolerance {
					floats.AddScaled(b[i], -math.Round(overlap), other)
					shortened = true
				}
			}
		}
	}
	return b
}
