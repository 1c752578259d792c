package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/grid"
	"gonum.org/v1/gonum/floats"
)

// ewaldWidths is the x beyond which erfc(x) and exp(-x²) are below 1e-16.
const ewaldWidths = 6.1

// ewald returns the Coulomb energy of point ions in a 3D cell with a neutralising background, and
// the forces on them:
//
//	E = ½ Σ' ZᵢZⱼ erfc(ηr)/r + 2π/|Ω| Σ_{G≠0} |Σ Zᵢ exp(iG·xᵢ)|² exp(-G²/4η²)/G² - η/√π Σ Zᵢ² - π (Σ Zᵢ)²/(2η²|Ω|).
func ewald(cell Cell, ions []Ion) (energy float64, forces [][]float64) {
	// This η balances the two sums, which then have N^(3/2) terms each.
	eta := math.Sqrt(math.Pi) * math.Pow(float64(len(ions))/(cell.Volume*cell.Volume), 1.0/6)
	charge, positions := 0.0, make([][]float64, len(ions))
	for i, ion := range ions {
		charge += ion.Charge
		positions[i] = ion.Position
		energy -= eta / math.Sqrt(math.Pi) * ion.Charge * ion.Charge
		forces = append(forces, make([]float64, 3))
	}
	energy -= math.Pi * charge * charge / (2 * eta * eta * cell.Volume)

	eachNeighbour(cell, positions, ewaldWidths/eta, func(i, j int, offset []float64) {
		charges := ions[i].Charge * ions[j].Charge
		cell.EachImage(offset, ewaldWidths/eta, func(image grid.Vector, r float64) {
			pair := charges * math.Erfc(eta*r) / r
			energy += pair / 2
			push := pair + charges*2*eta/math.Sqrt(math.Pi)*math.Exp(-eta*eta*r*r)
			floats.AddScaled(forces[i], push/(r*r), image[:])
		})
	})

	sines, cosines := make([]float64, len(ions)), make([]float64, len(ions))
	cell.Reciprocal().EachImage(nil, 2*eta*ewaldWidths, func(wave grid.Vector, g float64) {
		for i, ion := range ions {
			sin, cos := math.Sincos(floats.Dot(wave[:], ion.Position))
			sines[i], cosines[i] = ion.Charge*sin, ion.Charge*cos
		}
		sine, cosine := floats.Sum(sines), floats.Sum(cosines)
		weight := 2 * math.Pi / cell.Volume * math.Exp(-g*g/(4*eta*eta)) / (g * g)
		energy += weight * (sine*sine + cosine*cosine)
		for i, force := range forces {
			floats.AddScaled(force, 2*weight*(sines[i]*cosine-cosines[i]*sine), wave[:])
		}
	})
	return energy, forces
}
