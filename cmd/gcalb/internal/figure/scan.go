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

// Scan shows a study's errors and times against one of its keys, with a curve for each combination
// of the others. Rows that failed or did not converge are left out.
func Scan(study *validation.Study) Figure {
	return Figure{"scan", func() [][]panel {
		key := abscissa(study)
		against := func(title, label string, value func(validation.Row) *float64) panel {
			c, place := axisFor(study, key)
			c.title, c.yLabel, c.curves = title, label, curvesOf(study, key, place, value)
			return c.panel()
		}
		row := []panel{against("Eigenvalues", "relative error", func(r validation.Row) *float64 { return r.Error })}
		if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return r.ExchangeError != nil && *r.ExchangeError > 0 }) {
			row = append(row, against("Exchange energy", "error (hartree)", func(r validation.Row) *float64 { return r.ExchangeError }))
		}
		return [][]panel{append(row, against("Wall time", "seconds", func(r validation.Row) *float64 { return &r.Timings.Total }))}
	}}
}

// abscissa picks the key of the horizontal axis: the basis size, or the last key with numbers for
// values, or the last key.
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
	c := chart{xLabel: plain.Line(study.Keys[key]), logY: true, marked: true}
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
			parts = append(parts, key[strings.LastIndex(key, ".")+1:]+" "+values[k])
		}
	}
	return plain.Line(strings.Join(parts, ", "))
}
