package hamiltonian

import (
	"slices"

	"github.com/gcalb/gcalb/internal/grid"
)

// OrbitalChannel is one spin at one k-point: a set of orbitals with its own operator and projector.
// A spinless or closed-shell model at the Γ point has one.
type OrbitalChannel struct {
	// Weight is g, the electrons that a full orbital of the channel stands for.
	Weight float64
	// States is the trace of its projector at zero temperature.
	States int
	// Spin is 1 for up and -1 for down in an unrestricted model, and otherwise 0.
	Spin int
	// KPoint is in units of the reciprocal vectors. Away from Γ an orbital is complex: it counts as two
	// states, u and iu, whose rows hold the real and then the imaginary part of the periodic factor.
	KPoint [3]float64
	// Pool numbers the sets of channels that share a Fermi level, from 0.
	Pool int
}

// Components returns 1 at Γ, and otherwise 2.
func (c OrbitalChannel) Components() int {
	if c.KPoint == [3]float64{} {
		return 1
	}
	return 2
}

// Channels lists the model's channels, spin by spin. A spin that can hold no electron has none.
func (m Model) Channels() (channels []OrbitalChannel) {
	if !m.Unrestricted {
		return m.overMesh(OrbitalChannel{Weight: float64(m.Occupation), States: m.States})
	}
	excess, free := m.States%2, m.Magnetization == nil && m.Temperature > 0
	if m.Magnetization != nil {
		excess = *m.Magnetization
	}
	for _, spin := range [...]int{1, -1} {
		c := OrbitalChannel{Weight: 1, States: (m.States + spin*excess) / 2, Spin: spin}
		if !free {
			c.Pool = min(len(channels), 1)
		}
		if free || c.States > 0 {
			channels = append(channels, m.overMesh(c)...)
		}
	}
	return channels
}

// Channels lists the system's channels.
func (s *System) Channels() []OrbitalChannel { return slices.Clone(s.channels) }

// mostStates returns the states of the fullest channel.
func (m Model) mostStates() (states int) {
	for _, c := range m.Channels() {
		states = max(states, c.States/c.Components())
	}
	return states
}

// Spin returns N↑ - N↓ and ⟨S²⟩ = S_z² + N/2 - tr(P↑P↓) + ¼ Σ f(1-f), which is exact for
// a determinant and, by Wick's theorem, for the ensemble at a finite temperature.
func (s *State) Spin() (magnetization, squared float64) {
	for i, c := range s.Channels {
		for _, f := range c.Matrix.occupations() {
			magnetization += c.Weight * float64(c.Spin) * f
			squared += c.Weight * (f/2 + f*(1-f)/4)
		}
		if half := len(s.Channels) / 2; c.Spin < 0 && half > 0 && s.Channels[i-half].Spin > 0 {
			squared -= c.Weight * c.Matrix.productTrace(s.Channels[i-half].Matrix)
		}
	}
	return magnetization, squared + magnetization*magnetization/4
}

// addChannel adds a channel's part to the density and the spin density.
func (s *State) addChannel(c ChannelState) {
	s.Channels = append(s.Channels, c)
	density := c.Matrix.Diagonal(c.Weight / s.Grid.Weight)
	grid.AddFolded(s.Density, 1, density)
	if c.Spin != 0 {
		grid.AddFolded(s.SpinDensity, float64(c.Spin), density)
	}
}
