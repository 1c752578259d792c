package validation

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/fft"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation/internal/harsh"
)

// softAtoms is an isolated line of unit point nuclei, each with its electron.
func softAtoms(length float64, places ...float64) hamiltonian.Model {
	m := hamiltonian.Model{
		Lengths: []float64{length}, Grid: []int{int(4 * length)}, Isolated: true, Interacting: true, ExchangeFraction: 1,
		States: len(places), Unrestricted: true, Kernel: hamiltonian.Kernel{Form: hamiltonian.SoftCoulomb{Dimensions: 1, Softening: 1, Epsilon0: 1}},
	}
	for _, x := range places {
		m.Ions = append(m.Ions, hamiltonian.Ion{Charge: 1, Position: []float64{x}})
	}
	return m
}

func byPlanewaves(model hamiltonian.Model) scf.Problem {
	problem := tight(model)
	problem.Projector.Method = projector.Planewave
	return problem
}

func warns(result *scf.Result, words string) bool {
	return strings.Contains(strings.Join(result.Warnings, "\n"), words)
}

// parabola is the field ω²r²/2 about the centre of a cube.
type parabola struct{ side, omega float64 }

func (p parabola) Name() string { return fmt.Sprint(p.side, p.omega) }

func (p parabola) At(position []float64) (v float64) {
	for _, x := range position {
		v += p.omega * p.omega * (x - p.side/2) * (x - p.side/2) / 2
	}
	return v
}

// In a parabola one electron has the energy dω/2, whatever the kernel and the boundary.
func TestNoKernelGivesSelfInteraction(t *testing.T) {
	for d := 1; d <= 3; d++ {
		kernels := map[string]hamiltonian.Kernel{"yukawa": {Mu: 0.4}, "soft": {Form: hamiltonian.SoftCoulomb{Dimensions: d, Softening: 0.7, Epsilon0: 1}}}
		if d > 1 {
			kernels["coulomb"] = hamiltonian.Kernel{Form: hamiltonian.SoftCoulomb{Dimensions: d, Epsilon0: 1}}
		}
		for name, kernel := range kernels {
			for _, isolated := range []bool{false, true} {
				problem := byPlanewaves(hamiltonian.Model{
					Lengths: slices.Repeat([]float64{9}, d), Grid: slices.Repeat([]int{15}, d), Isolated: isolated, Interacting: true,
					ExchangeFraction: 1, States: 1, Unrestricted: true, Kernel: kernel, Field: parabola{9, 1},
				})
				problem.SCF = scf.Settings{Stability: scf.SkipStability}
				result := solve(t, problem)
				checkClose(t, fmt.Sprint(name, d, isolated), result.Energy.Total, float64(d)/2, 1e-7)
				checkClose(t, "⟨S²⟩", *result.SpinSquared, 0.75, 1e-12)
			}
		}
	}
}

// That electron's density is a Gaussian, whose Coulomb energy with itself is known.
func TestIsolatedCoulombEnergyOfAGaussian(t *testing.T) {
	for d, want := range map[int]float64{2: math.Sqrt(math.Pi / 8), 3: 1 / math.Sqrt(2*math.Pi)} {
		result := solve(t, byPlanewaves(hamiltonian.Model{
			Lengths: slices.Repeat([]float64{10}, d), Grid: slices.Repeat([]int{21}, d), Isolated: true, Interacting: true, ExchangeFraction: 1,
			States: 1, Kernel: hamiltonian.Kernel{Form: hamiltonian.SoftCoulomb{Dimensions: d, Epsilon0: 1}}, Field: parabola{10, 1},
		}))
		checkClose(t, "Hartree energy", result.Energy.Electrostatic, want, 1e-7)
	}
}

func TestStretchedHydrogenTendsToTwoAtoms(t *testing.T) {
	atom := solve(t, byPlanewaves(softAtoms(40, 20))).Energy.Total
	checkClose(t, "the soft Coulomb atom", atom, -0.669777, 1e-6)
	withBothMethods(t, tight(softAtoms(60, 20, 40)), func(t *testing.T, problem scf.Problem) {
		problem.SCF.Stability = scf.SkipStability // the start must part the spins
		result := solve(t, problem)
		checkClose(t, "total", result.Energy.Total, 2*atom, 1e-5)
		checkClose(t, "⟨S²⟩", *result.SpinSquared, 1, 1e-6)
		checkClose(t, "∫|ρ↑ - ρ↓|", floats.Norm(result.SpinDensity, 1)/4, 2, 1e-5)
	})
}

func TestStretchedHydrogenIn3D(t *testing.T) {
	const deck = `cell = {lengths = [12.0, 12.0, 24.0], grid = [20, 20, 40], boundary = "isolated"}
model.kind = "hartree-fock"
model.spin = "unrestricted"
projector.method = "planewave"
scf = {stability = "off", tolerance = 1e-6}
atoms = [{element = "H", positions = %s}]`
	atom := solve(t, parsed(t, fmt.Sprintf(deck, "[[6, 6, 6]]"))).Energy.Total
	checkClose(t, "total", solve(t, parsed(t, fmt.Sprintf(deck, "[[6, 6, 6], [6, 6, 18]]"))).Energy.Total, 2*atom, 1e-4)
}

func TestAClosedShellSaysWhenTheSpinsWouldPart(t *testing.T) {
	for distance, want := range map[float64]scf.Stability{1.6: scf.Stable, 6: scf.Unstable} {
		open := softAtoms(40, 20-distance/2, 20+distance/2)
		closed := open
		closed.Unrestricted, closed.States, closed.Occupation = false, 1, 2
		restricted := solve(t, byPlanewaves(closed))
		gain := restricted.Energy.Total - solve(t, byPlanewaves(open)).Energy.Total
		if parts := want == scf.Unstable; restricted.SpinStability != want || warns(restricted, "unrestricted") != parts || gain > 1e-8 != parts {
			t.Errorf("at %v: %s, with a gain of %.1e and %q", distance, restricted.SpinStability, gain, restricted.Warnings)
		}
	}
}

func TestForcesWithSpinAndWithoutImages(t *testing.T) {
	line := softAtoms(40, 17.1, 19.3, 22.2)
	line.Ions[1].Sigma = 0.8
	ring, warm, molecule := line, line, softMolecule()
	ring.Isolated, warm.Temperature, warm.Wells = false, 0.02, []hamiltonian.Well{{Depth: -1, Sigma: 3, Position: []float64{20}}}
	molecule.Isolated, molecule.Unrestricted, molecule.States, molecule.Occupation, molecule.Grid = true, true, 3, 1, []int{12, 14, 15}
	for name, model := range map[string]hamiltonian.Model{"line": line, "ring": ring, "warm": warm, "molecule": molecule} {
		t.Run(name, func(t *testing.T) {
			problem := byPlanewaves(model)
			problem.SCF.Stability = scf.SkipStability
			want := 0.0
			for ion, force := range solve(t, problem).Forces {
				want -= math.Cos(float64(2*ion)) * force[0]
			}
			got := slope(t, 1e-3, func(step float64) scf.Problem {
				return moved(problem, func(ion int, position []float64) { position[0] += step * math.Cos(float64(2*ion)) })
			})
			if checkClose(t, "slope", got, want, 2e-6); math.Abs(want) < 1e-3 {
				t.Errorf("a slope of %.1e is too small to test anything", want)
			}
		})
	}
}

// A kernel that is short beside the cell cannot tell a periodic cell from an isolated one.
func TestPointNucleiAgreeAcrossBoundaries(t *testing.T) {
	model := softAtoms(50, 24, 26)
	model.Kernel = hamiltonian.Kernel{Mu: 1, Epsilon0: 3}
	want := solve(t, byPlanewaves(model))
	model.Isolated, model.Kernel.ZeroMode = false, model.Kernel.ExactZeroMode()
	got := solve(t, byPlanewaves(model))
	checkClose(t, "total", got.Energy.Total, want.Energy.Total, 1e-8)
	checkLevels(t, got, want.Eigenvalues, 1e-7)
}

func TestAFreeMagnetizationHasOneFermiLevel(t *testing.T) {
	model := softAtoms(40, 17, 20, 23)
	model.Temperature, model.EmptyStates, model.Field = 0.03, 2, parabola{40, 0.2}
	withBothMethods(t, tight(model), func(t *testing.T, problem scf.Problem) {
		result := solve(t, problem)
		for _, c := range result.Channels {
			for i, level := range c.Eigenvalues {
				checkClose(t, "occupation", c.Occupations[i], 1/(1+math.Exp((level-*result.FermiLevel)/model.Temperature)), 1e-6)
			}
			if len(c.EmptyLevels) != 2 || result.Stability != scf.Stable {
				t.Errorf("%s, with the empty levels %v", result.Stability, c.EmptyLevels)
			}
		}
		checkClose(t, "Σf", floats.Sum(result.Occupations), 3, 1e-9)
		checkClose(t, "magnetization", *result.Magnetization, floats.Sum(result.SpinDensity)/4, 1e-9)
	})
}

func TestEmptyLevelsOfAParabola(t *testing.T) {
	model := hamiltonian.Model{Lengths: []float64{20}, Isolated: true, States: 2, EmptyStates: 3, Field: parabola{20, 1}}
	withBothMethods(t, toAccuracy(1e-8, model), func(t *testing.T, problem scf.Problem) {
		result := solve(t, problem)
		checkClose(t, "error", floats.Distance(result.Channels[0].EmptyLevels, []float64{2.5, 3.5, 4.5}, 1), 0, 1e-8*12.5)
		if len(result.Warnings) > 0 {
			t.Error(result.Warnings)
		}
	})
}

// Koopmans: an empty level of the full operator is the energy of one more electron in frozen
// orbitals, which the relaxed anion cannot exceed. The other spin of a lone electron has no exchange.
func TestEmptyLevelsBoundTheAnion(t *testing.T) {
	model := softAtoms(60, 30)
	model.EmptyStates = 1
	atom := solve(t, byPlanewaves(model))
	model.States = 2
	affinity := solve(t, byPlanewaves(model)).Energy.Total - atom.Energy.Total
	up, down := atom.Channels[0], atom.Channels[1]
	if len(down.Eigenvalues) != 0 || down.EmptyLevels[0] < affinity || down.EmptyLevels[0] > affinity+0.05 || up.EmptyLevels[0] <= down.EmptyLevels[0] {
		t.Errorf("affinity %v; %+v", affinity, atom.Channels)
	}
}

func TestASmallBoxIsWarnedOf(t *testing.T) {
	for length, want := range map[float64]bool{12: true, 50: false} {
		if result := solve(t, byPlanewaves(softAtoms(length, length/2))); warns(result, "edge of the box") != want {
			t.Errorf("in %v bohr: %q", length, result.Warnings)
		}
	}
}

func TestLocalOrbitalsServeSpin(t *testing.T) {
	// With one electron a site the chain is an antiferromagnet, whose gap the spins' parting opens.
	deck := strings.NewReplacer("occupation = 2", `spin = "unrestricted"`, "charge = 2", "charge = 1").Replace(harsh.Insulator(1, 1))
	result := checkLocal(t, deck, 1e-6)
	checkClose(t, "⟨S²⟩ over the sites", *result.SpinSquared/float64(result.Problem.Model.States), 0.5, 0.01)
}

// The grid's spacing stays, so that only the box changes.
func TestTheChosenBoxIsLargeEnough(t *testing.T) {
	skipUnlessSlow(t)
	for name, atoms := range map[string]string{
		"water":     `atoms = [{element = "O", positions = [[0, 0, 0]]}, {element = "H", positions = [[1.43, 1.11, 0], [-1.43, 1.11, 0]]}]`,
		"hydroxide": "model.charge = -1\n" + `atoms = [{element = "O", positions = [[0, 0, 0]]}, {element = "H", positions = [[1.82, 0, 0]]}]`,
	} {
		t.Run(name, func(t *testing.T) {
			settings := []string{"projector.method=planewave", "scf.stability=off", "scf.tolerance=1e-4"}
			if name == "hydroxide" { // its boxes have six times the volume
				settings = append(settings, "cell.cutoff=60")
			}
			problem, err := scf.Resolve(parsed(t, "model.kind = \"hartree-fock\"\n"+atoms, settings...))
			if err != nil {
				t.Fatal(err)
			}
			larger, shift := problem, make([]float64, 3)
			larger.Model.Lengths, larger.Model.Grid = make([]float64, 3), make([]int, 3)
			for axis, n := range problem.Model.Grid {
				spacing, grown := problem.Model.Lengths[axis]/float64(n), fft.GoodSize(n+n/4)
				larger.Model.Lengths[axis], larger.Model.Grid[axis], shift[axis] = spacing*float64(grown), grown, spacing*float64((grown-n)/2)
			}
			chosen := solve(t, problem).Energy.Total
			grown := solve(t, moved(larger, func(_ int, position []float64) { floats.Add(position, shift) })).Energy.Total
			t.Logf("%.7f in %v, and %.7f in %v", chosen, problem.Model.Lengths, grown, larger.Model.Lengths)
			checkClose(t, "total", chosen, grown, 1e-4)
		})
	}
}
