package mixing

// Preconditioner names the filter that a mixer applies to residuals.
type Preconditioner string

// The preconditioners.
const (
	None   Preconditioner = "none"
	Kerker Preconditioner = "kerker"
)

// Settings tune density mixing. A zero value leaves the choice to the engine.
type Settings struct {
	// Beta is the step along the residual, in (0, 1].
	Beta float64
	// History is the Anderson depth, the number of iterates combined: 1 is simple mixing.
	History        int
	Preconditioner Preconditioner
}
