package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/grid"
	"github.com/gcalb/gcalb/internal/parallel"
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
	operators  perGrid[*LowRank]
}

// newSeparable returns the term for dense matrices or, if the system is local, for local ones.
func newSeparable(s *System) (Term, error) {
	g, local, t := s.grid, s.local, &separable{operators: perGrid[*LowRank]{system: s}}
	for index, ion := range s.Model.Ions {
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
	return t, nil
}

// operator returns the term on a grid. At a k-point each projector p comes with ip.
func (t *separable) operator(g *Grid) *LowRank {
	return t.operators.on(g, func() *LowRank {
		step := g.Components()
		operator := &LowRank{Vectors: dense.New(step*len(t.projectors), g.Size)}
		for i := range operator.Vectors.Rows {
			operator.Weights = append(operator.Weights, t.projectors[i/step].strength)
		}
		parallel.For(len(t.projectors), func(i int) {
			t.projectors[i].addTo(g, operator.Vectors.Row(step*i))
			if step == 2 {
				grid.TimesI(operator.Vectors.Row(2*i+1), operator.Vectors.Row(2*i))
			}
		})
		return operator
	})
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

func (t *separable) Energy(state *State) float64 {
	return state.sum(func(c ChannelState) float64 { return c.Matrix.lowRankTrace(t.operator(c.Grid)) })
}

func (t *separable) AddTo(h *Operator, _ *State) {
	if len(t.projectors) > 0 {
		h.LowRank = append(h.LowRank, t.operator(h.Grid))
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
			g, step := channel.Grid, channel.Components()
			fields, parts := dense.New(step*(to-from), g.Size), dense.New(to-from, len(forces[ion]))
			channel.Matrix.AddTo(fields, t.operator(g).Vectors.Slice(step*from, step*to))
			parallel.For(to-from, func(k int) {
				projector, field := t.projectors[from+k], fields.Row(step*k)
				if step == 2 { // ⟨i∂p|P|ip⟩ = -⟨∂p|iP|ip⟩
					turned := make([]float64, g.Size)
					grid.TimesI(turned, fields.Row(2*k+1))
					vec.Axpy(-1, turned, field)
				}
				projector.addForce(g, parts.Row(k), 2*channel.Weight*projector.strength, field)
			})
			for k := range parts.Rows {
				vec.Axpy(1, parts.Row(k), forces[ion])
			}
		}
	}
}
