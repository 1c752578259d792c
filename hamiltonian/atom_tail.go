package hamiltonian

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
)

const (
	// A tail has tailWaves wave numbers up to tailReach over the narrowest width. Beyond that a
	// Gaussian's square with its polynomial is below 1e-25.
	tailWaves, tailReach = 200, 10.0
	// The grid folds lost waves back instead of dropping them, which moves the total either way with
	// the atom's place between the points. The margins are the ratios of the two errors at the worst
	// place, in Hartree-Fock atoms and dimers from H to Kr. Projectors do not alias, so an orbital that
	// they shape needs less than one that the local potential shapes alone.
	localOrbitalMargin, projectedOrbitalMargin, densityMargin = 8.0, 4.0, 3.0
)

// atomTail holds what the total energy loses with each shell of waves that a grid lacks. To second
// order the orbitals lose Σ (cG² - ε) |ψ̂(G)|², and the local terms lose |V̂ ρ̂| + ½ K̂ |ρ̂|².
type atomTail struct{ waves, losses []float64 }

// atomTails returns a tail for each kind of atom in the model, weighted by its share of the atoms,
// and the number of atoms.
func (m Model) atomTails() (tails []atomTail, atoms int) {
	var kinds []*Pseudopotential
	var names []string
	counts := map[string]int{}
	for _, ion := range m.Ions {
		if ion.Pseudopotential == nil {
			continue
		}
		name := fmt.Sprint(*ion.Pseudopotential)
		if !slices.Contains(names, name) {
			kinds, names = append(kinds, ion.Pseudopotential), append(names, name)
		}
		counts[name]++
		atoms++
	}
	for i, kind := range kinds {
		tails = append(tails, newAtomTail(kind, m.Kinetic, float64(counts[names[i]])/float64(atoms)))
	}
	return tails, atoms
}

func newAtomTail(p *Pseudopotential, kinetic, share float64) atomTail {
	step := tailReach / p.resolvedWidth() / tailWaves
	t := atomTail{make([]float64, tailWaves), make([]float64, tailWaves)}
	for i := range t.waves {
		t.waves[i] = (float64(i) + 0.5) * step
	}
	atom, err := newPseudoAtom(p, kinetic)
	if err != nil {
		// Parameters that defeat the eigensolver leave only the width to go by: every wave counts.
		return atomTail{t.waves, slices.Repeat([]float64{share}, tailWaves)}
	}
	for _, c := range atom.channels {
		margin := localOrbitalMargin
		if p.hasProjectors(c.basis.l) {
			margin = projectedOrbitalMargin
		}
		transforms := dense.Product(dense.Plain, dense.Plain, c.orbitals, c.basis.transforms(t.waves))
		for n, electrons := range c.electrons {
			for i, k := range t.waves {
				amplitude := transforms.Row(n)[i]
				t.losses[i] += margin * electrons * (kinetic*k*k + math.Abs(c.levels[n])) * amplitude * amplitude
			}
		}
	}
	densityAt := atom.densityTransform()
	for i, k := range t.waves {
		density := math.Abs(densityAt(k))
		t.losses[i] += densityMargin * (math.Abs(p.localTransform(k)) + 2*math.Pi/(k*k)*density) * density / (2 * math.Pi * math.Pi)
		t.losses[i] *= share * k * k * step
	}
	return t
}

// loss returns the energy lost on a grid that holds waves up to the given number along each axis.
// A plane at the distance K cuts (1 - K/k)/2 off the sphere of radius k, and an axis has two.
func (t atomTail) loss(held []float64) float64 {
	sum := 0.0
	for i, k := range t.waves {
		outside := 0.0
		for _, wave := range held {
			outside += max(1-wave/k, 0)
		}
		sum += min(outside, 1) * t.losses[i]
	}
	return sum
}

// localTransform returns V̂(k) of the local part. That of t²ⁿ exp(-t²/2) is
// (2π)^(3/2) 2ⁿ n! Lₙ^(1/2)(x) exp(-x), with x = k²r_loc²/2.
func (p *Pseudopotential) localTransform(k float64) float64 {
	x := k * k * p.Radius * p.Radius / 2
	sum, term, lower := 0.0, 1.0, 0.0
	for i, coefficient := range p.Local {
		sum += coefficient * term
		n := float64(i)
		term, lower = (4*n+3-2*x)*term-2*n*(2*n+1)*lower, term
	}
	return (math.Pow(2*math.Pi*p.Radius*p.Radius, 1.5)*sum - 4*math.Pi*float64(p.Valence)/(k*k)) * math.Exp(-x)
}

// densityTransform returns ρ̂(k) as a function. The mesh is too coarse for sin(kr) far out, so it is
// summed over the products of the Gaussians: each is r²ˡ exp(-r²/2s²) with 1/s² = 1/u² + 1/w².
func (a *pseudoAtom) densityTransform() func(k float64) float64 {
	type product struct {
		l             int
		s2, electrons float64
	}
	var products []product
	for _, c := range a.channels {
		shares := dense.Product(dense.Plain, dense.Plain, c.orbitals, c.basis.mixtures)
		for i, u := range c.basis.widths {
			for j, w := range c.basis.widths[:i+1] {
				weight := 0.0
				for n, electrons := range c.electrons {
					weight += electrons * shares.Row(n)[i] * shares.Row(n)[j]
				}
				if j < i {
					weight *= 2
				}
				products = append(products, product{c.basis.l, u * u * w * w / (u*u + w*w), weight * radialOverlap(c.basis.l, u, w)})
			}
		}
	}
	return func(k float64) float64 {
		sum := 0.0
		for _, p := range products {
			// Kummer's M(-l, 3/2, x) exp(-x) is the transform of a product of unit charge.
			x := k * k * p.s2 / 2
			kummer, term := 1.0, 1.0
			for n := range p.l {
				term *= float64(n-p.l) * x / ((float64(n) + 1.5) * float64(n+1))
				kummer += term
			}
			sum += p.electrons * kummer * math.Exp(-x)
		}
		return sum
	}
}
