package validation

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

const (
	lineDeck = `cell = {lengths = [7.0], grid = [24]}
model = {kind = "hartree-fock", exchange_fraction = 0.3}
kernel = {mu = 0.4, epsilon0 = 8}
nuclei = [{charge = 2, sigma = 1.0, positions = [1.3]}]
wells = [{depth = -0.3, sigma = 0.9, positions = [2.2]}]`
	skewSheetDeck = `cell = {lattice = [[5.0, 0.3], [1.9, 4.6]], grid = [16, 15]}
model = {kind = "hartree-fock", occupation = 2, exchange_fraction = 0.5}
kernel = {form = "coulomb", epsilon0 = 4}
nuclei = [{charge = 2, sigma = 0.9, positions = [[1.0, 2.0]]}]
wells = [{depth = -1.5, sigma = 1.0, positions = [[1.4, 1.7]]}]`
	siliconDeck = `cell = {lattice = [[0.0, 5.13, 5.13], [5.13, 0.0, 5.13], [5.13, 5.13, 0.0]], grid = [12, 12, 11]}
model.kind = "hartree-fock"
kernel.zero_mode = "madelung"
atoms = [{element = "Si", positions = [[0.1, 0.05, 0.0], [2.565, 2.565, 2.565]]}]`
)

var tightly = []string{"projector.accuracy=1e-10", "scf.tolerance=1e-10", "scf.stability=off"}

func TestAMeshOfKPointsIsTheRepeatedCell(t *testing.T) {
	warm, spin := "model.temperature=0.05", []string{"model.spin=unrestricted", "model.magnetization=2"}
	for name, c := range map[string]struct {
		deck, mesh string
		more       []string
		// gcalb is false where the grid is too coarse for DG and planewaves to pose one problem.
		gcalb bool
	}{
		"odd line":  {lineDeck, "[3]", nil, true},
		"even line": {lineDeck, "[4]", []string{"cell.grid=25"}, true},
		"warm line": {lineDeck, "[4]", []string{warm}, true},
		"odd metal": {lineDeck, "[4]", []string{warm, "model.occupation=2", "nuclei.charge=3"}, true},
		"spin":      {lineDeck, "[3]", spin, true},
		"free spin": {lineDeck, "[3]", []string{warm, spin[0]}, true},
		"full":      {lineDeck, "[3]", []string{"scf.exchange=full"}, false},
		"sheet":     {skewSheetDeck, "[2,3]", nil, true},
		"silicon":   {siliconDeck, "[2,1,3]", nil, false},
		"HSE06":     {siliconDeck, "[1,2,1]", []string{"model.functional=hse06", "kernel.zero_mode="}, false},
	} {
		t.Run(name, func(t *testing.T) {
			settings := slices.Concat(tightly, c.more, []string{"projector.method=planewave"})
			want, problem := solve(t, parsed(t, c.deck, append(settings, "cell.repeat="+c.mesh)...)), parsed(t, c.deck, append(settings, "cell.kpoints="+c.mesh)...)
			copies := want.Problem.Model.Electrons() / problem.Model.Electrons()
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				if problem.Projector.Method == projector.GCALB && !c.gcalb {
					t.Skip("the grid is too coarse for DG")
				}
				got := solve(t, problem)
				checkClose(t, "total", got.Energy.Total, want.Energy.Total/copies, 1e-9)
				checkLevels(t, got, want.Eigenvalues, 1e-6)
				checkClose(t, "gap", *got.Gap, *want.Gap, 1e-5)
				checkClose(t, "the force's error", floats.Distance(got.Forces[0], want.Forces[0], 2), 0, 1e-6)
			})
		})
	}
}

func TestAnyVectorsDescribeTheSameCrystal(t *testing.T) {
	want := solve(t, parsed(t, skewSheetDeck, append(tightly, "projector.method=planewave", "cell.grid=24", "cell.kpoints=[3,3]")...))
	withBothMethods(t, parsed(t, skewSheetDeck, append(tightly, "cell.lattice=[[1.9,4.6],[6.9,4.9]]", "cell.grid=[24,36]", "cell.kpoints=[3,3]")...),
		func(t *testing.T, problem scf.Problem) {
			checkClose(t, "total", solve(t, problem).Energy.Total, want.Energy.Total, 1e-9)
		})
}

func TestATurnedCellHasTheSameEnergy(t *testing.T) {
	problem := byPlanewaves(softMolecule())
	want := solve(t, problem)
	turn := func(x []float64) { x[0], x[2] = 0.8*x[0]+0.6*x[2], 0.8*x[2]-0.6*x[0] }
	problem = moved(problem, func(_ int, position []float64) { turn(position) })
	for axis, length := range problem.Model.Lengths {
		vector := make([]float64, 3)
		vector[axis] = length
		turn(vector)
		problem.Model.Lattice = append(problem.Model.Lattice, vector)
	}
	got := solve(t, problem)
	checkClose(t, "total", got.Energy.Total, want.Energy.Total, 1e-9)
	turn(want.Forces[0])
	checkClose(t, "the force's error", floats.Distance(got.Forces[0], want.Forces[0], 2), 0, 1e-7)
}

func TestForcesOfEachFunctional(t *testing.T) {
	for _, functional := range []hamiltonian.Functional{hamiltonian.LDA, hamiltonian.PBE, hamiltonian.PBE0, hamiltonian.HSE06} {
		for _, unrestricted := range []bool{false, true} {
			t.Run(fmt.Sprint(functional, ",", unrestricted), func(t *testing.T) {
				m := softMolecule()
				m.Lattice, m.Grid, m.KPoints = [][]float64{{6, 0, 0.5}, {1, 6.5, 0}, {0, 0.7, 7}}, []int{10, 10, 12}, []int{1, 1, 3}
				m.Functional, m.ExchangeFraction = functional, functional.ExactShare()
				if unrestricted {
					m.Unrestricted, m.States, m.Occupation, m.KPoints, m.Isolated = true, 3, 1, nil, functional == hamiltonian.HSE06
				}
				problem := byPlanewaves(m)
				problem.SCF = scf.Settings{Stability: scf.SkipStability}
				want := -solve(t, problem).Forces[1][0]
				got := slope(t, 2e-3, func(step float64) scf.Problem {
					return moved(problem, func(ion int, position []float64) { position[0] += step * float64(ion) })
				})
				if checkClose(t, "slope", got, want, 1e-6); math.Abs(want) < 1e-4 {
					t.Errorf("a slope of %.1e is too small to test anything", want)
				}
			})
		}
	}
}

// HSE06's exchange is short, so in a large box it has no images to lose.
func TestScreenedExchangeWithoutImages(t *testing.T) {
	m := hamiltonian.Model{
		Lengths: []float64{36, 36, 36}, Grid: []int{36, 36, 36}, Interacting: true, States: 1, Occupation: 2, Functional: hamiltonian.HSE06, ExchangeFraction: 0.25,
	}
	var energies []float64
	for _, m.Isolated = range []bool{false, true} {
		resolved, err := scf.Resolve(scf.Problem{Model: m})
		if err != nil {
			t.Fatal(err)
		}
		system, err := hamiltonian.NewSystem(resolved.Model)
		if err != nil {
			t.Fatal(err)
		}
		orbital := hamiltonian.NewBlock(1, system.Grid().Size)
		for i := range orbital.Cols {
			orbital.Set(0, i, math.Exp(-parabola{36, 0.5}.At(system.Grid().Position(i))))
		}
		floats.Scale(1/floats.Norm(orbital.Row(0), 2), orbital.Row(0))
		state, err := system.NewState(t.Context(), hamiltonian.DensityMatrix{Orbitals: orbital, Occupations: []float64{1}})
		if err != nil {
			t.Fatal(err)
		}
		energies = append(energies, system.EnergyAt(state).Exchange)
	}
	checkClose(t, "E_X", energies[1], energies[0], 1e-7)
}

func TestBandsPassThroughTheMesh(t *testing.T) {
	for name, more := range map[string][]string{"line": nil, "warm": {"model.temperature=0.05"}, "spin": {"model.spin=unrestricted", "model.magnetization=2"}} {
		problem := parsed(t, lineDeck, slices.Concat(tightly, more, []string{"cell.kpoints=[6]", "model.empty_states=3"})...)
		withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
			result := solve(t, problem)
			for _, c := range result.Channels {
				bands, err := result.Bands(t.Context(), [][]float64{c.KPoint, {1 - c.KPoint[0]}}, 3, nil)
				if err != nil {
					t.Fatal(err)
				}
				own := bands[map[string]int{"down": 1}[c.Spin]]
				checkClose(t, name+": the levels' error", floats.Distance(own[0], slices.Concat(c.Eigenvalues, c.EmptyLevels)[:3], 1), 0, 1e-5)
				checkClose(t, name+": -k", floats.Distance(own[0], own[1], 1), 0, 1e-7)
			}
		})
	}
}

// Between its points a mesh must give the levels that a finer one has there.
func TestBandsBetweenThePointsOfTheMesh(t *testing.T) {
	want := solve(t, parsed(t, lineDeck, append(tightly, "projector.method=planewave", "cell.kpoints=[16]", "model.empty_states=1")...)).Channels[3]
	bands, err := solve(t, parsed(t, lineDeck, append(tightly, "projector.method=planewave", "cell.kpoints=[10]")...)).Bands(t.Context(), [][]float64{want.KPoint}, 3, nil)
	if err != nil {
		t.Fatal(err)
	}
	checkClose(t, "the levels' error", floats.Distance(bands[0][0], slices.Concat(want.Eigenvalues, want.EmptyLevels), 1), 0, 1e-4)
}

func TestFreeBandsOfASkewLattice(t *testing.T) {
	model := hamiltonian.Model{Lattice: [][]float64{{4, 0}, {1.5, 3}}, Grid: []int{12, 12}, States: 1, KPoints: []int{3, 1}}
	k, cell := []float64{0.21, -0.37}, model.Cell()
	var want []float64
	for i := range 49 {
		a, b := cell.Dual(0), cell.Dual(1)
		wave := floats.AddScaledTo(make([]float64, 3), floats.ScaleTo(make([]float64, 3), k[0]+float64(i/7-3), a[:]), k[1]+float64(i%7-3), b[:])
		want = append(want, floats.Dot(wave, wave)/2)
	}
	slices.Sort(want)
	withBothMethods(t, toAccuracy(1e-9, model), func(t *testing.T, problem scf.Problem) {
		bands, err := solve(t, problem).Bands(t.Context(), [][]float64{k}, 4, nil)
		if err != nil {
			t.Fatal(err)
		}
		checkClose(t, "the levels' error", floats.Distance(bands[0][0], want[:4], 1), 0, 1e-8)
	})
}

// The ring of the paper's kind has a stable state, and a descent must find the same one.
func TestStabilityAndDescentWithKPoints(t *testing.T) {
	for _, temperature := range []string{"0", "0.05"} {
		problem := parsed(t, lineDeck, "cell.kpoints=[4]", "model.temperature="+temperature, "scf.stability=follow")
		withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
			want := solve(t, problem)
			problem.Mixing.Beta, problem.Mixing.History = 1e-4, 1 // which stalls the inner loop
			got := solve(t, problem)
			if want.Stability != scf.Stable || !slices.ContainsFunc(got.History(), func(s scf.Step) bool { return s.Descent }) {
				t.Errorf("%s, after %+v", want.Stability, got.History())
			}
			checkClose(t, "total", got.Energy.Total, want.Energy.Total, 1e-8)
		})
	}
}
