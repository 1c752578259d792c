package scf

import (
	"cmp"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/vec"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

// channel is one spin at one k-point, with its operator and its projector.
type channel struct {
	hamiltonian.OrbitalChannel
	solver projector.Solver
	// h is the Hamiltonian last solved, and spectrum its states.
	h        *hamiltonian.Operator
	spectrum *projector.Spectrum
	// start holds orbitals for the first solve to begin from. It may have none.
	start hamiltonian.Block
	// kept is the number of states solved for: at a finite temperature, all that the tail needs.
	kept        int
	occupations []float64
	fermiLevel  float64
	// nextLevel bounds the level above the kept ones, where the spectrum is another rank's and lacks it.
	nextLevel *float64
	// shifted is the part of the zero mode's shift that the spectrum has in it: none, but after a descent.
	shifted float64
}

func newChannels(system *hamiltonian.System, settings projector.Settings, options Options) (channels []*channel) {
	for _, described := range system.Channels() {
		c := &channel{OrbitalChannel: described, solver: projector.New(settings), kept: described.States}
		if options.NewProjector != nil {
			c.solver = options.NewProjector()
		}
		if m := system.Model; m.Temperature > 0 {
			step, each := c.Components(), int(expectedStates(m))
			if m.Unrestricted {
				each /= 2
			}
			c.kept = step * min(max(each, c.kept/step+2), system.Grid().Size)
		}
		channels = append(channels, c)
	}
	return channels
}

// mostStates returns the states of a model's fullest channel.
func mostStates(m hamiltonian.Model) (states int) {
	for _, c := range m.Channels() {
		states = max(states, c.States/c.Components())
	}
	return states
}

// occupy fills the channels' levels as the given function has them, which are still to be lowered by
// shift times their occupations. It sets the Fermi levels, and returns the occupations.
func (c *calculation) occupy(levelsOf func(*channel) []float64, shift float64) [][]float64 {
	var levels [][]float64
	for _, own := range c.channels {
		levels = append(levels, levelsOf(own))
	}
	occupations, fermiLevels := c.system.Fill(levels, shift)
	for i, own := range c.channels {
		own.fermiLevel = fermiLevels[i]
	}
	return occupations
}

// judged returns the number of states whose errors count: a window, or a spin that starts empty, sets none.
func (c *channel) judged() int { return cmp.Or(c.States, c.kept) }

// levels returns those of the kept states.
func (c *channel) levels() []float64 { return c.spectrum.Values[:c.kept] }

// above returns an upper bound on the level above the channel's States, which may be infinite.
func (c *channel) above() float64 {
	switch {
	case len(c.spectrum.Values) > c.States:
		return c.spectrum.Values[c.States]
	case c.nextLevel != nil:
		return *c.nextLevel
	}
	return math.Inf(1)
}

// modelLevels returns them with the zero mode's shift of the occupied ones.
func (c *channel) modelLevels(system *hamiltonian.System) []float64 {
	return floats.AddScaledTo(make([]float64, c.kept), c.levels(), c.shifted-system.ZeroModeShift(), c.occupations)
}

// orbitals returns a function that gives the kept states on the grid, and holds on to nothing else.
func (c *channel) orbitals() func() hamiltonian.Block {
	spectrum, kept := c.spectrum, c.kept
	return func() hamiltonian.Block { return spectrum.Orbitals(0, kept) }
}

// denseMatrices returns each channel's matrix of a state that is held as dense orbitals.
func denseMatrices(state *hamiltonian.State) (matrices []hamiltonian.DensityMatrix) {
	for _, c := range state.Channels {
		matrices = append(matrices, c.Matrix.(hamiltonian.DensityMatrix))
	}
	return matrices
}

func orbitalsOf(state *hamiltonian.State) (orbitals []hamiltonian.Block) {
	for _, p := range denseMatrices(state) {
		orbitals = append(orbitals, p.Orbitals)
	}
	return orbitals
}

func matricesOf(state *hamiltonian.State) (matrices []hamiltonian.Matrix) {
	for _, c := range state.Channels {
		matrices = append(matrices, c.Matrix)
	}
	return matrices
}

// The inner loop mixes one vector: the density and, if H depends on it, the spin density after that.

// densityOnly returns the state of which only that vector is known. Its H has no exchange.
func densityOnly(system *hamiltonian.System, mixed []float64) *hamiltonian.State {
	state := &hamiltonian.State{Grid: system.Grid(), Density: mixed}
	if n := state.Grid.Size; len(mixed) > n {
		state.Density, state.SpinDensity = mixed[:n], mixed[n:]
	}
	return state
}

// addDensities adds a multiple of a state's to that vector.
func addDensities(mixed []float64, scale float64, state *hamiltonian.State) {
	n := len(state.Density)
	vec.Axpy(scale, state.Density, mixed[:n])
	if len(mixed) > n {
		vec.Axpy(scale, state.SpinDensity, mixed[n:])
	}
}

// startFrom makes a state's densities the next inner step's input.
func (l *loop) startFrom(state *hamiltonian.State) {
	l.density = make([]float64, len(l.density))
	addDensities(l.density, 1, state)
}

// withSpinDensity returns that vector for a density, which the spins share in proportion to their electrons.
func (c *calculation) withSpinDensity(density []float64) []float64 {
	if !c.Model.Unrestricted || c.Model.Functional == "" {
		return slices.Clone(density)
	}
	excess := 0.0
	for _, own := range c.channels {
		excess += own.Weight * float64(own.Spin*own.States)
	}
	mixed := slices.Repeat(density, 2)
	vec.Scale(excess/float64(c.Model.States), mixed[len(density):])
	return mixed
}

// densitiesOf returns a state's densities without its matrices.
func densitiesOf(state *hamiltonian.State) *hamiltonian.State {
	return &hamiltonian.State{Grid: state.Grid, Density: state.Density, SpinDensity: state.SpinDensity}
}
