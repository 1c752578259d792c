package scf

import (
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
)

// Problem is a model and the way to solve it. [NewProblem] gives one the defaults of a deck.
type Problem struct {
	Model     hamiltonian.Model
	Projector projector.Settings
	SCF       Settings
	Mixing    mixing.Settings
}

// Exchange names a form of the exchange operator.
type Exchange string

// The forms of the exchange operator.
const (
	// ACE is the adaptively compressed operator, of low rank and exact on the occupied states.
	ACE  Exchange = "ace"
	Full Exchange = "full"
)

// Outer names a way to update the exchange operator.
type Outer string

// The outer iterations.
const (
	DIIS Outer = "diis"
	// FixedPoint is the paper's plain iteration.
	FixedPoint Outer = "fixed-point"
)

// StabilityMode says what becomes of a converged state.
type StabilityMode string

// The modes of stability analysis.
const (
	// FollowInstability tests the state, and descends and converges again if it is a saddle.
	FollowInstability StabilityMode = "follow"
	// CheckStability tests the state and leaves it as it is.
	CheckStability StabilityMode = "check"
	SkipStability  StabilityMode = "off"
)

// Settings tune the two-level loop. A zero value is the default, or leaves the choice to the engine.
type Settings struct {
	// Exchange defaults to ACE.
	Exchange Exchange
	// Outer defaults to DIIS.
	Outer Outer
	// Tolerance bounds the relative change of the exchange energy. The default is 1e-8.
	Tolerance float64
	// InnerTolerance bounds the relative density residual. Without it the bound follows the outer error.
	InnerTolerance     float64
	MaxOuter, MaxInner int
	// Stability defaults to FollowInstability, or CheckStability for the paper's iteration. The default
	// gives up, with the state unchecked, rather than take both many seconds and longer than the run.
	Stability StabilityMode
	// Starts is the number of independent starts, of which the lowest is kept. The default is 1.
	Starts int
}

// Options connect a calculation to its caller. All may be nil. The callbacks are never called
// from two goroutines at once.
type Options struct {
	// OnStep is called as each outer step ends, the start (step 0) included.
	OnStep func(Step)
	// OnProgress reports the present stage and the fraction of it that is done.
	OnProgress func(stage string, fraction float64)
	// OnCheckpoint receives the state after each outer step, and once more when the context is
	// cancelled. The state is valid during the call only. An error ends the calculation.
	// A linear model has no outer steps and no checkpoints.
	OnCheckpoint func(*Checkpoint) error
	// OnNotice is told when the calculation changes course, as from local orbitals to dense ones.
	// The steps then count from 0 again.
	OnNotice func(string)
	// CheckMemory may refuse a need that shows only as the calculation goes, given as by Memory.
	CheckMemory func(bytes float64, keys []string) error
	// AllLevels asks the local solver for every level, even beyond 4,096 states.
	AllLevels bool
	// Resume continues from a checkpoint of the same model.
	Resume *Checkpoint
	// WarmStart, if set, begins the SCF where the last one that was given it ended. A checkpoint comes first.
	WarmStart *WarmStart
	// NewProjector returns a solver of the caller's own, in place of the problem's method. It is
	// called once for each channel.
	NewProjector func() projector.Solver
	// NewMixer returns a mixer of the caller's own for the density, in place of the problem's.
	NewMixer func() mixing.Mixer
}

// Checkpoint is the state from which the outer loop can go on.
type Checkpoint struct {
	// Model identifies the resolved model: see Fingerprint.
	Model []Trait
	// History holds the finished steps, from step 0. It is empty if the start was interrupted.
	History []Step
	// Density is on the grid, in C order.
	Density []float64
	// Orbitals holds one row on the grid for each of Occupations. It has none if History is empty,
	// or if the orbitals are local or of several channels.
	Orbitals    hamiltonian.Block
	Occupations []float64

	// channels holds what those two cannot: local orbitals, on the given tiles per axis.
	channels []savedChannel
	tiles    []int
}
