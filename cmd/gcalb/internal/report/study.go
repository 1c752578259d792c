package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/validation"
)

// Study prints a scan, a row for each combination, and the reason for each row that is not sound.
func (p *Printer) Study(study *validation.Study) {
	const maxValueWidth = 40
	interacting := slices.ContainsFunc(study.Rows, func(row validation.Row) bool { return row.TotalError != nil })
	columns := []column{right("Row")}
	for _, name := range shortKeys(study.Keys) {
		columns = append(columns, right(wrap(plain.Line(strings.ReplaceAll(name, "_", " ")), 12)))
	}
	columns = append(columns, right("Eigenvalue\nerror"))
	if interacting {
		columns = append(columns, right("Exchange\nerror"), right("Total\nerror"))
	} else {
		columns = append(columns, right("Error\nestimate"))
	}
	columns = append(columns, right("DOFs"), right("T_basis\n(s)"), right("T_DG\n(s)"), right("Time\n(s)"), right("Total\niter."))

	var rows [][]string
	var grids []string
	for i, row := range study.Rows {
		cells := []string{strconv.Itoa(i + 1)}
		if row.Status != validation.OK {
			cells[0] = "!" + cells[0]
		}
		for _, value := range row.Values {
			cells = append(cells, plain.Short(value, maxValueWidth))
		}
		cells = append(cells, optional(small, row.Error))
		if interacting {
			cells = append(cells, optional(small, row.ExchangeError), optional(small, row.TotalError))
		} else {
			cells = append(cells, optional(small, row.ErrorEstimate))
		}
		rows = append(rows, append(cells, strconv.Itoa(row.DOFs),
			seconds(row.Timings.Basis), seconds(row.Timings.DG), seconds(row.Timings.Total), strconv.Itoa(row.Iterations)))
		if grid := gridName(row.ReferenceGrid); !slices.Contains(grids, grid) {
			grids = append(grids, grid)
		}
	}
	p.table(columns, rows)
	p.Paragraph(append(reasons(study), "Errors are against planewaves on a grid of "+strings.Join(grids, " or ")+".")...)
}

// reasons gives each reason once, after the rows that it holds for.
func reasons(study *validation.Study) []string {
	var distinct []string
	rows := map[string][]string{}
	for i, row := range study.Rows {
		if row.Status != validation.OK {
			if rows[row.Reason] == nil {
				distinct = append(distinct, row.Reason)
			}
			rows[row.Reason] = append(rows[row.Reason], strconv.Itoa(i+1))
		}
	}
	for i, reason := range distinct {
		distinct[i] = fmt.Sprintf("Row %s: %s", strings.Join(rows[reason], ", "), reason)
	}
	return distinct
}

// shortKeys drops the name of each key's table, unless two keys would then look the same.
func shortKeys(keys []string) []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key[strings.LastIndex(key, ".")+1:]
		if slices.Contains(names[:i], names[i]) {
			return keys
		}
	}
	return names
}

// Validation prints each of the paper's tables with its verdicts, and then the count.
func (p *Printer) Validation(report *validation.Report) {
	judged, unjudged := 0, 0
	for _, table := range report.Tables {
		p.Paragraph(append([]string{table.Title}, table.Notes...)...)
		var rows [][]string
		var notes []string
		for _, figure := range table.Figures {
			format := func(value float64) string { return fmt.Sprintf(figure.Format, value) }
			mark := verdict(figure.Passed, "ok", "MISS")
			if figure.Passed && figure.Criterion == "" {
				mark = missing
				unjudged++
			} else {
				judged++
			}
			rows = append(rows, []string{wrap(figure.Case, 20), wrap(figure.Quantity, 16), optional(format, figure.Computed),
				optional(format, figure.Published), wrap(figure.Criterion, 25), mark})
			if figure.Reason != "" {
				notes = append(notes, fmt.Sprintf("%s, %s: %s", figure.Case, figure.Quantity, figure.Reason))
			}
		}
		p.table([]column{left("Case"), left("Quantity"), right("Computed"), right("Published"), left("Criterion"), left("Verdict")}, rows)
		p.Paragraph(notes...)
	}
	p.Paragraph(fmt.Sprintf("%d of %d figures meet their criteria; %d more have no verdict.", judged-report.Misses(), judged, unjudged))
}
