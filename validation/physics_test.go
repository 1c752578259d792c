package validation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

func tight(model hamiltonian.Model) scf.Problem {
	return scf.Problem{Model: model, Projector: projector.Settings{Accuracy: 1e-10}, SCF: scf.Settings{Tolerance: 1e-10}}
}

func chain(temperature float64) hamiltonian.Model {
	model := hamiltonian.Model{
		Lengths: []float64{24}, Grid: []int{64}, Interacting: true, States: 6, ExchangeFraction: 0.1, Temperature: temperature,
		Kernel: hamiltonian.Kernel{Mu: 0.2, Epsilon0: 10},
		Wells:  []hamiltonian.Well{{Depth: -0.1, Sigma: 2, Position: []float64{7}}},
	}
	for _, x := range []float64{3.5, 12.3, 19.6} {
		model.Ions = append(model.Ions, hamiltonian.Ion{Charge: 2, Sigma: 1.5, Position: []float64{x}})
	}
	return model
}

func planarPair() hamiltonian.Model {
	return hamiltonian.Model{
		Lengths: []float64{9, 7}, Grid: []int{36, 27}, Interacting: true, States: 2, Occupation: 2, ExchangeFraction: 1,
		Kernel: hamiltonian.Kernel{Mu: 0.5, Epsilon0: 4},
		Ions: []hamiltonian.Ion{
			{Charge: 2, Sigma: 0.8, Position: []float64{2.1, 1.4}},
			{Charge: 2, Sigma: 0.9, Position: []float64{6.0, 4.1}},
		},
	}
}

// softMolecule has made-up atoms with every kind of term, soft enough for a coarse grid.
func softMolecule() hamiltonian.Model {
	atom := &hamiltonian.Pseudopotential{
		Element: "He", AtomicNumber: 2, Valence: 2, Radius: 0.9, Local: []float64{-2.5, 0.3},
		Channels: []hamiltonian.Channel{
			{Radius: 0.9, Coupling: [][]float64{{0.4, -0.1}, {-0.1, 0.2}}},
			{Radius: 0.95, Coupling: [][]float64{{0.5}}},
			{Radius: 1, Coupling: [][]float64{{0.6}}},
		},
	}
	return hamiltonian.Model{
		Lengths: []float64{6, 6.5, 7}, Grid: []int{18, 20, 21}, Interacting: true, States: 2, Occupation: 2, ExchangeFraction: 1,
		Ions: []hamiltonian.Ion{atom.At([]float64{1, 1.2, 0.8}), atom.At([]float64{3.1, 3.6, 3.7})},
	}
}

// eachSystem runs a test on nuclei and atoms, cold and warm, with both methods.
func eachSystem(t *testing.T, test func(*testing.T, scf.Problem)) {
	for _, system := range []struct {
		name  string
		model hamiltonian.Model
	}{{"chain", chain(0)}, {"warm chain", chain(0.05)}, {"planar pair", planarPair()}, {"atoms", softMolecule()}} {
		t.Run(system.name, func(t *testing.T) { withBothMethods(t, tight(system.model), test) })
	}
}

// moved returns a copy of the problem with the position of each ion changed in place by move.
func moved(problem scf.Problem, move func(ion int, position []float64)) scf.Problem {
	problem.Model.Ions = slices.Clone(problem.Model.Ions)
	for i := range problem.Model.Ions {
		ion := &problem.Model.Ions[i]
		ion.Position = slices.Clone(ion.Position)
		move(i, ion.Position)
	}
	return problem
}

// slope differentiates the total energy of a family of problems at zero.
func slope(t *testing.T, step float64, family func(float64) scf.Problem) float64 {
	t.Helper()
	return (solve(t, family(step)).Energy.Total - solve(t, family(-step)).Energy.Total) / (2 * step)
}

// One random direction moves every coordinate, so an error in any component shows.
func TestForcesAreTheSlopeOfTheTotal(t *testing.T) {
	eachSystem(t, func(t *testing.T, problem scf.Problem) {
		random := rand.New(rand.NewPCG(1, 2))
		var direction [][]float64
		var want float64
		for _, force := range solve(t, problem).Forces {
			along := make([]float64, len(force))
			for axis := range along {
				along[axis] = random.NormFloat64()
			}
			direction, want = append(direction, along), want-floats.Dot(force, along)
		}
		got := slope(t, 1e-3, func(step float64) scf.Problem {
			return moved(problem, func(ion int, position []float64) { floats.AddScaled(position, step, direction[ion]) })
		})
		checkClose(t, "slope", got, want, 2e-6)
		if math.Abs(want) < 1e-3 {
			t.Errorf("a slope of %.1e is too small to test anything", want)
		}
	})
}

// Each ion moves by a lattice vector of its own, and the axes are reversed.
func TestLatticeTranslationAndAxisSwap(t *testing.T) {
	eachSystem(t, func(t *testing.T, problem scf.Problem) {
		lengths := problem.Model.Lengths
		other := moved(problem, func(ion int, position []float64) {
			floats.AddScaled(position, float64(3*ion-2), lengths)
			slices.Reverse(position)
		})
		other.Model.Lengths, other.Model.Grid = slices.Clone(lengths), slices.Clone(problem.Model.Grid)
		slices.Reverse(other.Model.Lengths)
		slices.Reverse(other.Model.Grid)
		want, got := solve(t, problem), solve(t, other)
		checkClose(t, "total", got.Energy.Total, want.Energy.Total, 1e-9)
		checkClose(t, "E_X", got.Energy.Exchange, want.Energy.Exchange, 1e-7)
		for ion, force := range got.Forces {
			slices.Reverse(force)
			checkClose(t, "change of a force", floats.Distance(force, want.Forces[ion], 2), 0, 1e-6)
		}
	})
}

// A lone electron does not interact with itself, whatever the kernel and its zero mode.
func TestOneElectronHasNoSelfInteraction(t *testing.T) {
	for name, grid := range map[string][]int{"1D": {48}, "2D": {32, 24}, "3D": {24, 18, 15}} {
		t.Run(name, func(t *testing.T) {
			model := unevenWells(len(grid))
			model.States, model.Grid = 1, grid
			level := solve(t, referenceOn(model, grid)).Eigenvalues[0]
			model.Interacting, model.ExchangeFraction = true, 1
			model.Kernel = hamiltonian.Kernel{Mu: 0.5, Epsilon0: 8, ZeroMode: 3}
			withBothMethods(t, tight(model), func(t *testing.T, problem scf.Problem) {
				result := solve(t, problem)
				checkClose(t, "E_X", result.Energy.Exchange, -result.Energy.Electrostatic, 1e-9)
				checkClose(t, "total", result.Energy.Total, level, 1e-8)
				checkClose(t, "level", result.Eigenvalues[0], level, 1e-6)
			})
		})
	}
}

// The total is stationary in the occupations. So its derivatives are those at fixed occupations,
// -α Σf² / 2|Ω| by the zero mode and the entropy term over T by T, only if the zero mode has
// entered the occupations as it should.
func TestZeroModeAtFiniteTemperature(t *testing.T) {
	model := chain(0.08)
	model.Kernel.ZeroMode = 30
	withBothMethods(t, tight(model), func(t *testing.T, problem scf.Problem) {
		result := solve(t, problem)
		f := result.Occupations
		checkClose(t, "Σf", floats.Sum(f), float64(model.States), 1e-9)
		for i, level := range result.Eigenvalues {
			checkClose(t, "occupation", f[i], 1/(1+math.Exp((level-*result.FermiLevel)/model.Temperature)), 1e-6)
		}
		byZeroMode := slope(t, 0.1, func(step float64) scf.Problem {
			other := problem
			other.Model.Kernel.ZeroMode += step
			return other
		})
		checkClose(t, "slope by the zero mode", byZeroMode, -model.ExchangeFraction*floats.Dot(f, f)/(2*model.Lengths[0]), 1e-7)
		byTemperature := slope(t, 1e-4, func(step float64) scf.Problem {
			other := problem
			other.Model.Temperature += step
			return other
		})
		checkClose(t, "slope by T", byTemperature, result.Energy.Entropy/model.Temperature, 1e-5)
	})
}

// In these chains whole electrons jump between weakly coupled wells from one inner step to the next.
// Anderson mixing alone does not settle them in a hundred outer steps.
func TestChargeThatJumpsBetweenWellsSettles(t *testing.T) {
	for name, system := range map[string]struct {
		length, fraction, temperature float64
		positions                     []float64
	}{
		"cold": {47.11, 0.05, 0, []float64{1.44, 9.78, 21.06, 27.36, 37.63}},
		"warm": {41.67, 0.25, 0.01, []float64{0.87, 10.87, 24.4}},
	} {
		model := hamiltonian.Model{
			Lengths: []float64{system.length}, Interacting: true, States: len(system.positions), Occupation: 2,
			ExchangeFraction: system.fraction, Temperature: system.temperature, Kernel: hamiltonian.Kernel{Mu: 0.2},
		}
		for _, x := range system.positions {
			model.Ions = append(model.Ions, hamiltonian.Ion{Charge: 2, Sigma: 2.47, Position: []float64{x}})
		}
		t.Run(name, func(t *testing.T) {
			withBothMethods(t, scf.Problem{Model: model, SCF: scf.Settings{MaxOuter: 40}}, func(t *testing.T, problem scf.Problem) {
				if gap := *solve(t, problem).Gap; gap <= 0 {
					t.Errorf("a gap of %g: an empty level lies below a full one", gap)
				}
			})
		})
	}
}
