package hamiltonian

import (
	"slices"

	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/internal/grid"
	"gonum.org/v1/gonum/floats"
)

// System is a model on its grid.
type System struct {
	Model Model

	grid     *Grid
	channels []OrbitalChannel
	grids    memo[grid.Vector, *Grid]
	// kernel is the interaction, and exchangeKernel that of exchange, which a functional may screen.
	kernel, exchangeKernel *interaction
	meshKernel             *meshKernel
	terms                  []entry
	// local is nil unless the system serves local matrices.
	local *locality
}

// NewSystem puts a model on its grid. The model's defaults must be filled in, as scf.Resolve does.
func NewSystem(m Model) (*System, error) { return newSystem(m, nil) }

func newSystem(m Model, local *locality) (*System, error) {
	g := grid.New(m.Cell(), m.Grid)
	s := &System{Model: m, grid: g, channels: m.Channels(), local: local}
	s.add(&kinetic{coefficient: m.Kinetic, symbols: perGrid[*fft.Symbol]{system: s}}, func(e *Energy) *float64 { return &e.Kinetic })
	s.add(newExternal(g, m), func(e *Energy) *float64 { return &e.External })
	if !m.Interacting {
		return s, nil
	}
	s.kernel = newInteraction(g, m.Kernel)
	s.exchangeKernel, s.meshKernel = s.kernel, newMeshKernel(g, m)
	if m.Functional == HSE06 {
		s.exchangeKernel = newInteraction(g, m.exchangeKernel())
	}
	if local != nil {
		local.exchange = newLocalExchange(s)
	}
	hartree := newElectrostatic(g, m, s.kernel)
	s.add(hartree, func(e *Energy) *float64 { return &e.Electrostatic })
	s.add(exchange{system: s}, func(e *Energy) *float64 { return &e.Exchange })
	if m.Functional != "" {
		s.add(newSemilocal(g, m.Functional), func(e *Energy) *float64 { return &e.XC })
	}
	s.add(entropy{temperature: m.Temperature}, func(e *Energy) *float64 { return &e.Entropy })
	if slices.ContainsFunc(m.Ions, Ion.isPoint) {
		s.add(newPointNuclei(g, m, hartree), func(e *Energy) *float64 { return &e.Electrostatic })
	}
	if m.HasAtoms() {
		projectors, err := newSeparable(s)
		if err != nil {
			return nil, err
		}
		s.add(projectors, func(e *Energy) *float64 { return &e.External })
		s.add(newPointIons(g, m, hartree), func(e *Energy) *float64 { return &e.Electrostatic })
	}
	for _, term := range m.Terms {
		s.add(term, func(e *Energy) *float64 { return &e.Custom })
	}
	return s, nil
}

func (s *System) add(term Term, field func(*Energy) *float64) {
	s.terms = append(s.terms, entry{term, field})
}

// Grid returns the system's grid.
func (s *System) Grid() *Grid { return s.grid }

// OperatorAt returns a channel's H, without the kernel's zero mode. It has the full exchange operator if the state has dense matrices.
func (s *System) OperatorAt(state *State, channel int) *Operator {
	return s.operatorOn(s.gridAt(s.channels[channel].KPoint), s.channels[channel], state, channel)
}

func (s *System) operatorOn(g *Grid, of OrbitalChannel, state *State, channel int) *Operator {
	h := &Operator{Grid: g, Channel: channel, Spin: of.Spin, Local: make([]float64, g.Points)}
	for _, term := range s.terms {
		term.AddTo(h, state)
	}
	h.Local = grid.ForComponents(g, h.Local)
	return h
}

// OperatorsAt returns each channel's H, as OperatorAt does. It finds the Hartree potential only once.
func (s *System) OperatorsAt(state *State) (operators []*Operator) {
	shared := *state
	shared.known = map[string][]float64{}
	for channel := range s.Channels() {
		operators = append(operators, s.OperatorAt(&shared, channel))
	}
	return operators
}

// EnergyAt returns the energy of an interacting model.
func (s *System) EnergyAt(state *State) Energy {
	var e Energy
	for _, term := range s.terms {
		energy := term.Energy(state)
		*term.field(&e) += energy
		e.WithoutZeroMode += energy
	}
	s.addZeroMode(&e)
	return e
}

// ForcesAt returns the Hellmann-Feynman force on each ion. Planewaves do not move with the ions, so
// at self-consistency it is the whole derivative of the total energy.
func (s *System) ForcesAt(state *State) [][]float64 {
	forces := make([][]float64, len(s.Model.Ions))
	for i := range forces {
		forces[i] = make([]float64, s.grid.Dimensions())
	}
	for _, term := range s.terms {
		term.AddForces(forces, state)
	}
	return forces
}

// LinearEnergy returns the energy of a linear model from its occupied levels, over the whole mesh of
// k-points, and their density.
func (s *System) LinearEnergy(levels, density []float64) Energy {
	e := Energy{Total: float64(s.Model.Occupation) * floats.Sum(levels) / s.Model.copies()}
	for _, term := range s.terms {
		if local, ok := term.Term.(external); ok {
			e.External = local.Energy(&State{Grid: s.grid, Density: density})
		}
	}
	e.Kinetic, e.WithoutZeroMode = e.Total-e.External, e.Total
	return e
}
