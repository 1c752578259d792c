package hamiltonian

import (
	"cmp"
	"math"
)

// strength is 4π/ε0.
func (k Kernel) strength() float64 { return 4 * math.Pi / cmp.Or(k.Epsilon0, 1) }

// ExactZeroMode returns 4π/(ε0 μ²), the zero mode of the periodic Yukawa kernel. It needs μ > 0.
func (k Kernel) ExactZeroMode() float64 { return k.strength() / (k.Mu * k.Mu) }

// MadelungZeroMode returns the zero mode with which a point charge in a 3D cell feels no Coulomb
// potential from its own images: |Ω| times the Madelung potential, 2.837297/(ε0 L) in a cube.
func (k Kernel) MadelungZeroMode(lengths []float64) float64 {
	volume := lengths[0] * lengths[1] * lengths[2]
	// Ewald's split at the width that balances the two sums; both are cut where terms reach 1e-17.
	eta := math.Sqrt(math.Pi) / math.Cbrt(volume)
	potential := -2*eta/math.Sqrt(math.Pi) - math.Pi/(eta*eta*volume)
	origin := make([]float64, 3)
	eachImage(origin, lengths, 6.2/eta, func(_ [3]float64, r float64) {
		potential += math.Erfc(eta*r) / r
	})
	reciprocal := []float64{2 * math.Pi / lengths[0], 2 * math.Pi / lengths[1], 2 * math.Pi / lengths[2]}
	eachImage(origin, reciprocal, 12.6*eta, func(_ [3]float64, g float64) {
		potential += 4 * math.Pi / volume * math.Exp(-g*g/(4*eta*eta)) / (g * g)
	})
	return -potential * volume / cmp.Or(k.Epsilon0, 1)
}

// eachImage visits the periodic images of a 3D offset whose length is in (0, reach].
func eachImage(offset, periods []float64, reach float64, visit func(image [3]float64, length float64)) {
	var first [3]float64
	for a := range first {
		first[a] = math.Ceil((-reach - offset[a]) / periods[a])
	}
	for i := first[0]; offset[0]+i*periods[0] <= reach; i++ {
		for j := first[1]; offset[1]+j*periods[1] <= reach; j++ {
			for k := first[2]; offset[2]+k*periods[2] <= reach; k++ {
				x, y, z := offset[0]+i*periods[0], offset[1]+j*periods[1], offset[2]+k*periods[2]
				if r := math.Sqrt(x*x + y*y + z*z); r > 0 && r <= reach {
					visit([3]float64{x, y, z}, r)
				}
			}
		}
	}
}

// At returns K̂ at the given |G|², and 0 for the zero mode, which every term adds analytically.
func (k Kernel) At(g2 float64) float64 {
	if g2 == 0 {
		return 0
	}
	return k.strength() / (g2 + k.Mu*k.Mu)
}
