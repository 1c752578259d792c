package hamiltonian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Fill returns the occupations of each channel's ascending levels, and its Fermi level. Level i is
// still to be lowered by s·fᵢ, with s the given shift: that of the kernel's zero mode. At zero
// temperature each channel's lowest states are full.
//
// Otherwise fᵢ = 1/(1 + exp((εᵢ - s fᵢ - μ)/T)), with one μ for the channels of a pool.
func (s *System) Fill(levels [][]float64, shift float64) (occupations [][]float64, fermiLevels []float64) {
	channels := s.Channels()
	pools := make([]pool, channels[len(channels)-1].Pool+1)
	for i, c := range channels {
		p := &pools[c.Pool]
		for k, level := range levels[i] {
			p.levels, p.weights, p.sharp = append(p.levels, level), append(p.weights, c.Weight), append(p.sharp, 0)
			p.sharp[len(p.sharp)-1] = s.Model.SharpOccupation(c, k)
		}
	}
	filled, levelOf := make([][]float64, len(pools)), make([]float64, len(pools))
	for i, p := range pools {
		p.temperature = s.Model.Temperature
		filled[i], levelOf[i] = p.fill(shift)
	}
	for i, c := range channels {
		n := len(levels[i])
		occupations, fermiLevels = append(occupations, filled[c.Pool][:n:n]), append(fermiLevels, levelOf[c.Pool])
		filled[c.Pool] = filled[c.Pool][n:]
	}
	return occupations, fermiLevels
}

// SharpOccupation returns that of a channel's level at zero temperature: 1, 0, or ½ for an odd electron.
func (m Model) SharpOccupation(c OrbitalChannel, level int) float64 {
	switch {
	case level >= c.States:
		return 0
	case m.OddElectrons && level >= c.States-c.Components():
		return 0.5
	}
	return 1
}

// Occupy is Fill for a system of one channel.
func (s *System) Occupy(levels []float64, shift float64) (occupations []float64, fermiLevel float64) {
	filled, fermiLevels := s.Fill([][]float64{levels}, shift)
	return filled[0], fermiLevels[0]
}

// BandEnergy returns the free energy that Occupy makes least: g Σ (fε - s f²/2), with the entropy term.
func (s *System) BandEnergy(levels, occupations []float64, shift float64) float64 {
	weights := slices.Repeat([]float64{float64(s.Model.Occupation)}, len(levels))
	return pool{levels: levels, weights: weights, temperature: s.Model.Temperature}.freeEnergy(occupations, shift)
}

// pool holds the levels that share a Fermi level, with their occupations at zero temperature.
type pool struct {
	levels, weights, sharp []float64
	temperature            float64
}

// fill solves for the occupations. For s > 0, iterating their equation lowers the free energy at each
// step. For s > 4T it has several solutions: the iteration runs from a sharp and from a smooth filling,
// and the lower free energy wins.
func (p pool) fill(shift float64) (occupations []float64, fermiLevel float64) {
	if p.temperature == 0 || !slices.ContainsFunc(p.sharp, func(f float64) bool { return f < 1 }) {
		highest := math.Inf(-1)
		for i, level := range p.levels {
			if p.sharp[i] == 1 {
				highest = max(highest, level)
			}
		}
		return p.sharp, highest - shift
	}
	if shift <= 0 {
		return p.fermiDirac(p.levels, -shift)
	}
	least, shifted := math.Inf(1), make([]float64, len(p.levels))
	for _, f := range [][]float64{p.sharp, make([]float64, len(p.levels))} {
		var level float64
		for range 10000 {
			var next []float64
			next, level = p.fermiDirac(floats.AddScaledTo(shifted, p.levels, -shift, f), 0)
			change := floats.Distance(next, f, math.Inf(1))
			if f = next; change < 1e-14 {
				break
			}
		}
		if free := p.freeEnergy(f, shift); free < least {
			least, occupations, fermiLevel = free, f, level
		}
	}
	return occupations, fermiLevel
}

func (p pool) freeEnergy(occupations []float64, shift float64) (sum float64) {
	for i, f := range occupations {
		sum += p.weights[i] * (f*p.levels[i] - shift/2*f*f + entropyTerm(occupations[i:i+1], p.temperature))
	}
	return sum
}

// fermiDirac finds the Fermi level by bisection. It balances holes against excited electrons,
// which keeps their digits inside a gap. Each level rises by lift ≥ 0 times its occupation.
func (p pool) fermiDirac(levels []float64, lift float64) (occupations []float64, fermiLevel float64) {
	exponent := func(level float64) float64 {
		return liftedExponent((level-fermiLevel)/p.temperature, lift/p.temperature)
	}
	low, high := slices.Min(levels)-40*p.temperature, slices.Max(levels)+lift+40*p.temperature
	for range 64 {
		fermiLevel = (low + high) / 2
		excess := 0.0
		for i, level := range levels {
			if x := exponent(level); p.sharp[i] == 1 {
				excess -= p.weights[i] / (1 + math.Exp(-x))
			} else {
				excess += p.weights[i] * (1/(1+math.Exp(x)) - p.sharp[i])
			}
		}
		if excess == 0 {
			break
		} else if excess > 0 {
			high = fermiLevel
		} else {
			low = fermiLevel
		}
	}
	for _, level := range levels {
		occupations = append(occupations, 1/(1+math.Exp(exponent(level))))
	}
	return occupations, fermiLevel
}

// liftedExponent solves x = bare + lift/(1 + eˣ) by bisection.
func liftedExponent(bare, lift float64) float64 {
	x := bare
	for step := lift / 2; step > 1e-15; step /= 2 {
		if next := x + step; next < bare+lift/(1+math.Exp(next)) {
			x = next
		}
	}
	return x
}
