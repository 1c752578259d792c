package validation

import (
	"fmt"
	"math"
	"testing"

	"github.com/gcalb/gcalb/scf"
)

func TestCrystalCases(t *testing.T) {
	skipUnlessSlow(t)
	for _, name := range []string{"si2-hf", "si2-lda", "si2-pbe", "si2-pbe0", "si2-hse06"} {
		t.Run(name, func(t *testing.T) {
			c, problem := loadCase(t, name)
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				if errors, good := c.Check(solve(t, problem)); !good {
					t.Error(errors)
				}
			})
		})
	}
}

// The distance between two states on a mesh is that between the states of the repeated cell.
func TestDifferenceOnAMeshIsThatOfTheRepeatedCell(t *testing.T) {
	distance := func(overrides ...string) float64 {
		var results [2]*scf.Result
		for i := range results {
			changes := append([]string{"projector.method=planewave", fmt.Sprint("kernel.epsilon0=", 10+i)}, overrides...)
			results[i] = solve(t, example(t, "chain-bands", changes...))
		}
		return difference(results[0], results[1]).Projector
	}
	got, want := distance("cell.kpoints=[4]"), distance("cell.kpoints=[1]", "cell.repeat=[4]")
	if agree := want > 1e-4 && math.Abs(got-want) < 1e-3*want; !agree {
		t.Errorf("the projectors differ by %v on the mesh and by %v in the repeated cell", got, want)
	}
}
