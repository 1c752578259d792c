package mixing

// Medium is an electron gas with a gap, whose screening sets a Kerker-type preconditioner.
type Medium struct {
	Dimensions int
	// Kinetic is c in -cΔ.
	Kinetic float64
	// Density is the mean electron density, and FermiWave the radius of its Fermi sphere.
	Density, FermiWave float64
	// Gap is the lowest excitation energy: zero for a metal.
	Gap float64
}

// Damping returns 1/ε = 1/(1 + K̂χ) for the wave of the given |G|², where kernel is K̂(G).
//
// χ = 2ρcG²/ω² puts the whole f-sum into one excitation, ω² = gap² + (2ck_F)²G²/d + (cG²)².
// Without a gap it is the Thomas-Fermi response at long waves, and the result is Kerker's
// (G² + μ²)/(G² + μ² + k²). With one it vanishes as G², so an insulator is not overdamped.
func (m Medium) Damping(g2, kernel float64) float64 {
	if g2 == 0 {
		return 1
	}
	velocity, recoil := 2*m.Kinetic*m.FermiWave, m.Kinetic*g2
	excitation := m.Gap*m.Gap + velocity*velocity*g2/float64(m.Dimensions) + recoil*recoil
	return 1 / (1 + kernel*2*m.Density*recoil/excitation)
}
