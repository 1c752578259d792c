package hamiltonian

import (
	"context"
)

// State is what the terms depend on. They must not change it.
type State struct {
	Grid *Grid
	// Density is ρ = Σ g P(x,x) over the channels.
	Density []float64
	// SpinDensity is ρ↑ - ρ↓. It is nil in a restricted model, and within an inner loop that it does not enter.
	SpinDensity []float64
	// Channels holds each channel's part. It is empty where only the density is known.
	Channels []ChannelState

	// known, if set, holds what the terms have derived from the densities, by name.
	known map[string][]float64
}

// once returns what derive makes of the densities, which the caller must not change.
func (s *State) once(name string, derive func() []float64) []float64 {
	if s.known == nil {
		return derive()
	}
	if s.known[name] == nil {
		s.known[name] = derive()
	}
	return s.known[name]
}

// ChannelState is one channel's part of a state.
type ChannelState struct {
	OrbitalChannel
	// Grid is that of the channel's orbitals.
	Grid   *Grid
	Matrix Matrix
	// Exchange is the matrix's own exchange operator on its orbitals. It is nil without exchange.
	Exchange ExchangeImage
}

// NewState returns the state of one density matrix for each channel. Its cost is that of exchange.
func (s *System) NewState(ctx context.Context, matrices ...Matrix) (*State, error) {
	state := s.StateWithoutExchange(matrices...)
	if !s.Model.hasExchange() {
		return state, nil
	}
	if s.Model.KPoints != nil {
		return state, s.blochImages(ctx, state.Channels)
	}
	for i, channel := range state.Channels {
		var err error
		if state.Channels[i].Exchange, err = channel.Matrix.exchangeImage(ctx, s); err != nil {
			return nil, err
		}
	}
	return state, nil
}

// StateWithoutExchange is NewState without the costly exchange images, and so without their energy.
func (s *System) StateWithoutExchange(matrices ...Matrix) *State {
	state := &State{Grid: s.grid, Density: make([]float64, s.grid.Size)}
	if s.Model.Unrestricted {
		state.SpinDensity = make([]float64, s.grid.Size)
	}
	for i, channel := range s.Channels() {
		matrix := matrices[i]
		if p, isDense := matrix.(DensityMatrix); isDense {
			matrix = p.onGrid(s.grid)
		}
		state.addChannel(ChannelState{OrbitalChannel: channel, Grid: s.gridAt(channel.KPoint), Matrix: matrix})
	}
	return state
}

// sum returns Σ g·quantity over the channels.
func (s *State) sum(quantity func(ChannelState) float64) float64 {
	total := 0.0
	for _, channel := range s.Channels {
		total += channel.Weight * quantity(channel)
	}
	return total
}

// Expectation returns Σ g tr(P·operator) over the channels: the energy of a fixed low-rank
// operator, for a caller's term that adds one to H.
func (s *State) Expectation(operator *LowRank) float64 {
	return s.sum(func(c ChannelState) float64 { return c.Matrix.lowRankTrace(operator) })
}
