package hamiltonian

import (
	"context"

	"github.com/gcalb/gcalb/internal/vec"
)

// OrbitalChannel is one spin at one k-point: a set of orbitals with its own operator and projector.
// A spinless or closed-shell model at the Γ point has one.
type OrbitalChannel struct {
	// Weight is g, the electrons that a full orbital of the channel stands for.
	Weight float64
	// States is the trace of its projector.
	States int
}

// State is what the terms depend on. They must not change it.
type State struct {
	Grid *Grid
	// Density is ρ = Σ g P(x,x) over the channels.
	Density []float64
	// Channels holds each channel's part. It is empty where only the density is known.
	Channels []ChannelState
}

// ChannelState is one channel's part of a state.
type ChannelState struct {
	OrbitalChannel
	Matrix Matrix
	// Exchange is the matrix's own exchange operator on its orbitals. It is nil without exchange.
	Exchange ExchangeImage
}

// NewState returns the state of one density matrix for each channel. Its cost is that of exchange.
func (s *System) NewState(ctx context.Context, matrices ...Matrix) (*State, error) {
	state := s.stateWithoutExchange(matrices...)
	if !s.Model.hasExchange() {
		return state, nil
	}
	for i, channel := range state.Channels {
		var err error
		if state.Channels[i].Exchange, err = channel.Matrix.exchangeImage(ctx, s); err != nil {
			return nil, err
		}
	}
	return state, nil
}

func (s *System) stateWithoutExchange(matrices ...Matrix) *State {
	state := &State{Grid: s.grid, Density: make([]float64, s.grid.Size)}
	for i, channel := range s.Channels() {
		matrix := matrices[i]
		if p, isDense := matrix.(DensityMatrix); isDense {
			matrix = p.onGrid(s.grid)
		}
		state.Channels = append(state.Channels, ChannelState{OrbitalChannel: channel, Matrix: matrix})
		vec.Axpy(1, matrix.Diagonal(channel.Weight/s.grid.Weight), state.Density)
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

// Expectation returns Σ g tr(P·operator) over the channels: the energy of a fixed low-rank operator.
func (s *State) Expectation(operator *LowRank) float64 {
	return s.sum(func(c ChannelState) float64 { return c.Matrix.lowRankTrace(operator) })
}
