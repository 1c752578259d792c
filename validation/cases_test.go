package validation

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation/internal/cases"
)

func loadCase(t *testing.T, name string) (*cases.Case, scf.Problem) {
	t.Helper()
	c, err := cases.Load("..", name)
	if err != nil {
		t.Fatal(err)
	}
	deck, err := inputs.Load(c.Deck)
	if err != nil {
		t.Fatal(err)
	}
	return c, deck.Problem
}

func TestReferenceCases(t *testing.T) {
	quick := []string{"hf1d", "hf1d-exact-zero-mode", "hf1d-metal", "hf2d", "wells1d", "window1d", "wells2d", "hf3d:planewave", "gese:planewave", "chain256:gcalb"}
	for _, name := range []string{
		"hf1d", "hf1d-exact-zero-mode", "hf1d-metal", "hf1d-long", "hf2d", "hf3d", "gese", "si8",
		"wells1d", "window1d", "wells2d", "wells2d-x2", "wells3d", "chain256",
	} {
		t.Run(name, func(t *testing.T) {
			c, problem := loadCase(t, name)
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				if !slices.Contains(quick, name) && !slices.Contains(quick, name+":"+string(problem.Projector.Method)) {
					skipUnlessSlow(t)
				}
				result := solve(t, problem)
				if errors, good := c.Check(result); !good {
					t.Error(errors)
				}
				if gap := c.Expected.Gap; gap != nil {
					if result.Gap == nil {
						t.Fatal("no gap")
					}
					checkClose(t, "gap", *result.Gap, *gap, 1e-5)
				}
			})
		})
	}
}

func TestAcceleratedOuterLoop(t *testing.T) {
	withBothMethods(t, example(t, "hf1d"), func(t *testing.T, problem scf.Problem) {
		if steps := len(solve(t, problem).SCF); steps > 15 {
			t.Errorf("%d outer steps to 1e-9, want at most 15", steps)
		}
	})
}

func TestEveryOuterLoopFindsOneState(t *testing.T) {
	c, _ := loadCase(t, "hf1d")
	for _, outer := range []scf.Outer{scf.DIIS, scf.FixedPoint} {
		for _, exchange := range []scf.Exchange{scf.ACE, scf.Full} {
			t.Run(fmt.Sprint(outer, ",", exchange), func(t *testing.T) {
				problem := example(t, "hf1d", "projector.method=planewave")
				problem.SCF.Outer, problem.SCF.Exchange = outer, exchange
				if errors, good := c.Check(solve(t, problem)); !good {
					t.Error(errors)
				}
			})
		}
	}
}

func TestDeepMixingToRoundOff(t *testing.T) {
	c, _ := loadCase(t, "hf1d")
	problem := example(t, "hf1d", "projector.method=planewave", "mixing.history=30", "scf.inner_tolerance=1e-12", "scf.tolerance=1e-11")
	checkClose(t, "E_X", solve(t, problem).Energy.Exchange, c.Expected.Energy.Exchange, 1e-9)
}

func TestThreadsChangeNothing(t *testing.T) {
	defer parallel.SetThreads(parallel.Threads())
	for name, problem := range map[string]scf.Problem{
		"hf1d":    example(t, "hf1d"),
		"wells2d": example(t, "wells2d", "cell.grid=[70,70]", "projector.basis_per_element=12", "projector.accuracy=1e-6"),
	} {
		t.Run(name, func(t *testing.T) {
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				parallel.SetThreads(1)
				one := solve(t, problem)
				parallel.SetThreads(2)
				two := solve(t, problem)
				checkLevels(t, two, one.Eigenvalues, 1e-12)
				checkClose(t, "total", two.Energy.Total, one.Energy.Total, 1e-12)
				checkClose(t, "E_X", two.Energy.Exchange, one.Energy.Exchange, 1e-12)
			})
		})
	}
}
