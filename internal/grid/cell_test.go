package grid

import (
	"math"
	"testing"
)

// Poisson's formula ties the lattice to its reciprocal: Σ_R exp(-|R|²/2) = (2π)^(d/2)/|Ω| Σ_G exp(-|G|²/2).
func TestLatticeSumsObeyPoissonsFormula(t *testing.T) {
	for d := 1; d <= 3; d++ {
		cell := Box([]float64{1, 1, 1}[:d]).Stretched([]float64{1.7, 2.9, 2.2}[:d])
		sum := func(c Cell) float64 {
			total := 1.0
			c.EachImage(nil, 10, func(_ Vector, length float64) { total += math.Exp(-length * length / 2) })
			return total
		}
		want := math.Pow(2*math.Pi, float64(d)/2) / cell.Volume * sum(cell.Reciprocal())
		if got := sum(cell); math.Abs(got/want-1) > 1e-13 {
			t.Errorf("%dD: %.15f, want %.15f", d, got, want)
		}
	}
}

func TestPositionFollowsCOrder(t *testing.T) {
	if got := New(Box([]float64{6, 10}), []int{3, 5}).Position(2*5 + 1); math.Hypot(got[0]-4, got[1]-2) > 1e-14 {
		t.Errorf("%v, want [4 2]", got)
	}
}
