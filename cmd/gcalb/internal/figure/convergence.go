package figure

import "github.com/gcalb/gcalb/scf"

// History is the outer steps of one method, from step 0.
type History struct {
	Method string
	Steps  []scf.Step
}

// Convergence shows the inner steps of each history, coloured by outer step, and then the outer
// steps of all.
func Convergence(histories ...History) Figure {
	return Figure{"convergence", func() [][]panel {
		outer := chart{title: "Outer loop", xLabel: "outer step", yLabel: "relative change in exchange energy",
			logY: true, marked: true, xTicks: ticks{whole: true}}
		var row []panel
		for _, history := range histories {
			row = append(row, innerChart(history).panel())
			changes := curve{name: history.Method}
			for _, step := range history.Steps {
				if step.Outer > 0 {
					changes.add(float64(step.Outer), step.RelativeChange)
				}
			}
			if len(outer.drawable(changes.points)) > 0 {
				outer.curves = append(outer.curves, changes)
			}
		}
		if len(outer.curves) > 0 { // without exchange there is no outer loop
			row = append(row, outer.panel())
		}
		return [][]panel{row}
	}}
}

func innerChart(history History) chart {
	inner := chart{title: "Inner loops, " + history.Method, xLabel: "inner step (a colour for each outer step)",
		yLabel: "relative density residual", logY: true, marked: true, xTicks: ticks{whole: true}}
	count := 0.0
	for _, step := range history.Steps {
		var residuals curve
		for _, residual := range step.InnerResiduals {
			count++
			residuals.add(count, residual)
		}
		inner.curves = append(inner.curves, residuals)
	}
	return inner
}
