package hamiltonian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Occupy returns the occupations of ascending levels, and the Fermi level. Level i is still to be
// lowered by s·fᵢ, with s the given shift: that of the kernel's zero mode. At zero temperature the
// lowest states are full.
//
// Otherwise fᵢ = 1/(1 + exp((εᵢ - s fᵢ - μ)/T)). For s > 0, iterating that equation lowers the free
// energy at each step. For s > 4T it has several solutions: the iteration runs from a sharp and from
// a smooth filling, and the lower free energy wins.
func (s *System) Occupy(levels []float64, shift float64) (occupations []float64, fermiLevel float64) {
	states, temperature := s.Model.States, s.Model.Temperature
	sharp := make([]float64, len(levels))
	floats.AddConst(1, sharp[:states])
	if temperature == 0 || len(levels) == states {
		return sharp, levels[states-1] - shift
	}
	if shift <= 0 {
		return fermiDirac(levels, states, temperature, -shift)
	}
	least, shifted := math.Inf(1), make([]float64, len(levels))
	for _, f := range [][]float64{sharp, make([]float64, len(levels))} {
		var level float64
		for range 10000 {
			var next []float64
			next, level = fermiDirac(floats.AddScaledTo(shifted, levels, -shift, f), states, temperature, 0)
			change := floats.Distance(next, f, math.Inf(1))
			if f = next; change < 1e-14 {
				break
			}
		}
		if free := s.BandEnergy(levels, f, shift); free < least {
			least, occupations, fermiLevel = free, f, level
		}
	}
	return occupations, fermiLevel
}

// BandEnergy returns the free energy that Occupy makes least: g Σ (fε - s f²/2), with the entropy term.
func (s *System) BandEnergy(levels, occupations []float64, shift float64) float64 {
	sum := floats.Dot(occupations, levels) - shift/2*floats.Dot(occupations, occupations)
	return float64(s.Model.Occupation) * (sum + entropyTerm(occupations, s.Model.Temperature))
}

// fermiDirac finds the Fermi level by bisection. It balances holes against excited electrons,
// which keeps their digits inside a gap. Each level rises by lift ≥ 0 times its occupation.
func fermiDirac(levels []float64, states int, temperature, lift float64) (occupations []float64, fermiLevel float64) {
	exponent := func(level float64) float64 { return liftedExponent((level-fermiLevel)/temperature, lift/temperature) }
	low, high := slices.Min(levels)-40*temperature, slices.Max(levels)+lift+40*temperature
	for range 64 {
		fermiLevel = (low + high) / 2
		excess := 0.0
		for i, level := range levels {
			if x := exponent(level); i < states {
				excess -= 1 / (1 + math.Exp(-x))
			} else {
				excess += 1 / (1 + math.Exp(x))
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
