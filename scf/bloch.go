package scf

import (
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/vec"
)

// paired returns the nearest matrix of Bloch states whose orbitals come as u, iu with equal
// occupations. A real solver finds their span only to its own error, and exchange costs a quarter with them.
//
// They are the leading eigenvectors of Σ (1 + f) |u⟩⟨u| as a complex matrix, which follow the input
// smoothly. The 1 keeps nearly empty states apart from the round-off.
func paired(p hamiltonian.DensityMatrix) (hamiltonian.DensityMatrix, error) {
	n := p.Orbitals.Rows
	both := dense.New(2*n, p.Orbitals.Cols)
	for i, f := range p.Occupations {
		vec.Axpy(1+f, p.Orbitals.Row(i), both.Row(i))
		grid.TimesI(both.Row(n+i), both.Row(i))
	}
	gram := dense.New(2*n, 2*n)
	dense.SymmetricProduct(gram, both, both)
	values, vectors, err := dense.SymmetricEigen(gram)
	if err != nil {
		return p, err
	}
	// Multiplying by i acts on the coefficients as it does on a function.
	chosen, partner := dense.New(n/2, 2*n), make([]float64, 2*n)
	leading := vectors.Slice(len(values)-n, len(values))
	for j := range chosen.Rows {
		best := n - 1
		for i := n - 2*j - 2; i < n; i++ {
			if vec.Norm(leading.Row(i)) > vec.Norm(leading.Row(best)) {
				best = i
			}
		}
		vec.Axpy(1/vec.Norm(leading.Row(best)), leading.Row(best), chosen.Row(j))
		grid.TimesI(partner, chosen.Row(j))
		for i := range n {
			vec.Axpy(-vec.Dot(chosen.Row(j), leading.Row(i)), chosen.Row(j), leading.Row(i))
			vec.Axpy(-vec.Dot(partner, leading.Row(i)), partner, leading.Row(i))
		}
	}
	orbitals, result := dense.Product(dense.Plain, dense.Plain, chosen, both), hamiltonian.DensityMatrix{Orbitals: dense.New(n, both.Cols)}
	descending := slices.Sorted(slices.Values(p.Occupations))
	slices.Reverse(descending)
	for j, f := range pairMeans(descending) {
		vec.Axpy(1/vec.Norm(orbitals.Row(j)), orbitals.Row(j), result.Orbitals.Row(2*j))
		grid.TimesI(result.Orbitals.Row(2*j+1), result.Orbitals.Row(2*j))
		result.Occupations = append(result.Occupations, f, f)
	}
	return result, nil
}

// inPairs returns a channel's matrix, paired if it holds Bloch states.
func inPairs(c hamiltonian.OrbitalChannel, p hamiltonian.Matrix) (hamiltonian.Matrix, error) {
	if c.Components() == 1 {
		return p, nil
	}
	return paired(p.(hamiltonian.DensityMatrix))
}

// pairMeans returns one value for each u and iu.
func pairMeans(values []float64) []float64 {
	means := make([]float64, len(values)/2)
	for i := range means {
		means[i] = (values[2*i] + values[2*i+1]) / 2
	}
	return means
}

// pairRows makes every second row of Bloch functions i times the one before.
func pairRows(rows dense.Matrix) {
	for i := 0; i+1 < rows.Rows; i += 2 {
		grid.TimesI(rows.Row(i+1), rows.Row(i))
	}
}
