package validation

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

// boxStep is the multiple, in bohr, to which the engine rounds up the sides of a box.
const boxStep = 0.5

// changesModel reports whether a key is of the physics, and not of how it is solved.
func changesModel(key string) bool {
	key = foldKey(key)
	table, _, _ := strings.Cut(key, ".")
	return !slices.Contains([]string{"title", "projector", "scf", "mixing"}, table) &&
		!slices.Contains([]string{"cell.grid", "cell.cutoff", "model.empty_states"}, key)
}

// curveKey picks the key along which the model changes: one with numbers before one with words, then
// the one with the most values, then the last. It is empty if the rows are of one model.
func curveKey(variations []Variation) string {
	key, best := "", 0
	for _, v := range variations {
		merit := len(v.Values)
		if merit < 2 || !changesModel(v.Key) {
			continue
		}
		if !slices.ContainsFunc(v.Values, isWord) {
			merit += MaxScanRows
		}
		if merit >= best {
			key, best = v.Key, merit
		}
	}
	return key
}

func isWord(value string) bool {
	_, err := strconv.ParseFloat(value, 64)
	return err != nil && !strings.HasPrefix(value, "[")
}

// groupRows sorts the jobs of the rows into groups that differ in none but the free keys.
func groupRows(rows batch, keys []string, table [][]string, free func(key string) bool) []batch {
	var groups []batch
	index := map[string]int{}
	for i, values := range table {
		name := ""
		for k, value := range values {
			if !free(keys[k]) {
				name += strconv.Quote(value)
			}
		}
		if _, known := index[name]; !known {
			index[name] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[name]] = append(groups[index[name]], rows[i])
	}
	return groups
}

// linkRows makes each row of a curve start from the one before. With fewer curves than ranks it cuts them
// into runs of neighbours, so that no rank idles. A linear model has no state to hand on.
func linkRows(curves []batch, ranks int) {
	runs := (ranks + len(curves) - 1) / len(curves)
	for _, curve := range curves {
		for run := range slices.Chunk(curve, (len(curve)+runs-1)/runs) {
			for i, j := range run[1:] {
				if j.problem.Model.Interacting {
					run[i].next = j
				}
			}
		}
	}
}

// sharesGrid reports whether rows that differ in this key keep one box and one grid. Copies of the
// cell need a grid that grows with them.
func sharesGrid(key string) bool { return changesModel(key) && !strings.EqualFold(key, "cell.repeat") }

// holdBox gives the rows whose box is left to the engine one that holds each row's own. An atom that
// the scan does not move thus keeps its place on the grid.
func holdBox(rows batch) error {
	low, high := slices.Repeat([]float64{math.Inf(1)}, 3), slices.Repeat([]float64{math.Inf(-1)}, 3)
	var unboxed []*hamiltonian.Model
	for _, j := range rows {
		m := &j.problem.Model
		if m.Lengths != nil || m.Lattice != nil {
			continue
		}
		own, err := j.resolve()
		if err != nil {
			return err
		}
		for axis, length := range own.Model.Lengths {
			corner := m.Ions[0].Position[axis] - own.Model.Ions[0].Position[axis]
			low[axis], high[axis] = min(low[axis], corner), max(high[axis], corner+length)
		}
		unboxed = append(unboxed, m)
	}
	if len(unboxed) < 2 {
		return nil
	}
	inBox := func(x []float64) []float64 { return floats.SubTo(make([]float64, len(x)), x, low) }
	for _, m := range unboxed {
		for _, side := range inBox(high) {
			const roundOff = 1e-9
			m.Lengths = append(m.Lengths, boxStep*math.Ceil(side/boxStep-roundOff))
		}
		m.Ions, m.Wells = slices.Clone(m.Ions), slices.Clone(m.Wells)
		for i := range m.Ions {
			m.Ions[i].Position = inBox(m.Ions[i].Position)
		}
		for i := range m.Wells {
			m.Wells[i].Position = inBox(m.Wells[i].Position)
		}
	}
	return nil
}

// holdGrid gives the rows whose grid is left to the engine the most points that any of them needs.
func holdGrid(rows batch) error {
	finest := map[int][]int{} // by dimension
	chosen := map[*scf.Problem]int{}
	for _, j := range rows {
		if j.problem.Model.Grid != nil {
			continue
		}
		own, err := j.resolve()
		if err != nil {
			return err
		}
		axes := len(own.Model.Grid)
		if finest[axes] == nil {
			finest[axes] = make([]int, axes)
		}
		for axis, points := range own.Model.Grid {
			finest[axes][axis] = max(finest[axes][axis], points)
		}
		chosen[&j.problem] = axes
	}
	for problem, axes := range chosen {
		problem.Model.Grid = slices.Clone(finest[axes])
	}
	return nil
}
