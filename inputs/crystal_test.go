package inputs

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

const hexagonal = `cell.lattice = [[4, 0], [-2, 3.4641016151377544]]
model = {kind = "linear", states = 1}
wells = {depth = -1, sigma = 0.5, fractions = [1.25, -0.5]}
`

const primitiveSilicon = `cell.lattice = [[0, 5, 5], [5, 0, 5], [5, 5, 0]]
model.kind = "hartree-fock"
atoms = {element = "Si", fractions = [[0, 0, 0], [0.25, 0.25, 0.25]]}
`

func TestSkewCellIsWrappedAndTiled(t *testing.T) {
	model, root3 := mustParse(t, hexagonal, "cell.repeat=[1, 2]").Problem.Model, math.Sqrt(3)
	readertest.WantClose(t, "lattice", slices.Concat(model.Lattice...), []float64{4, 0, -4, 4 * root3}, 1e-14)
	readertest.WantClose(t, "lengths", model.Lengths, []float64{4, 8}, 1e-14)
	readertest.WantClose(t, "wells", slices.Concat(model.Wells[0].Position, model.Wells[1].Position), []float64{0, root3, -2, 3 * root3}, 1e-14)
}

func TestDiagonalLatticeIsABox(t *testing.T) {
	readertest.WantEqual(t, "problem", mustParse(t, wellsInPlane, "cell.lengths=", "cell.lattice=[[4, 0], [0, 6]]").Problem, mustParse(t, wellsInPlane).Problem)
}

func TestCutoffHoldsItsSphereInASkewCell(t *testing.T) {
	const cutoff, reach = 30, 20
	model := mustParse(t, hexagonal, fmt.Sprint("cell.cutoff=", cutoff)).Problem.Model
	first, second := model.Cell().Dual(0), model.Cell().Dual(1)
	for index := range array.Indices([]int{2 * reach, 2 * reach}) {
		m, n := float64(index[0]-reach), float64(index[1]-reach)
		g := math.Hypot(m*first[0]+n*second[0], m*first[1]+n*second[1])
		if g*g/2 <= cutoff && (2*math.Abs(m) >= float64(model.Grid[0]) || 2*math.Abs(n) >= float64(model.Grid[1])) {
			t.Errorf("the grid %v lacks the wave %v, %v", model.Grid, m, n)
		}
	}
}

func TestFormulaRepeatsWithASkewCell(t *testing.T) {
	field := mustParse(t, hexagonal, "cell.repeat=2", "potential.formula=x + 10*y").Problem.Model.Field
	got := []float64{field.At([]float64{-0.5, 2}), field.At([]float64{1.5, 2 + 2*math.Sqrt(3)})}
	readertest.WantClose(t, "a point and its image", got, []float64{19.5, 19.5}, 1e-13)
}

func TestTableOfCartesianPointsInASkewCell(t *testing.T) {
	var rows []string
	var want []float64
	for index := range array.Indices([]int{5, 7}) {
		u, v := float64(index[0])/5, float64(index[1])/7
		want = append(want, float64(len(want)))
		rows = append(rows, fmt.Sprintf("%.3f %.3f %d", 4*u-2*v, 2*math.Sqrt(3)*v, len(rows)))
	}
	slices.Reverse(rows)
	model := mustParse(t, hexagonal, "potential.file="+sideFile(t, strings.Join(rows, "\n"))).Problem.Model
	readertest.WantEqual(t, "table", []any{model.Grid, model.Potential}, []any{[]int{5, 7}, want})
}

func TestLatticesOfStructureFiles(t *testing.T) {
	for header, want := range map[string][]float64{
		`Lattice="-5 6e-16 0 -6e-16 -5 0 0 0 5"`: {-5, 6e-16, 0, -6e-16, -5, 0, 0, 0, 5},
		`Lattice="5 0 0 1e-6 5 0 0 0 5"`:         {5, 0, 0, 1e-6, 5, 0, 0, 0, 5},
		"# CELL(abcABC): 4 4 4 60 60 60":         {4, 0, 0, 2, math.Sqrt(12), 0, 2, math.Sqrt(4. / 3), math.Sqrt(32. / 3)},
	} {
		deck := mustParse(t, bareDeck, "structure.file="+sideFile(t, "1\n"+header+"\nHe 0 0 0\n"))
		readertest.WantClose(t, header, slices.Concat(deck.Problem.Model.Lattice...), scaled(want, source.BohrPerAngstrom), 1e-14)
		readertest.WantEqual(t, "echo", fromSettings(t, deck, deck.Problem).Problem, deck.Problem)
		_, err := deck.With("cell.lengths=[9.44863, 9.44863, 7]")
		wantError(t, err, 0, "differs from the Lattice")
	}
}

func TestMeshHasTheMadelungTermOfItsSupercell(t *testing.T) {
	// The Madelung constant of the face-centred cubic lattice, for the side of its cube.
	const madelung, side, volume = 4.584862074, 20, 2000
	meshed := mustParse(t, primitiveSilicon, "cell.kpoints=2", "kernel.zero_mode=madelung").Problem.Model
	readertest.WantClose(t, "zero mode", []float64{meshed.Kernel.ZeroMode / volume}, []float64{madelung / side}, 1e-9)
	readertest.WantEqual(t, "mesh and states", []any{meshed.KPoints, meshed.States}, []any{[]int{2, 2, 2}, 4})
	readertest.WantEqual(t, "Γ alone", mustParse(t, primitiveSilicon, "cell.kpoints=1").Problem, mustParse(t, primitiveSilicon).Problem)
	warnings := mustParse(t, primitiveSilicon, "cell.kpoints=2").Warnings
	if want := fmt.Sprintf("%+.3g hartree", -4*madelung/side); len(warnings) != 1 || !strings.Contains(warnings[0], want) {
		t.Errorf("%q lacks %s", warnings, want)
	}
}

func TestFunctionalsSetExchangeAndPseudopotentials(t *testing.T) {
	const padeC1, pbeC1 = -7.33610297, -6.26928833
	for name, want := range map[string][]any{
		"hf":    {hamiltonian.Functional(""), 1.0, padeC1, 1},
		"lda":   {hamiltonian.LDA, 0.0, padeC1, 0},
		"":      {hamiltonian.PBE, 0.0, pbeC1, 0},
		"PBE0":  {hamiltonian.PBE0, 0.25, pbeC1, 1},
		"hse06": {hamiltonian.HSE06, 0.25, pbeC1, 0},
	} {
		deck := mustParse(t, primitiveSilicon, "model.kind=kohn-sham", "model.functional=hf", "model.functional="+name)
		model := deck.Problem.Model
		readertest.WantEqual(t, name, []any{model.Functional, model.ExchangeFraction, model.Ions[0].Pseudopotential.Local[0], len(deck.Warnings)}, want)
	}
}

func TestFaultyCrystals(t *testing.T) {
	for want, c := range map[string][]string{
		"linearly dependent":     {hexagonal, "cell.lattice=[[1, 2], [2, 4]]"},
		"vector 2 of 2 has 1":    {hexagonal, "cell.lattice=[[1, 2], [2]]"},
		"has positions too":      {hexagonal, "wells.positions=[1, 1]"},
		"must be a box":          {hexagonal, "cell.boundary=isolated"},
		"in place of model.wind": {hexagonal, "model.states=", "model.window=[0, 1]", "cell.kpoints=2"},
		"has no k-points":        {wellsInPlane, "cell.boundary=isolated", "cell.kpoints=2"},
		"lengths is given too":   {wellsInPlane, "cell.lattice=[[1, 0], [1, 1]]"},
		"needs a 3D cell":        {wellsInPlane, "model.kind=kohn-sham"},
		"coincides with atom 1":  {primitiveSilicon, "atoms.fractions=[[0, 0, 0.001], [0.999, 0, 0.999]]"},
		"fractions need a cell":  {primitiveSilicon, "cell.lattice="},
		"more than the limit":    {primitiveSilicon, "cell.kpoints=100"},
		"fixes it at 0.25":       {primitiveSilicon, "model.functional=pbe0", "model.exchange_fraction=0.3"},
		"has no Madelung term":   {primitiveSilicon, "model.functional=hse06", "kernel.zero_mode=madelung"},
	} {
		if _, err := parse(c[0], c[1:]...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gave %v, not %q", c[1:], err, want)
		}
	}
}
