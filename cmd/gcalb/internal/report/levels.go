package report

import (
	"fmt"
	"slices"

	"github.com/gcalb/gcalb/scf"
)

// levelList holds the levels of one spin, or of both if spin is "none".
type levelList struct {
	spin            string
	occupied, empty []float64
}

func (l levelList) heading(noun string) string { return spinHeading(noun, l.spin) }

func levelLists(result *scf.Result) []levelList {
	if model := result.Problem.Model; !model.Unrestricted || HasMesh(model) {
		list := levelList{spin: "none", occupied: result.Eigenvalues}
		for _, channel := range result.Channels {
			list.empty = append(list.empty, channel.EmptyLevels...)
		}
		slices.Sort(list.empty)
		return []levelList{list}
	}
	var lists []levelList
	for _, channel := range result.Channels {
		lists = append(lists, levelList{channel.Spin, channel.Eigenvalues, channel.EmptyLevels})
	}
	return lists
}

func (p *Printer) levels(result *scf.Result) {
	if HasMesh(result.Problem.Model) {
		p.levelsByKPoint(result)
		return
	}
	listed := len(result.Eigenvalues) > 0
	switch edges := result.BandEdges; {
	case !listed && edges != nil:
		p.Paragraph(fmt.Sprintf("The occupied levels run from %s to %s; --all-levels lists them.", energy(edges[0]), energy(edges[1])))
	case !listed:
		p.Paragraph("No state lies in the window.")
	}
	for _, list := range levelLists(result) {
		if listed && len(list.occupied) == 0 {
			p.Paragraph("No electron has spin " + list.spin + ".")
		}
		p.levelTable(list.heading("States"), list.occupied)
		p.levelTable(list.heading("Empty"), list.empty)
	}
}

func (p *Printer) levelTable(heading string, levels []float64) {
	const perLine = 4
	if len(levels) == 0 {
		return
	}
	rows := make([][]string, (len(levels)+perLine-1)/perLine)
	for i := range rows {
		line := levels[i*perLine : min((i+1)*perLine, len(levels))]
		rows[i] = make([]string, 1+perLine)
		rows[i][0] = fmt.Sprintf("%d-%d", i*perLine+1, i*perLine+len(line))
		for j, level := range line {
			rows[i][1+j] = energy(level)
		}
	}
	p.table([]column{right(heading), right("Eigenvalues"), right(""), right(""), right("")}, ends(rows, maxLevels/perLine))
}
