package hamiltonian

// Term is one part of the energy. Its part of H must be the derivative of its energy: a change δP of
// a channel of weight g changes the energy by g tr(H δP). Its response to δP, which stability
// analysis needs, is taken from differences of that part.
//
// The built-in terms have a file each. A caller's own go into [Model.Terms].
type Term interface {
	// Name identifies the term and its parameters, so that a checkpoint of another model is refused.
	Name() string
	// Energy returns the term's energy in hartree.
	Energy(state *State) float64
	// AddTo adds the term's part of one channel's H, to h.Local or to h.LowRank. Within the inner
	// loop the state has a density and no matrices.
	AddTo(h *Operator, state *State)
	// AddForces adds -∂E/∂R at a fixed state to the force on each ion.
	AddForces(forces [][]float64, state *State)
}

// entry is a term of a system, with the field of the result that it counts in.
type entry struct {
	Term
	field func(*Energy) *float64
}

// forceless completes a term that does not depend on where the ions are.
type forceless struct{}

func (forceless) AddForces([][]float64, *State) {}

// Energy holds the terms of the total energy, in hartree.
type Energy struct {
	Total   float64 `json:"total"`
	Kinetic float64 `json:"kinetic"`
	// External includes the short-range local and the separable parts of pseudopotentials.
	External float64 `json:"external"`
	// Electrostatic counts the ions as points when the model has atoms.
	Electrostatic float64 `json:"electrostatic"`
	Exchange      float64 `json:"exchange"`
	// XC is the semilocal part of a functional. Exchange is its exact part.
	XC      float64 `json:"xc,omitempty"`
	Entropy float64 `json:"entropy"`
	// Custom is the energy of Model.Terms.
	Custom float64 `json:"custom,omitempty"`
	// ZeroMode is the constant that the kernel's zero mode adds to Electrostatic and Exchange.
	// WithoutZeroMode is the rest of the total, with all its digits however large that constant is.
	ZeroMode        float64 `json:"zero_mode"`
	WithoutZeroMode float64 `json:"without_zero_mode"`
}
