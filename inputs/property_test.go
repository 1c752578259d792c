package inputs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/readertest"
)

func randomLengths(random *rand.Rand, axes int) []float64 {
	lengths := make([]float64, axes)
	for axis := range lengths {
		lengths[axis] = 4 + 8*random.Float64()
	}
	return lengths
}

func randomPosition(random *rand.Rand, lengths []float64) []float64 {
	position := make([]float64, len(lengths))
	for axis, length := range lengths {
		position[axis] = length * random.Float64()
	}
	return position
}

// A deck in ångström, with its wells moved by lattice vectors and its lines in any order and letter
// case, is the deck in bohr.
func TestRandomDecksInOtherTerms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		lengths := randomLengths(random, 1+random.IntN(3))
		position, sigma := randomPosition(random, lengths), 0.1+random.Float64()
		moved := slices.Clone(position)
		for axis, length := range lengths {
			moved[axis] += float64(random.IntN(9)-4) * length
		}
		lines := []string{
			"cell.units = 'angstrom'", "model.kind = 'linear'", "model.states = 2", "wells.depth = -1",
			"cell.lengths = " + asTOML(t, scaled(lengths, 0.529177210903)),
			"wells.positions = " + asTOML(t, [][]float64{scaled(moved, 0.529177210903)}),
			"wells.sigma = " + asTOML(t, sigma*0.529177210903),
		}
		random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		for i := range lines {
			lines[i] = readertest.Pick(random, lines[i], strings.ToUpper(lines[i])) + readertest.Pick(random, "", " # it's [so", "\n")
		}
		deck := mustParse(t, strings.Join(lines, readertest.Pick(random, "\n", "\r\n")))
		model := deck.Problem.Model
		readertest.WantClose(t, "cell and well", slices.Concat(model.Lengths, model.Wells[0].Position, []float64{model.Wells[0].Sigma}),
			slices.Concat(lengths, position, []float64{sigma}), 1e-12)
		readertest.WantEqual(t, "from its settings", fromSettings(t, deck, deck.Problem).Problem, deck.Problem)
	}
}

// A periodic function tabulated in any row order, once tiled, is that function on the whole grid.
func TestRandomTablesTile(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		lengths := randomLengths(random, 1+random.IntN(3))
		var grid, repeat []int
		for range lengths {
			grid, repeat = append(grid, 2+random.IntN(5)), append(repeat, 1+random.IntN(3))
		}
		potential := func(index []int) (value float64) {
			for axis, i := range index {
				value += math.Sin(2*math.Pi*float64(i)/float64(grid[axis])+0.3) * float64(1+axis)
			}
			return value
		}
		separator := readertest.Pick(random, " ", "\t", ",", "; ")
		var rows []string
		for index := range array.Indices(grid) {
			row := ""
			for axis, i := range index {
				row += fmt.Sprintf("%.3f%s", float64(i)*lengths[axis]/float64(grid[axis]), separator)
			}
			rows = append(rows, row+fmt.Sprint(potential(index)))
		}
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		model := mustParse(t, "model = {kind = 'linear', states = 1}", "cell.lengths="+asTOML(t, lengths),
			"cell.repeat="+asTOML(t, repeat), "potential.file="+sideFile(t, strings.Join(rows, "\n"))).Problem.Model
		var want []float64
		for index := range array.Indices(model.Grid) {
			want = append(want, potential(index))
		}
		readertest.WantEqual(t, "points", float64(len(want)), array.Size(grid)*array.Size(repeat))
		readertest.WantClose(t, "potential", model.Potential, want, 1e-12)
	}
}

func TestClosePairAgreesWithAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	outcomes := map[bool]int{}
	for range 500 {
		lengths, reach := randomLengths(random, 1+random.IntN(3)), 3*random.Float64()
		var sites []site
		want := false
		for range 5 {
			next := site{position: randomPosition(random, lengths)}
			for _, earlier := range sites {
				squared := 0.0
				for axis, length := range lengths {
					gap := math.Abs(next.position[axis] - earlier.position[axis])
					squared += math.Pow(min(gap, length-gap), 2)
				}
				want = want || squared < reach*reach
			}
			sites = append(sites, next)
		}
		_, _, got := closePair(sites, hamiltonian.Model{Lengths: lengths}.Cell(), reach)
		readertest.WantEqual(t, fmt.Sprint(sites, lengths, reach), got, want)
		outcomes[got]++
	}
	if outcomes[true] < 50 || outcomes[false] < 50 {
		t.Errorf("lopsided outcomes %v", outcomes)
	}
}
