package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/validation"
)

// quantity is what one panel of a scan shows.
type quantity struct {
	title, label string
	value        func(validation.Row) *float64
}

var (
	physicalQuantities = []quantity{
		{"Total energy", "energy (hartree)", func(r validation.Row) *float64 {
			if r.Energy == nil {
				return nil
			}
			return &r.Energy.Total
		}},
		{"Gap", "gap (hartree)", func(r validation.Row) *float64 { return r.Gap }},
		{"Largest force", "force (hartree/bohr)", func(r validation.Row) *float64 { return r.LargestForce }},
	}
	errorQuantities = []quantity{
		{"Eigenvalues", "relative error", func(r validation.Row) *float64 { return r.Error }},
		{"Exchange energy", "error (hartree)", func(r validation.Row) *float64 { return r.ExchangeError }},
	}
	wallTime = quantity{"Wall time", "time (s)", func(r validation.Row) *float64 { return &r.Timings.Total }}
)

// Scan shows a study against one of its keys, with a curve for each combination of the others: a row
// of panels for the physics, and one for the errors and the time if there were references. Rows that
// failed or did not converge are left out.
func Scan(study *validation.Study) Figure {
	return Figure{"scan", func() [][]panel {
		numerical := abscissa(study)
		physical := slices.Index(study.Keys, study.Curve)
		if physical < 0 {
			physical = numerical
		}
		var rows [][]panel
		if shown := measured(study, physicalQuantities); shown != nil {
			rows = append(rows, scanPanels(study, physical, shown, false))
		}
		if shown := measured(study, errorQuantities); shown != nil || rows == nil {
			rows = append(rows, scanPanels(study, numerical, append(shown, wallTime), true))
		}
		slices.SortStableFunc(rows, func(a, b []panel) int { return len(b) - len(a) }) // the first row sets the width
		return rows
	}}
}

// measured returns the quantities that are not zero or absent in every row.
func measured(study *validation.Study, quantities []quantity) (found []quantity) {
	for _, q := range quantities {
		if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return q.value(r) != nil && *q.value(r) != 0 }) {
			found = append(found, q)
		}
	}
	return found
}

func scanPanels(study *validation.Study, key int, quantities []quantity, logY bool) (panels []panel) {
	for _, q := range quantities {
		c, place := axisFor(study, key)
		c.title, c.yLabel, c.logY, c.curves = q.title, q.label, logY, curvesOf(study, key, place, q.value)
		panels = append(panels, c.panel())
	}
	return panels
}

// abscissa picks the key of the errors' horizontal axis: the basis size, or the last key with numbers
// for values, or the last key.
func abscissa(study *validation.Study) int {
	if key := slices.IndexFunc(study.Keys, func(name string) bool { return strings.EqualFold(name, "projector.basis_per_element") }); key >= 0 {
		return key
	}
	for key := len(study.Keys) - 1; key >= 0; key-- {
		if _, numbers := valuesOf(study, key); numbers != nil {
			return key
		}
	}
	return len(study.Keys) - 1
}

// valuesOf returns the distinct values of a key and, if all are numbers, those numbers.
func valuesOf(study *validation.Study, key int) (values []string, numbers []float64) {
	for _, row := range study.Rows {
		if !slices.Contains(values, row.Values[key]) {
			values = append(values, row.Values[key])
		}
	}
	for _, value := range values {
		number, err := strconv.ParseFloat(strings.Trim(value, "[] "), 64)
		if err != nil || plotter.CheckFloats(number) != nil {
			return values, nil
		}
		numbers = append(numbers, number)
	}
	return values, numbers
}

// axisFor returns an empty chart along a key, and the place of each of the key's values on it.
func axisFor(study *validation.Study, key int) (chart, map[string]float64) {
	c := chart{xLabel: plain.Line(axisLabel(study.Keys[key], study.Units)), marked: true}
	values, numbers := valuesOf(study, key)
	switch {
	case numbers == nil:
		var names plot.ConstantTicks
		for i, value := range values {
			numbers = append(numbers, float64(i))
			names = append(names, plot.Tick{Value: float64(i), Label: plain.Short(value, 14)})
		}
		c.xTicks = names
	case slices.Min(numbers) > 0 && slices.Max(numbers) >= 100*slices.Min(numbers):
		c.logX = true
	case !slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Round(x) }):
		c.xTicks = ticks{whole: true}
	}
	place := map[string]float64{}
	for i, value := range values {
		place[value] = numbers[i]
	}
	return c, place
}

func curvesOf(study *validation.Study, key int, place map[string]float64, value func(validation.Row) *float64) []curve {
	var curves []curve
	for _, row := range study.Rows {
		name := curveName(study.Keys, row.Values, key)
		i := slices.IndexFunc(curves, func(c curve) bool { return c.name == name })
		if i < 0 {
			i, curves = len(curves), append(curves, curve{name: name})
		}
		if y := value(row); y != nil && row.Status == validation.OK {
			curves[i].add(place[row.Values[key]], *y)
		}
	}
	for _, c := range curves {
		slices.SortFunc(c.points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	}
	return curves
}

func curveName(keys, values []string, except int) string {
	var parts []string
	for k, key := range keys {
		if k != except {
			name, _ := wordsFor(key, "")
			parts = append(parts, name+" "+values[k])
		}
	}
	return plain.Line(strings.Join(parts, ", "))
}
