// Package harsh generates seeded decks: small ones of the kinds that trap an SCF, and disordered insulators.
package harsh

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// Deck returns a deck that is symmetric or random, and may be charged or have broad nuclei, a tiny μ
// or a temperature. It leaves every solver setting to the engine.
func Deck(seed uint64) string {
	r := random{rand.New(rand.NewPCG(seed, 0x6861727368))}
	dimensions, symmetric := 1, r.chance(0.5)
	if r.chance(0.3) {
		dimensions = 2
	}
	lengths, positions := r.chain(symmetric)
	if dimensions == 2 {
		lengths, positions = r.plane(symmetric)
	}
	charge, occupation, sigma := 1+r.IntN(3), 1+r.IntN(2), r.between(0.6, 1.2)
	if dimensions == 2 {
		charge = 1 + r.IntN(2)
	}
	if r.chance(0.3) {
		sigma = r.between(1.5, 3) // the electrons slide almost freely past such nuclei
	}
	states := max(charge*len(positions)/occupation, 1)
	if r.chance(0.25) {
		states = max(states+r.IntN(5)-2, 1)
	}
	mu, temperature := r.between(0.05, 1), 0.0
	if r.chance(0.2) {
		mu = [...]float64{0, 1e-2, 1e-4, 1e-6}[r.IntN(4)]
	}
	if r.chance(0.2) {
		temperature = r.between(0.002, 0.05)
	}
	return fmt.Sprintf(`title = "Harsh deck %d"
cell.lengths = %s
model = {kind = "hartree-fock", states = %d, occupation = %d, exchange_fraction = %v, temperature = %.4f}
kernel = {mu = %.3g, epsilon0 = %.2f}
nuclei = [{charge = %d, sigma = %.3f, positions = %s}]
`, seed, list(lengths), states, occupation, [...]float64{0, 0.05, 0.25, 1, 1, 1}[r.IntN(6)], temperature,
		mu, r.between(1, 10), charge, sigma, list(positions))
}

type random struct{ *rand.Rand }

func (r random) chance(p float64) bool { return r.Float64() < p }

// between is uniform in the logarithm.
func (r random) between(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// chain returns a ring of evenly spaced nuclei, the same with a gap, or nuclei at random.
func (r random) chain(symmetric bool) (lengths []float64, positions [][]float64) {
	count, spacing := 2+r.IntN(7), math.Round(10*r.between(2, 7))/10
	length := float64(count) * spacing
	if r.chance(0.4) {
		length += 10
	}
	for i := range count {
		x := float64(i) * spacing
		if !symmetric {
			x = length * r.Float64()
		}
		positions = append(positions, []float64{x})
	}
	return []float64{length}, positions
}

// plane returns a regular polygon, a lattice, or nuclei at random.
func (r random) plane(symmetric bool) (lengths []float64, positions [][]float64) {
	side, count := math.Round(10*r.between(5, 12))/10, 2+r.IntN(3)
	if symmetric && r.chance(0.4) {
		return []float64{side, side}, [][]float64{{0, 0}, {side / 2, 0}, {0, side / 2}, {side / 2, side / 2}}
	}
	lengths = []float64{side, side}
	if !symmetric {
		lengths[1] = math.Round(10*r.between(4, 12)) / 10
	}
	for i := range count {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(count))
		position := []float64{side * (0.5 + cos/5), side * (0.5 + sin/5)}
		if !symmetric {
			position = []float64{lengths[0] * r.Float64(), lengths[1] * r.Float64()}
		}
		positions = append(positions, position)
	}
	return lengths, positions
}

func list(values any) string { return strings.ReplaceAll(fmt.Sprintf("%.6f", values), " ", ", ") }
