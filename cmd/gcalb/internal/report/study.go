package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/validation"
)

// scanColumn is a column of a scan's tables, with its cell in a row.
type scanColumn struct {
	heading string
	cell    func(validation.Row) string
}

// Study prints a scan in two tables, and the reason for each row that is not sound. Beside the keys
// stands what the scan is about: the physics along a curve, and otherwise the errors.
func (p *Printer) Study(study *validation.Study) {
	var grids []string
	for _, row := range study.Rows {
		if grid := gridName(row.ReferenceGrid); row.ReferenceGrid != nil && !slices.Contains(grids, grid) {
			grids = append(grids, grid)
		}
	}
	first, second := physicsColumns(study), errorColumns(study)
	if study.Curve == "" && grids != nil {
		first, second = second, first
	}
	p.scanTable(study, append(keyColumns(study.Keys), first...))
	p.scanTable(study, append(second, costColumns...))
	notes := append(reasons(study), sharedCell(study))
	if grids != nil {
		notes = append(notes, "Errors are against planewaves on a grid of "+strings.Join(grids, " or ")+".")
	}
	p.Paragraph(notes...)
}

func (p *Printer) scanTable(study *validation.Study, shown []scanColumn) {
	columns := []column{right("Row")}
	for _, c := range shown {
		columns = append(columns, right(c.heading))
	}
	var rows [][]string
	for i, row := range study.Rows {
		cells := []string{strconv.Itoa(i + 1)}
		if row.Status != validation.OK {
			cells[0] = "!" + cells[0]
		}
		for _, c := range shown {
			cells = append(cells, c.cell(row))
		}
		rows = append(rows, cells)
	}
	p.table(columns, rows)
}

func keyColumns(keys []string) (columns []scanColumn) {
	const headingWidth, valueWidth = 12, 40
	for k, name := range shortKeys(keys) {
		heading := wrap(plain.Line(strings.ReplaceAll(name, "_", " ")), headingWidth)
		columns = append(columns, scanColumn{heading, func(r validation.Row) string { return plain.Short(r.Values[k], valueWidth) }})
	}
	return columns
}

func physicsColumns(study *validation.Study) []scanColumn {
	columns := []scanColumn{
		{"Total energy\n(hartree)", func(r validation.Row) string {
			if r.Energy == nil {
				return missing
			}
			return energy(r.Energy.Total)
		}},
		{"Gap\n(hartree)", func(r validation.Row) string { return optional(sixPlaces, r.Gap) }},
	}
	if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return r.LargestForce != nil }) {
		columns = append(columns, scanColumn{"Largest force\n(hartree/bohr)", func(r validation.Row) string { return optional(small, r.LargestForce) }})
	}
	return columns
}

func errorColumns(study *validation.Study) (columns []scanColumn) {
	if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return r.Error != nil || r.ReferenceGrid != nil }) {
		columns = append(columns, scanColumn{"Eigenvalue\nerror", func(r validation.Row) string { return optional(small, r.Error) }})
	}
	if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return r.TotalError != nil }) {
		columns = append(columns,
			scanColumn{"Exchange\nerror", func(r validation.Row) string { return optional(small, r.ExchangeError) }},
			scanColumn{"Total\nerror", func(r validation.Row) string { return optional(small, r.TotalError) }})
	} else {
		columns = append(columns, scanColumn{"Error\nestimate", func(r validation.Row) string { return optional(small, r.ErrorEstimate) }})
	}
	return append(columns, scanColumn{"DOFs", func(r validation.Row) string { return strconv.Itoa(r.DOFs) }})
}

var costColumns = []scanColumn{
	{"T_basis\n(s)", func(r validation.Row) string { return seconds(r.Timings.Basis) }},
	{"T_DG\n(s)", func(r validation.Row) string { return seconds(r.Timings.DG) }},
	{"Time\n(s)", func(r validation.Row) string { return seconds(r.Timings.Total) }},
	{"Total\niter.", func(r validation.Row) string { return strconv.Itoa(r.Iterations) }},
}

// sharedCell names the grid, and the cell, that all rows of a curve have. It is empty if there is none.
func sharedCell(study *validation.Study) string {
	if study.Curve == "" {
		return ""
	}
	first := study.Rows[0]
	if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return !slices.Equal(r.Grid, first.Grid) }) {
		return ""
	}
	text := "All rows have a grid of " + gridName(first.Grid)
	if slices.ContainsFunc(study.Rows, func(r validation.Row) bool { return !slices.Equal(r.Lengths, first.Lengths) }) {
		return text + "."
	}
	return text + " and a cell of " + joined("%.6g", first.Lengths, " x ") + " bohr."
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

// shortKeys drops the name of each key's table, unless two keys would then look the same. A
// coordinate keeps the name of its centre.
func shortKeys(keys []string) []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key[strings.LastIndex(key, ".")+1:]
		if slices.Contains([]string{"x", "y", "z"}, names[i]) {
			names[i] = key
		}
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
