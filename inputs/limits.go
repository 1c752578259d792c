package inputs

// MaxDeckBytes is the size of the largest deck. A caller that reads one from a stream needs no more
// than one byte beyond it.
const MaxDeckBytes = 4 << 20

// The other limits, which docs/deck.md states. Counts apply to the repeated cell.
const (
	maxGroups     = 10_000
	maxRepeat     = 10_000
	maxKPoints    = 100_000
	maxGridPoints = 1 << 30
	maxStates     = 1_000_000
	maxElements   = 1_000_000
	maxTableBytes = 300 << 20
	// maxTextBytes bounds XYZ and pseudopotential files.
	maxTextBytes = 16 << 20
	// maxMadelungAspect bounds the cell's longest side over its least height, with which the Ewald sums grow.
	maxMadelungAspect = 1e4
)
