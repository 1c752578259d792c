package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/vec"
)

// The GTH pseudopotential, beyond the Gaussian nucleus that carries its long range:
//
//	V = exp(-t²/2) Σ Cᵢ t^(2i-2) + Σ_lm Σ_ij |p_lmi⟩ hᵢⱼ ⟨p_lmj|,
//	p_lmi = √2 t^(l+2i-2) Y_lm exp(-t²/2) / √(r_l³ Γ(l + 2i - 1/2)),  t = r/r_loc or r/r_l.

// solidHarmonics holds t^l Y_lm for real spherical harmonics.
var solidHarmonics = func() [3][]polynomial {
	s, p := math.Sqrt(1/(4*math.Pi)), math.Sqrt(3/(4*math.Pi))
	d, axial := math.Sqrt(15/(4*math.Pi)), math.Sqrt(5/(16*math.Pi))
	return [3][]polynomial{
		{{{s, [3]int{}}}},
		{{{p, [3]int{1, 0, 0}}}, {{p, [3]int{0, 1, 0}}}, {{p, [3]int{0, 0, 1}}}},
		{
			{{d, [3]int{1, 1, 0}}}, {{d, [3]int{0, 1, 1}}}, {{d, [3]int{1, 0, 1}}},
			{{d / 2, [3]int{2, 0, 0}}, {-d / 2, [3]int{0, 2, 0}}},
			{{2 * axial, [3]int{0, 0, 2}}, {-axial, [3]int{2, 0, 0}}, {-axial, [3]int{0, 2, 0}}},
		},
	}
}()

// shortRange returns the short-range local part of an atom.
func (ion Ion) shortRange() gaussian {
	return gaussian{ion.Position, ion.Sigma, polynomial{{coefficient: 1}}.radial(ion.Pseudopotential.Local), true}
}

// atomicProjector is one term strength·|p⟩⟨p| of the separable part, with h diagonalised.
type atomicProjector struct {
	gaussian
	ion      int
	strength float64
}

// placeProjectors puts the atoms' separable parts on the grid.
func (s *System) placeProjectors() error {
	for index, ion := range s.Model.Ions {
		if ion.Pseudopotential == nil {
			continue
		}
		for l, channel := range ion.Pseudopotential.Channels {
			if err := s.addChannel(index, l, channel); err != nil {
				return err
			}
		}
	}
	if len(s.projectors) == 0 {
		return nil
	}
	s.separable = &LowRank{Vectors: dense.New(len(s.projectors), s.grid.Size)}
	for _, p := range s.projectors {
		s.separable.Weights = append(s.separable.Weights, p.strength)
	}
	s.separable.Vectors.EachRow(func(i int) { s.projectors[i].addTo(s.grid, s.separable.Vectors.Row(i)) })
	return nil
}

func (s *System) addChannel(ion, l int, channel Channel) error {
	order := len(channel.Coupling)
	if order == 0 {
		return nil
	}
	coupling := dense.New(order, order)
	for i, row := range channel.Coupling {
		copy(coupling.Row(i), row)
	}
	strengths, mixtures, err := dense.SymmetricEigen(coupling)
	for k, strength := range strengths {
		radial := mixtures.Row(k)
		for i := range radial {
			radial[i] *= math.Sqrt(2 * s.grid.Weight / (channel.Radius * channel.Radius * channel.Radius * math.Gamma(float64(l+2*i)+1.5)))
		}
		for _, harmonic := range solidHarmonics[l] {
			shape := gaussian{s.Model.Ions[ion].Position, channel.Radius, harmonic.radial(radial), true}
			s.projectors = append(s.projectors, atomicProjector{shape, ion, strength})
		}
	}
	return err
}

// separableEnergy returns g Σ fᵢ ⟨ψᵢ|V_nl|ψᵢ⟩.
func (s *System) separableEnergy(p DensityMatrix) float64 {
	if s.separable == nil {
		return 0
	}
	overlaps := dense.Product(dense.Plain, dense.Transposed, s.separable.Vectors, p.Orbitals)
	energy := 0.0
	for k, strength := range s.separable.Weights {
		for i, overlap := range overlaps.Row(k) {
			energy += strength * p.Occupations[i] * overlap * overlap
		}
	}
	return float64(s.Model.Occupation) * energy
}

// addSeparableForces adds -2g Σ h fᵢ ⟨ψᵢ|p⟩⟨∂p|ψᵢ⟩, atom by atom.
func (s *System) addSeparableForces(forces [][]float64, p DensityMatrix) {
	for from, to := 0, 0; from < len(s.projectors); from = to {
		ion := s.projectors[from].ion
		for to < len(s.projectors) && s.projectors[to].ion == ion {
			to++
		}
		overlaps := dense.Product(dense.Plain, dense.Transposed, s.separable.Vectors.Slice(from, to), p.Orbitals)
		for k := range overlaps.Rows {
			vec.Mul(overlaps.Row(k), overlaps.Row(k), p.Occupations)
		}
		fields := dense.Product(dense.Plain, dense.Plain, overlaps, p.Orbitals)
		for k, projector := range s.projectors[from:to] {
			projector.addForce(s.grid, forces[ion], 2*float64(s.Model.Occupation)*projector.strength, fields.Row(k))
		}
	}
}
