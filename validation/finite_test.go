package validation

import (
	"math"
	"slices"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

func caseDeck(t *testing.T, name string, overrides ...string) *inputs.Deck {
	t.Helper()
	deck, err := inputs.Load("cases/"+name+".toml", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return deck
}

func TestFiniteCases(t *testing.T) {
	quick := []string{"he1d", "li1d", "be1d-exponential", "h2-1d-stretched", "dot2-unrestricted:planewave", "dot6:planewave"}
	for _, name := range []string{"he1d", "li1d", "be1d-exponential", "h2-1d-stretched", "dot2-unrestricted", "dot6", "hooke", "s2"} {
		t.Run(name, func(t *testing.T) {
			c, problem := loadCase(t, name)
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				if !slices.Contains(quick, name) && !slices.Contains(quick, name+":"+string(problem.Projector.Method)) {
					skipUnlessSlow(t)
				}
				if errors, good := c.Check(solve(t, problem)); !good {
					t.Error(errors)
				}
			})
		})
	}
}

func TestACeilingLetsOnlyALowerStatePass(t *testing.T) {
	c, _ := loadCase(t, "s2")
	for shift, want := range map[float64]bool{-1e-3: true, 1e-3: false} {
		result := c.Expected
		result.Energy.Total += shift
		if errors, good := c.Check(&result); good != want {
			t.Errorf("shifted by %g: %s", shift, errors)
		}
	}
}

func TestAnotherTotalIsAMiss(t *testing.T) {
	row := publishedTotals[0]
	row.overrides = []string{"kernel.softening=1.0001"}
	report, err := validate(t.Context(), []tablePlan{planTotals([]publishedTotal{row}, false)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if figures := report.Tables[0].Figures; report.Misses() != 2 || figures[0].Computed == nil {
		t.Errorf("got %+v, want both methods to miss", figures)
	}
}

func TestFlippedSpinsAreTheSameState(t *testing.T) {
	broken := solve(t, caseDeck(t, "h2-1d-stretched", "projector.method=planewave").Problem)
	flipped := *broken
	flipped.Channels = slices.Clone(broken.Channels)
	flipped.Channels[0].Spin, flipped.Channels[1].Spin = "down", "up"
	checkClose(t, "distance to the flipped state", stateDistance(&flipped, broken), 0, 1e-12)

	// With both electrons in the up orbital, |δP|² = 2 (1 - |⟨↑|↓⟩|²), which is 2 ⟨S²⟩.
	paired := *broken
	paired.Channels = []scf.ChannelResult{broken.Channels[0], broken.Channels[0]}
	paired.Channels[1].Spin = "down"
	checkClose(t, "distance to a closed shell", stateDistance(&paired, broken), math.Sqrt(2**broken.SpinSquared), 1e-10)
}

func TestCompareOpenShells(t *testing.T) {
	for name, deck := range map[string]*inputs.Deck{
		"broken symmetry":  caseDeck(t, "h2-1d-stretched"),
		"no down electron": caseDeck(t, "h2-1d-stretched", "model.magnetization=2"),
	} {
		c, err := Compare(t.Context(), deck.Problem, nil)
		if err != nil {
			t.Fatal(err)
		}
		if near := c.Difference.Projector < 1e-3; !near || c.Warning != "" {
			t.Errorf("%s: %+v, with the warning %q", name, c.Difference, c.Warning)
		}
	}
}

func TestRowsOfOneFormulaShareAReference(t *testing.T) {
	deck := caseDeck(t, "h2-1d-stretched", "projector.method=planewave", "potential.formula=0.01*(x-23)^2")
	var references []hamiltonian.Model
	variations := []Variation{{"cell.grid", []string{"80", "120"}}, {"model.empty_states", []string{"0", "1"}}}
	study, err := Scan(t.Context(), deck, variations, Options{Check: func(p scf.Problem) error {
		if p.Projector.Method == projector.Planewave && p.Projector.Accuracy == referenceAccuracy {
			references = append(references, p.Model)
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	if len(references) != 1 || references[0].Grid[0] != 180 || !references[0].Isolated || references[0].Field == nil {
		t.Fatalf("the references are %+v", references)
	}
	coarse, fine := study.Rows[0], study.Rows[2]
	if coarse.Status != OK || fine.Status != OK || *fine.TotalError >= *coarse.TotalError {
		t.Errorf("the finer grid is no better: %+v", study.Rows)
	}
}
