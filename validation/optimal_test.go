package validation

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/scf"
)

// The projector on 16 states has rank 16, and so has each of its row blocks at most.
func TestTheOptimalBasisWarnsOfASizeBeyondItsRank(t *testing.T) {
	for size, want := range map[int]bool{16: false, 20: true} {
		problem := new(planner).problem("wells1d", "projector.method=optimal", fmt.Sprint("projector.basis_per_element=", size))
		result, err := scf.Solve(t.Context(), problem, scf.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(strings.Join(result.Warnings, " "), "at most 16 functions") != want {
			t.Errorf("n_b = %d: the warnings are %q", size, result.Warnings)
		}
	}
}
