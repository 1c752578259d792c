package scf

import (
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/scf/internal/diis"
)

// extrapolation is DIIS on the outer loop. The residual is that of the orbitals. Their exchange images
// and the density are combined along with them, which is right to first order, as DIIS itself is, and
// spares each outer step a second evaluation of exchange.
type extrapolation struct {
	diis.History
	// density is the combined one.
	density []float64
}

// next overwrites the inputs of the parts, and moves the inner loop's density as far as they move from the output.
func (e *extrapolation) next(parts []diis.Part, output *hamiltonian.State, density []float64) {
	own := make([]float64, len(density))
	addDensities(own, 1, output)
	if e.density == nil {
		e.density = make([]float64, len(density))
	}
	e.Next(append(parts, diis.Part{Input: e.density, Output: own, Carried: true}))
	vec.Axpy(1, e.density, density)
	vec.Axpy(-1, own, density)
}
