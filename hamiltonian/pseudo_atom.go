package hamiltonian

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcalb/gcalb/internal/dense"
	"gonum.org/v1/gonum/floats"
)

const (
	// The potential (r/confinementRadius)⁴ stands for an atom's neighbours, and binds its empty shells.
	confinementRadius = 4.0
	// Linear mixing by atomMixing is stable, and atomSteps of it suffice for an estimate.
	atomMixing, atomSteps = 0.3, 24
	// bondingElectrons is what bonds are taken to move into a channel that is empty in the free atom.
	bondingElectrons = 0.1
	// highestShell is the last principal quantum number, and angularMomenta counts s, p, d and f.
	highestShell, angularMomenta = 7, 4
)

// pseudoAtom is a spherical atom with Slater's local exchange. It shows which waves an element's
// orbitals need, and has no part in any result.
type pseudoAtom struct {
	mesh     radialMesh
	density  []float64
	channels []atomChannel
}

// atomChannel holds the orbitals of one angular momentum.
type atomChannel struct {
	basis radialBasis
	// fixed is H without the local potential.
	fixed dense.Matrix
	// orbitals holds coordinates in the basis, a row for each entry of electrons and levels.
	orbitals          dense.Matrix
	electrons, levels []float64
}

func newPseudoAtom(p *Pseudopotential, kinetic float64) (*pseudoAtom, error) {
	narrowest := p.resolvedWidth()
	a := &pseudoAtom{mesh: newRadialMesh(narrowest)}
	a.density = make([]float64, len(a.mesh.radii))
	for l, electrons := range p.valenceShells() {
		if electrons == nil && !p.hasProjectors(l) {
			continue
		}
		if electrons == nil {
			electrons = []float64{bondingElectrons}
		}
		basis, err := newRadialBasis(a.mesh, l, narrowest)
		if err != nil {
			return nil, err
		}
		fixed := dense.New(basis.values.Rows, basis.values.Rows)
		if p.hasProjectors(l) {
			fixed = basis.separable(a.mesh, p.Channels[l])
		}
		for i := range fixed.Rows {
			floats.AddScaled(fixed.Row(i), kinetic, basis.laplacian.Row(i))
		}
		a.channels = append(a.channels, atomChannel{basis: basis, fixed: fixed, electrons: electrons})
	}
	bare := make([]float64, len(a.density))
	for i, r := range a.mesh.radii {
		bare[i] = p.shortRangeAt(r) - float64(p.Valence)*math.Erf(r/(math.Sqrt2*p.Radius))/r + math.Pow(r/confinementRadius, 4)
	}
	for range atomSteps {
		if err := a.step(bare); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// step finds the orbitals in the potential of the present density, and mixes theirs in.
func (a *pseudoAtom) step(bare []float64) error {
	potential := a.mesh.hartree(a.density)
	for i, rho := range a.density {
		potential[i] += bare[i] - slaterScale*math.Cbrt(3/math.Pi*rho)
	}
	floats.Scale(1-atomMixing, a.density)
	for index := range a.channels {
		c := &a.channels[index]
		h := c.basis.local(a.mesh, potential)
		for i := range h.Rows {
			floats.Add(h.Row(i), c.fixed.Row(i))
		}
		levels, vectors, err := dense.SymmetricEigen(h)
		if err != nil {
			return err
		}
		c.levels, c.orbitals = levels[:len(c.electrons)], vectors.Slice(0, len(c.electrons))
		values := dense.Product(dense.Plain, dense.Plain, c.orbitals, c.basis.values)
		for n, electrons := range c.electrons {
			for i, value := range values.Row(n) {
				a.density[i] += atomMixing * electrons * value * value / (4 * math.Pi)
			}
		}
	}
	return nil
}

// valenceShells returns the electrons of each valence shell, by l. The core takes whole shells in
// the order of n, and the valence fills the others in Madelung's order of n + l.
func (p *Pseudopotential) valenceShells() (electrons [angularMomenta][]float64) {
	type shell struct{ n, l int }
	var open []shell
	core := p.AtomicNumber - p.Valence
	for n := 1; n <= highestShell; n++ {
		for l := range min(n, angularMomenta) {
			if size := 4*l + 2; size <= core {
				core -= size
			} else {
				open = append(open, shell{n, l})
			}
		}
	}
	slices.SortStableFunc(open, func(a, b shell) int { return cmp.Compare(a.n+a.l, b.n+b.l) })
	left := p.Valence
	for _, s := range open {
		if taken := min(left, 4*s.l+2); taken > 0 {
			electrons[s.l] = append(electrons[s.l], float64(taken))
			left -= taken
		}
	}
	return electrons
}

func (p *Pseudopotential) hasProjectors(l int) bool {
	return l < len(p.Channels) && len(p.Channels[l].Coupling) > 0
}

// narrowestWidth returns the least of r_loc and the projectors' radii.
func (p *Pseudopotential) narrowestWidth() float64 {
	width := p.Radius
	for _, channel := range p.Channels {
		if len(channel.Coupling) > 0 {
			width = min(width, channel.Radius)
		}
	}
	return width
}

// resolvedWidth is the narrowest width within the range of the radial basis.
func (p *Pseudopotential) resolvedWidth() float64 {
	return min(max(p.narrowestWidth(), finestWidth), 1)
}

// shortRangeAt returns exp(-t²/2) Σ Cᵢ t^(2i-2) at t = r/r_loc.
func (p *Pseudopotential) shortRangeAt(r float64) float64 {
	t2, sum := r*r/(p.Radius*p.Radius), 0.0
	for _, coefficient := range slices.Backward(p.Local) {
		sum = sum*t2 + coefficient
	}
	return sum * math.Exp(-t2/2)
}
