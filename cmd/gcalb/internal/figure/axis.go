package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// fit gives an axis a range that can be drawn, with a fraction of it left free at the top.
// A logarithmic axis holds exponents.
func fit(axis *plot.Axis, logarithmic bool, free float64) {
	if axis.Min > axis.Max { // no points
		axis.Min, axis.Max = 0, 0
	}
	if !logarithmic {
		axis.Min, axis.Max = widen(axis.Min, axis.Max)
	}
	axis.Max += (axis.Max - axis.Min) * free / (1 - free)
	if logarithmic {
		const slack = 1e-14 // for the rounding in the logarithm of a power of ten
		axis.Min = math.Floor(axis.Min + slack)
		axis.Max = max(math.Ceil(axis.Max-slack), axis.Min+1)
		axis.Tick.Marker = ticks{whole: true, prefix: "1e"}
	}
}

// widen opens a range that is empty, or that holds only the noise on a constant.
func widen(low, high float64) (float64, float64) {
	switch size := max(math.Abs(low), math.Abs(high)); {
	case size < 1e-200:
		return 0, 1
	case high-low < 1e-5*size:
		return low - size/10, high + size/10
	}
	return low, high
}

// ticks marks an axis at steps of 1, 2 or 5 times a power of ten.
type ticks struct {
	// whole keeps to whole numbers.
	whole  bool
	prefix string
}

// Ticks implements plot.Ticker.
func (t ticks) Ticks(low, high float64) []plot.Tick {
	const most = 8
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	if t.whole {
		step = max(step, 1)
	}
	for i := 0; (high-low)/step > most; i++ {
		step *= [...]float64{2, 2.5, 2}[i%3]
	}
	var marks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high; i++ {
		value := i*step + 0 // adding zero turns -0 into 0
		marks = append(marks, plot.Tick{Value: value, Label: t.prefix + strconv.FormatFloat(value, 'g', 8, 64)})
	}
	return marks
}
