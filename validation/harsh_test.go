package validation

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation/internal/harsh"
)

var firstHarshSeed = flag.Uint64("harsh-seed", 0, "the seed of the first harsh deck")

// Every run must converge to a local minimum, and 19 in 20 to the lowest that several starts find.
func TestHarshDecks(t *testing.T) {
	const quick, all, starts, sameEnergy = 8, 240, 5, 2e-6
	count, runs, higher := uint64(quick), 0, 0
	if *slow {
		count = all
	}
	for seed := *firstHarshSeed; seed < *firstHarshSeed+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			text := harsh.Deck(seed)
			deck, err := inputs.Parse([]byte(text), "harsh", "")
			if err != nil {
				t.Fatal(err)
			}
			t.Log(text)
			several := deck.Problem
			several.Projector.Method, several.SCF.Starts = projector.Planewave, starts
			lowest := solve(t, several).Energy.WithoutZeroMode
			withBothMethods(t, deck.Problem, func(t *testing.T, problem scf.Problem) {
				result := solve(t, problem)
				energy := result.Energy.WithoutZeroMode
				own, least := nudgeAndMinimize(result)
				// The zero mode multiplies the round-off of the occupations.
				checkClose(t, "the independent energy", own, energy, 1e-9*(1+math.Abs(energy))+1e-15*math.Abs(result.Energy.ZeroMode))
				allowed := sameEnergy
				if result.Curvature != nil && math.Abs(*result.Curvature) < 3e-6 {
					allowed = 1e-5 // what a wave gains by sliding far along a mode that counts as flat
				}
				if result.Stability != scf.Stable || least < energy-allowed {
					t.Errorf("%s at %.9f, and a nudge leads to %.9f", result.Stability, energy, least)
				}
				runs++
				if energy > lowest+sameEnergy {
					higher++
					t.Logf("%.1e above the lowest of %d starts", energy-lowest, starts)
				}
				t.Logf("%d outer steps in %.2f s", len(result.SCF), result.Timings.Total)
			})
		})
	}
	t.Logf("%d of %d runs reach the lowest of %d starts", runs-higher, runs, starts)
	if *slow && 20*higher > runs {
		t.Error("that is fewer than 19 in 20")
	}
}
