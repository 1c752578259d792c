// Package hamiltonian holds the physical model and the terms of its Hamiltonian
//
//	H[P] = -cΔ + V + K*(ρ + m) - α K(x,y) P(x,y) + Σ |p⟩ h ⟨p|.
//
// A [Model] describes the problem, and a [System] puts it on a grid as a list of [Term] values. A
// [State] holds a density [Matrix] for each [OrbitalChannel]. From a state the terms give the
// energy, the forces and each channel's [Operator].
//
// Orbitals in a [Block] have unit Euclidean norm. Densities and potentials are point values.
package hamiltonian
