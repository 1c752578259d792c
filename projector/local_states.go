package projector

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/eigen"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/patch"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector/internal/dg"
	"github.com/gcalb/gcalb/projector/internal/wannier"
)

const (
	// edgeSteps of Lanczos find the band's edges to a thousandth of its width, and bandMargin covers that.
	edgeSteps, bandMargin = 40, 0.02
	// A function of the Fock matrix is a polynomial of at most maxDegree, cut where its terms are negligibleTerm.
	maxDegree, negligibleTerm = 128, 1e-9
	// The gap is taken for excitationShare of a typical excitation, and that for at most mostExcitation Fermi energies.
	excitationShare, mostExcitation = 0.4, 10
)

// localStates is the part of a spectrum that holds local orbitals Φ and their Fock matrix Λ.
type localStates struct {
	*wannier.Orbitals
	band eigen.Interval
	// gap is a rough estimate.
	gap float64
	// onGrid returns the orbitals on the tiles of the grid. It is collective.
	onGrid func() patch.Set
}

// newLocalSpectrum has the orbitals' mean levels for values, with the band's edges at the ends, and
// then an estimate of the first empty level.
func newLocalSpectrum(ctx context.Context, h *hamiltonian.Operator, basis *dg.Basis, o *wannier.Orbitals, tiles *patch.Tiles) (*Spectrum, error) {
	n := o.Functions.Count()
	probe := dense.New(1, n)
	grid.Noise(probe, 0, 0)
	levels, err := eigen.CountStates(ctx, o.Fock.Apply, probe, edgeSteps)
	if err != nil {
		return nil, err
	}
	local := &localStates{Orbitals: o, band: eigen.Interval{Lowest: levels.Energy(0), Cutoff: levels.Energy(math.Inf(1))}}
	local.gap = excitationShare * min(o.Excitation, mostExcitation*fermiEnergy(h, n))
	local.onGrid = sync.OnceValue(func() patch.Set { return basis.ExpandLocal(o.Functions, tiles) })
	values := make([]float64, n)
	for i := range values {
		values[i] = min(max(o.Fock.Values[o.Fock.Diagonal(i)], local.band.Lowest), local.band.Cutoff)
	}
	slices.Sort(values)
	values[0], values[n-1] = local.band.Lowest, local.band.Cutoff
	values = append(values, values[n-1]+local.gap)
	return &Spectrum{Values: values, Wanted: n, Error: o.Error, h: h, basis: basis, local: local}, nil
}

// times returns z·f(Λ) for each function, by Chebyshev series on the band.
func (l *localStates) times(z dense.Matrix, functions []func(float64) float64) []dense.Matrix {
	centre, radius := (l.band.Cutoff+l.band.Lowest)/2, (1+bandMargin)*(l.band.Cutoff-l.band.Lowest)/2+bandMargin*l.gap
	coefficients, results, degree := dense.New(len(functions), maxDegree), make([]dense.Matrix, len(functions)), 0
	for i, f := range functions {
		results[i] = dense.New(z.Rows, z.Cols)
		own := coefficients.Row(i)
		for node := range maxDegree {
			x := math.Cos(math.Pi * (float64(node) + 0.5) / maxDegree)
			value := f(centre+radius*x) * 2 / maxDegree
			for k, term, before := 0, 1.0, x; k < maxDegree; k++ {
				own[k] += value * term
				term, before = 2*x*term-before, term
			}
		}
		own[0] /= 2
		for k, norm := 0, vec.Norm(own); k < maxDegree; k++ {
			if math.Abs(own[k]) > negligibleTerm*norm {
				degree = max(degree, k)
			}
		}
	}
	previous, current, image := dense.New(z.Rows, z.Cols), z.Clone(), dense.New(z.Rows, z.Cols)
	for k := range degree + 1 {
		for i, result := range results {
			vec.Axpy(coefficients.At(i, k), current.Data, result.Data)
		}
		factor := float64(min(k+1, 2)) / radius
		l.Fock.Apply(image, current)
		vec.Combine(previous.Data, factor, image.Data, -1, previous.Data)
		vec.Axpy(-factor*centre, current.Data, previous.Data)
		previous, current = current, previous
	}
	return results
}

// Matrix returns the density matrix of the first states, with the given occupations. It is a
// [hamiltonian.LocalMatrix] from the local solver, and otherwise a [hamiltonian.DensityMatrix].
func (s *Spectrum) Matrix(occupations []float64) hamiltonian.Matrix {
	if s.local == nil {
		return hamiltonian.DensityMatrix{Orbitals: s.Orbitals(0, len(occupations)), Occupations: occupations}
	}
	orbitals := s.local.onGrid()
	orbitals.Orthonormalize()
	return hamiltonian.LocalMatrix{Orbitals: orbitals}
}
