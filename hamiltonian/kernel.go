package hamiltonian

import (
	"cmp"
	"math"

	"github.com/gcalb/gcalb/internal/grid"
)

// strength is 4π/ε0.
func (k Kernel) strength() float64 { return 4 * math.Pi / cmp.Or(k.Epsilon0, 1) }

// IsCoulomb reports whether K̂ is 4π/(ε0 |G|²).
func (k Kernel) IsCoulomb() bool { return k.Mu == 0 && k.Form == nil }

// ExactZeroMode returns 4π/(ε0 μ²), the zero mode of the periodic Yukawa kernel. It needs μ > 0.
func (k Kernel) ExactZeroMode() float64 { return k.strength() / (k.Mu * k.Mu) }

// MadelungZeroMode returns the zero mode with which a point charge in a 3D cell feels no Coulomb
// potential from its own images: |Ω| times the Madelung potential, 2.837297/(ε0 L) in a cube.
func (k Kernel) MadelungZeroMode(lengths []float64) float64 { return k.madelung(grid.Box(lengths)) }

// MadelungZeroMode is the kernel's for the model's own lattice, repeated as its k-points stand for.
func (m Model) MadelungZeroMode() float64 { return m.Kernel.madelung(m.supercell()) }

func (k Kernel) madelung(cell Cell) float64 {
	volume := cell.Volume
	// Ewald's split at the width that balances the two sums; both are cut where terms reach 1e-17.
	eta := math.Sqrt(math.Pi) / math.Cbrt(volume)
	potential := -2*eta/math.Sqrt(math.Pi) - math.Pi/(eta*eta*volume)
	cell.EachImage(nil, 6.2/eta, func(_ [3]float64, r float64) {
		potential += math.Erfc(eta*r) / r
	})
	cell.Reciprocal().EachImage(nil, 12.6*eta, func(_ [3]float64, g float64) {
		potential += 4 * math.Pi / volume * math.Exp(-g*g/(4*eta*eta)) / (g * g)
	})
	return -potential * volume / cmp.Or(k.Epsilon0, 1)
}

// At returns K̂ at the given |G|², and 0 for the zero mode, which every term adds analytically.
func (k Kernel) At(g2 float64) float64 {
	switch {
	case g2 == 0:
		return 0
	case k.Form != nil:
		return k.Form.At(g2)
	}
	return k.strength() / (g2 + k.Mu*k.Mu)
}
