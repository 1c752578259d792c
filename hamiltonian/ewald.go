package hamiltonian

import (
	"math"

	"github.com/gcalb/gcalb/internal/grid"
	"gonum.org/v1/gonum/floats"
)

// ewaldWidths is the x beyond which erfc(x) and exp(-x²) are below 1e-16.
const ewaldWidths = 6.1

// ranges is a kernel as the sum of a short range, which falls as exp(-η²r²), and a long one.
type ranges struct {
	// near and far return the value at r², and the slope divided by -r.
	near, far func(r2 float64) (value, push float64)
	// nearIntegral is the short range's zero mode.
	nearIntegral float64
	farTransform func(g2 float64) float64
}

func (k Kernel) ranges(dimensions int, eta float64) ranges {
	near, far := k.split(dimensions, 1/(4*eta*eta))
	r := ranges{near.at, far.at, near.transform(dimensions).value(0), far.transform(dimensions).value}
	if dimensions < 3 || !k.IsCoulomb() {
		return r
	}
	// Crystals have many pairs, and Coulomb's kernel has closed forms.
	scale := k.strength() / (4 * math.Pi)
	near3 := func(r2 float64) (value, push float64) {
		value = scale * math.Erfc(eta*math.Sqrt(r2)) / math.Sqrt(r2)
		return value, (value + scale*2*eta/math.Sqrt(math.Pi)*math.Exp(-eta*eta*r2)) / r2
	}
	far3 := func(r2 float64) (value, push float64) {
		if r2 == 0 {
			return scale * 2 * eta / math.Sqrt(math.Pi), 0
		}
		value, push = near3(r2)
		return scale/math.Sqrt(r2) - value, scale/(r2*math.Sqrt(r2)) - push
	}
	return ranges{near3, far3, scale * math.Pi / (eta * eta), func(g2 float64) float64 { return k.At(g2) * math.Exp(-g2/(4*eta*eta)) }}
}

// mutualEnergy returns the energy of point ions among themselves, and the forces on them. In a
// periodic cell it is Ewald's sum, without the zero mode:
//
//	E = ½ Σ' ZᵢZⱼ near(r) + 1/2|Ω| Σ_{G≠0} |Σ Zᵢ exp(iG·xᵢ)|² fâr(G) - ½ far(0) Σ Zᵢ² - neâr(0) (Σ Zᵢ)²/2|Ω|.
func mutualEnergy(cell Cell, k Kernel, ions []Ion) (energy float64, forces [][]float64) {
	// This η balances the two sums, which then have N^(3/2) terms each.
	d := cell.Dimensions()
	eta := math.Sqrt(math.Pi) * math.Pow(float64(len(ions))/(cell.Volume*cell.Volume), 1/float64(2*d))
	kernel, charge, positions := k.ranges(d, eta), 0.0, make([][]float64, len(ions))
	for i, ion := range ions {
		charge, positions[i], forces = charge+ion.Charge, ion.Position, append(forces, make([]float64, d))
	}
	addPair := func(part func(r2 float64) (value, push float64), i, j int, offset []float64) {
		value, push := part(floats.Dot(offset, offset))
		energy += ions[i].Charge * ions[j].Charge * value / 2
		floats.AddScaled(forces[i], ions[i].Charge*ions[j].Charge*push, offset)
	}
	if cell.Isolated {
		offset := make([]float64, d)
		for i := range ions {
			for j := range ions {
				if floats.SubTo(offset, positions[i], positions[j]); i != j {
					addPair(kernel.near, i, j, offset)
					addPair(kernel.far, i, j, offset)
				}
			}
		}
		return energy, forces
	}

	self, _ := kernel.far(0)
	energy -= kernel.nearIntegral * charge * charge / (2 * cell.Volume)
	eachNeighbour(cell, positions, ewaldWidths/eta, func(i, j int, offset []float64) {
		if i == j {
			energy -= self * ions[i].Charge * ions[i].Charge / 2
		} else if floats.Norm(offset, 1) == 0 && k.FiniteAtZero(d) {
			addPair(kernel.near, i, j, offset)
		}
		cell.EachImage(offset, ewaldWidths/eta, func(image grid.Vector, _ float64) { addPair(kernel.near, i, j, image[:d]) })
	})

	sines, cosines := make([]float64, len(ions)), make([]float64, len(ions))
	cell.Reciprocal().EachImage(nil, 2*eta*ewaldWidths, func(wave grid.Vector, g float64) {
		for i, ion := range ions {
			sin, cos := math.Sincos(floats.Dot(wave[:d], ion.Position))
			sines[i], cosines[i] = ion.Charge*sin, ion.Charge*cos
		}
		sine, cosine := floats.Sum(sines), floats.Sum(cosines)
		weight := kernel.farTransform(g*g) / (2 * cell.Volume)
		energy += weight * (sine*sine + cosine*cosine)
		for i, force := range forces {
			floats.AddScaled(force, 2*weight*(sines[i]*cosine-cosines[i]*sine), wave[:d])
		}
	})
	return energy, forces
}
