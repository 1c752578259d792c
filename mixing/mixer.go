package mixing

// Mixer chooses the next iterate of x ← F(x). [Anderson] is the built-in one.
type Mixer interface {
	// Next replaces x with the next iterate, given its residual F(x) - x, which it may overwrite.
	Next(x, residual []float64)
	// Shift says that F has moved while its slope stayed about the same, as after an outer step.
	Shift()
	// Reset says that the past iterates no longer tell anything about F.
	Reset()
}
