package harsh

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Insulator returns a deck of disordered closed-shell sites in one to three dimensions, with no
// periodicity, an odd grid and one of several kernels. It is large enough for orbitals to be cut.
func Insulator(seed uint64, dimensions int) string {
	r := random{rand.New(rand.NewPCG(seed, 0x696e73756c61746f))}
	sites := [...][]int{{30 + r.IntN(20)}, {2 + r.IntN(2), 11 + r.IntN(3)}, {1, 2, 9 + r.IntN(2)}}[dimensions-1]
	spacing := r.between(5.5, 7)
	var lengths []float64
	var grid []string
	positions := [][]float64{nil}
	for _, count := range sites {
		lengths, grid = append(lengths, float64(count)*spacing), append(grid, fmt.Sprint(int(2.2*float64(count)*spacing)|1))
		var next [][]float64
		for _, position := range positions {
			for i := range count {
				next = append(next, append(position[:len(position):len(position)], float64(i)*spacing))
			}
		}
		positions = next
	}
	deck := fmt.Sprintf("title = \"Insulator %d\"\ncell = {lengths = %s, grid = [%s]}\n", seed, list(lengths), strings.Join(grid, ", "))
	linear := r.chance(0.2)
	if linear {
		deck += fmt.Sprintf("model = {kind = \"linear\", states = %d}\n", len(positions))
	} else {
		mu := [...]float64{0, 0.2, 0.5}[r.IntN(3)]
		deck += fmt.Sprintf("model = {kind = \"hartree-fock\", occupation = 2, exchange_fraction = %v}\n", [...]float64{0.5, 1}[r.IntN(2)])
		deck += fmt.Sprintf("kernel = {mu = %v, epsilon0 = %v, zero_mode = \"drop\"}\n", mu, [...]float64{6, 2, 1}[dimensions-1])
	}
	for _, position := range positions {
		for axis := range position {
			position[axis] += 0.16 * spacing * (r.Float64() - 0.5)
		}
		if linear {
			deck += fmt.Sprintf("[[wells]]\ndepth = %.3f\nsigma = 1.0\n", -float64(dimensions)*r.between(0.8, 1))
		} else {
			deck += fmt.Sprintf("[[nuclei]]\ncharge = 2\nsigma = %.3f\n", r.between(0.75, 0.9))
		}
		deck += fmt.Sprintf("positions = [%s]\n", list(position))
	}
	return deck
}
