package inputs

// MaxDeckBytes is the size of the largest deck. A caller that reads one from a stream needs no more
// than one byte beyond it.
const MaxDeckBytes = 4 << 20

// The other limits, which docs/deck.md states. Counts apply to the repeated cell.
const (
	maxNesting    = 8
	maxGroups     = 10_000
	maxRepeat     = 10_000
	maxGridPoints = 1 << 30
	maxStates     = 1_000_000
	maxElements   = 1_000_000
	// maxCentres bounds the wells, nuclei and atoms together.
	maxCentres = 1_000_000
	// maxTablePoints is lower than maxGridPoints since a table is tiled before the memory estimate exists.
	maxTablePoints = 1 << 25
	maxTableBytes  = 300 << 20
	// maxTextBytes bounds XYZ and pseudopotential files.
	maxTextBytes = 16 << 20
	// maxLength bounds lengths and coordinates, so that wrapping one into the cell keeps ten decimals.
	maxLength = 1e6
	minLength = 1e-3
	// maxMagnitude bounds energies and strengths, far from where their squares overflow.
	maxMagnitude = 1e12
	// maxMadelungAspect bounds the ratio of the cell's sides, with which the Ewald sums grow.
	maxMadelungAspect = 1e4
)

// product multiplies in floating point, so that a size can meet its limit without overflowing first.
func product(factors []int) float64 {
	total := 1.0
	for _, factor := range factors {
		total *= float64(factor)
	}
	return total
}
