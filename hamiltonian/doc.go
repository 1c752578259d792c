// Package hamiltonian holds the physical model and the terms of its Hamiltonian
//
//	H[P] = -cΔ + V + K*(ρ + m) - α K(x,y) P(x,y) + Σ |p⟩ h ⟨p|,
//
// each with its operator, its energy and its forces. A [Model] describes the problem, a [System]
// puts it on a grid, and an [Operator] is H at one SCF step.
//
// Orbitals in a [Block] have unit Euclidean norm. Densities and potentials are point values.
package hamiltonian
