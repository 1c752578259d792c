package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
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
	return gaussian{center: ion.Position, sigma: ion.Sigma, terms: polynomial{{coefficient: 1}}.radial(ion.Pseudopotential.Local), bandLimited: true}
}

// atomicProjector is one term strength·|p⟩⟨p| of the separable part, with h diagonalised.
type atomicProjector struct {
	gaussian
	ion      int
	strength float64
}

// separable is the term E = g tr(P Σ |p⟩ h ⟨p|) of the atoms' projectors.
type separable struct {
	projectors []atomicProjector
	operator   *LowRank
}

// newSeparable returns the term for dense matrices or, if the system is local, for local ones.
func newSeparable(g *Grid, ions []Ion, local *locality) (Term, error) {
	t := &separable{}
	for index, ion := range ions {
		if ion.Pseudopotential == nil {
			continue
		}
		for l, channel := range ion.Pseudopotential.Channels {
			if err := t.addChannel(g, index, ion.Position, l, channel); err != nil {
				return nil, err
			}
		}
	}
	if local != nil {
		return newLocalSeparable(g, t.projectors, local.tiles), nil
	}
	t.operator = &LowRank{Vectors: dense.New(len(t.projectors), g.Size)}
	for _, p := range t.projectors {
		t.operator.Weights = append(t.operator.Weights, p.strength)
	}
	t.operator.Vectors.EachRow(func(i int) { t.projectors[i].addTo(g, t.operator.Vectors.Row(i)) })
	return t, nil
}

func (t *separable) addChannel(g *Grid, ion int, position []float64, l int, channel Channel) error {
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
			radial[i] *= math.Sqrt(2 * g.Weight / (channel.Radius * channel.Radius * channel.Radius * math.Gamma(float64(l+2*i)+1.5)))
		}
		for _, harmonic := range solidHarmonics[l] {
			shape := gaussian{center: position, sigma: channel.Radius, terms: harmonic.radial(radial), bandLimited: true}
			t.projectors = append(t.projectors, atomicProjector{shape, ion, strength})
		}
	}
	return err
}

func (*separable) Name() string { return "separable" }

func (t *separable) Energy(state *State) float64 { return state.Expectation(t.operator) }

func (t *separable) AddTo(h *Operator, _ *State) {
	if len(t.projectors) > 0 {
		h.LowRank = append(h.LowRank, t.operator)
	}
}

// AddForces adds -2g Σ h ⟨∂p|P|p⟩, atom by atom.
func (t *separable) AddForces(forces [][]float64, state *State) {
	for from, to := 0, 0; from < len(t.projectors); from = to {
		ion := t.projectors[from].ion
		for to < len(t.projectors) && t.projectors[to].ion == ion {
			to++
		}
		for _, channel := range state.Channels {
			fields := dense.New(to-from, state.Grid.Size)
			channel.Matrix.AddTo(fields, t.operator.Vectors.Slice(from, to))
			for k, projector := range t.projectors[from:to] {
				projector.addForce(state.Grid, forces[ion], 2*channel.Weight*projector.strength, fields.Row(k))
			}
		}
	}
}
