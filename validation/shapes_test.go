package validation

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// unevenWells returns two unequal wells in a cell with unequal sides.
func unevenWells(axes int) hamiltonian.Model {
	return hamiltonian.Model{
		Lengths: []float64{6, 4.5, 3.7}[:axes],
		States:  4,
		Kinetic: 0.5,
		Wells: []hamiltonian.Well{
			{Depth: -4, Sigma: 0.7, Position: []float64{1.1, 0.2, 2.9}[:axes]},
			{Depth: -2.5, Sigma: 0.8, Position: []float64{4.3, 2.6, 1.2}[:axes]},
		},
	}
}

// The wells are smooth enough for each of these grids, so every grid and partition must give the
// same levels: in 1D those of a dense solve, otherwise those of planewaves on an even grid.
func TestAwkwardGridsAndElements(t *testing.T) {
	const accuracy = 1e-9
	levels := map[int][]float64{
		1: blochLevels(t, unevenWells(1), 0)[:4],
		2: solve(t, referenceOn(unevenWells(2), []int{48, 36})).Eigenvalues,
		3: solve(t, referenceOn(unevenWells(3), []int{32, 24, 20})).Eigenvalues,
	}
	for _, test := range []struct{ grid, elements []int }{
		{[]int{45}, []int{1}}, {[]int{47}, []int{2}}, {[]int{50}, []int{3}}, {[]int{61}, []int{7}}, {[]int{44}, []int{13}},
		{[]int{37, 29}, []int{1, 1}}, {[]int{35, 26}, []int{2, 1}}, {[]int{33, 32}, []int{1, 3}}, {[]int{41, 27}, []int{4, 2}},
		{[]int{29, 23, 19}, []int{2, 1, 3}}, {[]int{27, 22, 18}, []int{1, 2, 2}},
	} {
		t.Run(fmt.Sprint(test.grid, test.elements), func(t *testing.T) {
			problem := toAccuracy(accuracy, unevenWells(len(test.grid)))
			problem.Model.Grid, problem.Projector.Elements = test.grid, test.elements
			withBothMethods(t, problem, func(t *testing.T, problem scf.Problem) {
				result := solve(t, problem)
				checkLevels(t, result, levels[len(test.grid)], accuracy)
				electrons := floats.Sum(result.Density) * floats.Prod(problem.Model.Lengths) / float64(len(result.Density))
				checkClose(t, "∫ρ", electrons, float64(problem.Model.States), 1e-5)
			})
		})
	}
}

// With one to three elements on an axis, an extended element wraps around the cell.
func TestOtherBasesOnFewElements(t *testing.T) {
	model := unevenWells(1)
	model.Grid = []int{47}
	levels := blochLevels(t, model, 0)[:model.States]
	for _, method := range []projector.Method{projector.LCALB, projector.Optimal} {
		for _, elements := range []int{1, 2, 3, 5} {
			t.Run(fmt.Sprint(method, ",", elements), func(t *testing.T) {
				settings := projector.Settings{Method: method, Elements: []int{elements}, BasisPerElement: 14, Accuracy: 1e-10}
				checkLevels(t, solve(t, scf.Problem{Model: model, Projector: settings}), levels, 1e-8)
			})
		}
	}
}
