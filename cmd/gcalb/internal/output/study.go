package output

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/validation"
)

// Study writes a scan as CSV. Each row ends with the deck's title, so that the files of several
// scans can be joined.
func Study(w io.Writer, title string, study *validation.Study) error {
	rows := [][]string{append(cells(study.Keys), "method", "status", "error", "error_estimate", "exchange_error",
		"total_error", "dofs", "basis_time", "dg_time", "total_time", "iterations", "total_energy", "gap", "largest_force", "title")}
	for _, row := range study.Rows {
		total := ""
		if row.Energy != nil {
			total = exact(row.Energy.Total)
		}
		rows = append(rows, append(cells(row.Values), string(row.Method), string(row.Status),
			optional(row.Error), optional(row.ErrorEstimate), optional(row.ExchangeError), optional(row.TotalError),
			strconv.Itoa(row.DOFs), exact(row.Timings.Basis), exact(row.Timings.DG), exact(row.Timings.Total),
			strconv.Itoa(row.Iterations), total, optional(row.Gap), optional(row.LargestForce), plain.Cell(title)))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Validation writes the paper's tables as CSV, a figure to a row.
func Validation(w io.Writer, report *validation.Report) error {
	rows := [][]string{{"table", "case", "quantity", "computed", "published", "criterion", "passed"}}
	for _, table := range report.Tables {
		for _, figure := range table.Figures {
			rows = append(rows, append(cells([]string{table.Title, figure.Case, figure.Quantity}),
				optional(figure.Computed), optional(figure.Published), plain.Cell(figure.Criterion), strconv.FormatBool(figure.Passed)))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func cells(texts []string) []string {
	var safe []string
	for _, text := range texts {
		safe = append(safe, plain.Cell(text))
	}
	return safe
}

func optional(value *float64) string {
	if value == nil {
		return ""
	}
	return exact(*value)
}
