package figure

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/validation"
)

// stepCase matches the cases of the paper's SCF table, which name a method and an outer step.
var stepCase = regexp.MustCompile(`^(.+), step (\d+)$`)

// Paper shows the paper's errors against the basis size and its SCF history, each beside ours.
func Paper(tables *validation.Report) []Figure {
	var errors, history []chart
	for _, table := range tables.Tables {
		if len(table.Curves) > 0 {
			errors = append(errors, errorChart(table))
		}
		steps := chart{title: table.Title, xLabel: "outer step", marked: true, xTicks: ticks{whole: true}}
		energy, change := steps, steps
		energy.yLabel, energy.curves = "exchange energy (hartree)", stepCurves(table, "E_X")
		change.yLabel, change.curves, change.logY = "relative change in exchange energy", stepCurves(table, "relative change"), true
		if energy.curves != nil {
			history = append(history, energy, change)
		}
	}
	return slices.Concat(rowOf("errors", errors), rowOf("convergence", history))
}

// errorChart counts degrees of freedom if the table has planewaves, which have no elements.
func errorChart(table validation.Table) chart {
	c := chart{title: table.Title, xLabel: "basis functions per element", yLabel: "relative error of the eigenvalues",
		logY: true, marked: true, xTicks: ticks{whole: true}}
	byDOFs := slices.ContainsFunc(table.Curves, func(c validation.Curve) bool { return c.Method == projector.Planewave })
	if byDOFs {
		c.xLabel, c.logX, c.xTicks = "degrees of freedom", true, nil
	}
	for _, errors := range table.Curves {
		pair := pairOf(report.MethodName(errors.Method))
		for _, point := range errors.Points {
			size := point.BasisPerElement
			if byDOFs {
				size = point.DOFs
			}
			pair[0].add(float64(size), point.Computed)
			pair[1].add(float64(size), point.Published)
		}
		c.curves = append(c.curves, pair...)
	}
	return c
}

// pairOf returns two empty curves of a method: ours, and then the paper's.
func pairOf(method string) []curve {
	return []curve{{name: method}, {name: method + ", published", reference: true}}
}

// rowOf returns a figure of the charts, if there are any.
func rowOf(name string, charts []chart) []Figure {
	if len(charts) == 0 {
		return nil
	}
	return []Figure{{name, func() [][]panel {
		var row []panel
		for _, c := range charts {
			row = append(row, c.panel())
		}
		return [][]panel{row}
	}}}
}

// stepCurves returns a pair of curves of a quantity for each method.
func stepCurves(table validation.Table, quantity string) (curves []curve) {
	for _, figure := range table.Figures {
		match := stepCase.FindStringSubmatch(figure.Case)
		if match == nil || figure.Quantity != quantity {
			continue
		}
		method := match[1]
		x, _ := strconv.ParseFloat(match[2], 64) // digits
		ours := slices.IndexFunc(curves, func(c curve) bool { return c.name == method })
		if ours < 0 {
			ours = len(curves)
			curves = append(curves, pairOf(method)...)
		}
		for i, y := range []*float64{figure.Computed, figure.Published} {
			if y != nil {
				curves[ours+i].add(x, *y)
			}
		}
	}
	return curves
}
