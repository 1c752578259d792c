package validation

import (
	"testing"

	"github.com/gcalb/gcalb/scf"
)

func innerStepsOf(result *scf.Result) (count int) {
	for _, step := range result.History() {
		count += step.InnerSteps + step.DescentSteps
	}
	return count
}

func TestAWarmStartSavesSteps(t *testing.T) {
	hydrogen := `cell = {lengths = [9.0, 9.0, 10.0], grid = [18, 18, 20], boundary = "isolated"}
model.kind = "hartree-fock"
atoms = [{element = "H", positions = [[4.5, 4.5, 4.3], [4.5, 4.5, 5.7]]}]`
	for name, problem := range map[string]scf.Problem{
		"hf1d": example(t, "hf1d"), "hf2d": example(t, "hf2d"), "soft molecule": {Model: softAtoms(40, 18, 20, 22.5)},
		"H2": parsed(t, hydrogen), "H2 by PBE": parsed(t, hydrogen, "model.functional=pbe"), "k-points": parsed(t, lineDeck, "cell.kpoints=[4]"),
	} {
		problem.SCF.Stability = scf.SkipStability
		t.Run(name, func(t *testing.T) {
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				var result *scf.Result
				options := scf.Options{WarmStart: &scf.WarmStart{}}
				next := moved(problem, func(ion int, position []float64) { position[len(position)-1] += 0.02 * float64(max(1-ion, 0)) })
				for _, p := range []scf.Problem{problem, next} {
					var err error
					if result, err = scf.Solve(t.Context(), p, options); err != nil || !result.Converged {
						t.Fatal(err)
					}
				}
				cold := solve(t, next)
				if warm := innerStepsOf(result); warm >= innerStepsOf(cold) {
					t.Errorf("%d inner steps, and %d from a cold start", warm, innerStepsOf(cold))
				}
				// The ten is for DG on H2's coarse grid.
				checkClose(t, "total", result.Energy.Total, cold.Energy.Total, 10*result.Problem.Projector.Accuracy*max(cold.Energy.Kinetic, 1))
			})
		})
	}
}
