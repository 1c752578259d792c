package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"gonum.org/v1/gonum/floats"
)

const (
	// A radial mesh is uniform in ln r. At this step it integrates Gaussians to round-off.
	radialStep = 0.04
	// The basis is even-tempered: its widths fall by basisRatio from widestGaussian bohr to
	// narrowestShare of the potential's narrowest width.
	widestGaussian, basisRatio, narrowestShare = 4.0, 1.25, 0.35
	// innermostShare of the narrowest width holds under 1e-6 of a Gaussian's norm, and outermostRadius all of it.
	innermostShare, outermostRadius = 3e-3, 6 * widestGaussian
	// finestWidth, in bohr, bounds the basis. No grid resolves anything narrower.
	finestWidth = 0.01
	// dependentOverlap is the eigenvalue of the overlap below which a combination is mere round-off.
	dependentOverlap = 1e-11
)

// radialMesh holds radii and their weights in ∫ r² dr.
type radialMesh struct{ radii, weights []float64 }

func newRadialMesh(narrowest float64) (mesh radialMesh) {
	for r := innermostShare * narrowest; r < outermostRadius; r *= math.Exp(radialStep) {
		mesh.radii, mesh.weights = append(mesh.radii, r), append(mesh.weights, radialStep*r*r*r)
	}
	return mesh
}

// hartree returns the Coulomb potential of a spherical density.
func (mesh radialMesh) hartree(density []float64) []float64 {
	potential := make([]float64, len(density))
	inside, outside := 0.0, 0.0
	for i, r := range mesh.radii {
		inside += 4 * math.Pi * density[i] * mesh.weights[i]
		potential[i] = inside / r
	}
	for i := len(density) - 1; i >= 0; i-- {
		potential[i] += outside
		outside += 4 * math.Pi * density[i] * mesh.weights[i] / mesh.radii[i]
	}
	return potential
}

// radialGaussian returns the normalised t^power exp(-t²/2) at t = r/width.
func radialGaussian(power int, width, r float64) float64 {
	t := r / width
	return math.Sqrt(2/(width*width*width*math.Gamma(float64(power)+1.5))) * math.Pow(t, float64(power)) * math.Exp(-t*t/2)
}

// radialOverlap returns the overlap of two radialGaussians of power l.
func radialOverlap(l int, u, w float64) float64 { return math.Pow(2*u*w/(u*u+w*w), float64(l)+1.5) }

// radialBasis is an orthonormal basis for one angular momentum, made of Gaussians rˡ exp(-r²/2w²).
type radialBasis struct {
	l      int
	widths []float64
	// mixtures holds each function's share of each Gaussian, and values the functions on the mesh.
	mixtures, values dense.Matrix
	// laplacian is the matrix of -Δ.
	laplacian dense.Matrix
}

func newRadialBasis(mesh radialMesh, l int, narrowest float64) (radialBasis, error) {
	b := radialBasis{l: l}
	for width := widestGaussian; width > narrowestShare*narrowest; width /= basisRatio {
		b.widths = append(b.widths, width)
	}
	n := len(b.widths)
	overlap, laplacian := dense.New(n, n), dense.New(n, n)
	for i, u := range b.widths {
		for j, w := range b.widths {
			overlap.Row(i)[j] = radialOverlap(l, u, w)
			laplacian.Row(i)[j] = overlap.Row(i)[j] * float64(2*l+3) / (u*u + w*w)
		}
	}
	norms, vectors, err := dense.SymmetricEigen(overlap)
	if err != nil {
		return b, err
	}
	first := 0
	for norms[first] < dependentOverlap {
		first++
	}
	for i := first; i < n; i++ {
		floats.Scale(1/math.Sqrt(norms[i]), vectors.Row(i))
	}
	b.mixtures = vectors.Slice(first, n)
	b.laplacian = dense.Product(dense.Plain, dense.Transposed, dense.Product(dense.Plain, dense.Plain, b.mixtures, laplacian), b.mixtures)
	b.values = b.tabulate(mesh.radii, func(width, r float64) float64 { return radialGaussian(l, width, r) })
	return b, nil
}

// transforms returns the functions' Hankel transforms, in which a width w becomes 1/w.
func (b radialBasis) transforms(waves []float64) dense.Matrix {
	return b.tabulate(waves, func(width, k float64) float64 { return radialGaussian(b.l, 1/width, k) })
}

func (b radialBasis) tabulate(points []float64, gaussian func(width, x float64) float64) dense.Matrix {
	table := dense.New(len(b.widths), len(points))
	for i, width := range b.widths {
		for j, x := range points {
			table.Row(i)[j] = gaussian(width, x)
		}
	}
	return dense.Product(dense.Plain, dense.Plain, b.mixtures, table)
}

// local returns the matrix of a potential.
func (b radialBasis) local(mesh radialMesh, potential []float64) dense.Matrix {
	weighted := b.values.Clone()
	for i := range weighted.Rows {
		floats.Mul(weighted.Row(i), potential)
		floats.Mul(weighted.Row(i), mesh.weights)
	}
	return dense.Product(dense.Plain, dense.Transposed, weighted, b.values)
}

// separable returns the matrix of a channel's Σ |pᵢ⟩ hᵢⱼ ⟨pⱼ|.
func (b radialBasis) separable(mesh radialMesh, channel Channel) dense.Matrix {
	order := len(channel.Coupling)
	projectors, coupling := dense.New(order, len(mesh.radii)), dense.New(order, order)
	for i, row := range channel.Coupling {
		copy(coupling.Row(i), row)
		for j, r := range mesh.radii {
			projectors.Row(i)[j] = mesh.weights[j] * radialGaussian(b.l+2*i, channel.Radius, r)
		}
	}
	overlaps := dense.Product(dense.Plain, dense.Transposed, b.values, projectors)
	return dense.Product(dense.Plain, dense.Transposed, dense.Product(dense.Plain, dense.Plain, overlaps, coupling), overlaps)
}
