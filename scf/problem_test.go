package scf_test

import (
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

func TestNewProblemHasTheDefaultsOfADeck(t *testing.T) {
	deck, err := inputs.Parse([]byte(`
cell = {lengths = [16.0], grid = [64]}
model.kind = "hartree-fock"
kernel = {mu = 1.0, epsilon0 = 4.0}
nuclei = [{charge = 1.0, sigma = 0.7, positions = [6.0, 10.0]}]`), "dimer", "")
	if err != nil {
		t.Fatal(err)
	}
	if got := dimer(); !reflect.DeepEqual(got, deck.Problem) {
		t.Errorf("%+v, but the deck gives %+v", got, deck.Problem)
	}
}

func TestResolveNamesTheKeyAtFault(t *testing.T) {
	for key, spoil := range map[string]func(*scf.Problem){
		"model.occupation":       func(p *scf.Problem) { p.Model.Occupation = 3 },
		"model.kinetic":          func(p *scf.Problem) { p.Model.Kinetic = -1 },
		"model.temperature":      func(p *scf.Problem) { p.Model.Temperature = math.NaN() },
		"kernel.zero_mode":       func(p *scf.Problem) { p.Model.Kernel.ZeroMode = math.Inf(1) },
		"nuclei":                 func(p *scf.Problem) { p.Model.Ions[0].Position[0] = math.NaN() },
		"scf.outer":              func(p *scf.Problem) { p.SCF.Outer = "mine" },
		"scf.exchange":           func(p *scf.Problem) { p.SCF.Exchange = "mine" },
		"scf.max_inner":          func(p *scf.Problem) { p.SCF.MaxInner = -1 },
		"mixing.preconditioner":  func(p *scf.Problem) { p.Mixing.Preconditioner = "mine" },
		"projector.method":       func(p *scf.Problem) { p.Projector.Method = "mine" },
		"projector.oversampling": func(p *scf.Problem) { p.Projector.Oversampling = new(-1) },
	} {
		problem := dimer()
		spoil(&problem)
		_, err := scf.Solve(t.Context(), problem, scf.Options{})
		if fault, ok := errors.AsType[*scf.SettingError](err); !ok || fault.Key != key {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func TestAResultsStatesGiveItsEnergy(t *testing.T) {
	for _, method := range []projector.Method{projector.Planewave, projector.GCALB} {
		problem := dimer()
		problem.Projector.Method = method
		result := solve(problem, scf.Options{})
		system, err := hamiltonian.NewSystem(result.Problem.Model)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range []hamiltonian.DensityMatrix{result.DensityMatrix(), {Orbitals: result.Orbitals(), Occupations: result.Occupations}} {
			state, err := system.NewState(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			if got := system.EnergyAt(state); math.Abs(got.Kinetic-result.Energy.Kinetic)+math.Abs(got.Total-result.Energy.Total) > 1e-12 {
				t.Errorf("%s: %+v, but the result has %+v", method, got, result.Energy)
			}
		}
	}
}

func TestACheckpointKnowsTheCallersTermsAndKernel(t *testing.T) {
	with := func(change func(*hamiltonian.Model)) hamiltonian.Model {
		m := dimer().Model
		change(&m)
		return m
	}
	models := []hamiltonian.Model{
		dimer().Model,
		with(func(m *hamiltonian.Model) { m.Terms = []hamiltonian.Term{contact{1}} }),
		with(func(m *hamiltonian.Model) { m.Terms = []hamiltonian.Term{contact{2}} }),
		with(func(m *hamiltonian.Model) { m.Kernel.Form = shortRange{1} }),
	}
	for i, saved := range models {
		checkpoint := scf.Checkpoint{Model: scf.Fingerprint(saved), Density: make([]float64, 64)}
		for j, present := range models {
			if err := checkpoint.Check(present); errors.Is(err, scf.ErrOtherModel) != (i != j) {
				t.Errorf("saved %d, present %d: %v", i, j, err)
			}
		}
	}
}
