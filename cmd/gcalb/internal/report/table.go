// Package report prints results for a reader, as plain text within 80 columns.
//
// Its functions return no errors: the caller's writer is expected to keep the first.
package report

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/mitchellh/go-wordwrap"
	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
)

// PageWidth is the columns of a standard terminal.
const PageWidth = 80

const (
	// padding counts the spaces around a cell.
	padding = 2
	// missing fills a cell that has no number.
	missing = "-"
)

// Printer writes blocks of text, with a blank line between them.
type Printer struct {
	w       io.Writer
	started bool
}

// New returns a printer to w.
func New(w io.Writer) *Printer { return &Printer{w: w} }

func (p *Printer) startBlock() {
	if p.started {
		p.print("\n")
	}
	p.started = true
}

func (p *Printer) print(text string) { _, _ = io.WriteString(p.w, text) }

// Paragraph prints a block of lines, each wrapped to the page. It skips those that are empty.
func (p *Printer) Paragraph(lines ...string) {
	text := ""
	for _, line := range lines {
		if line = plain.Line(line); line != "" {
			text += wrap(line, PageWidth) + "\n"
		}
	}
	if text != "" {
		p.startBlock()
		p.print(text)
	}
}

// wrap breaks a line at spaces, and within a word that is wider than a line.
func wrap(text string, width int) string {
	var wrapped strings.Builder
	used := 0
	for _, r := range wordwrap.WrapString(text, uint(width)) {
		if r == '\n' {
			used = 0
		} else if used += twwidth.Width(string(r)); used > width {
			wrapped.WriteByte('\n')
			used = twwidth.Width(string(r))
		}
		wrapped.WriteRune(r)
	}
	return wrapped.String()
}

// column has a heading, which may have several lines.
type column struct {
	heading string
	align   tw.Align
}

func left(heading string) column  { return column{heading, tw.AlignLeft} }
func right(heading string) column { return column{heading, tw.AlignRight} }

// table prints rows under their headings. Columns that overrun the page go on in another table,
// which repeats the first.
func (p *Printer) table(columns []column, rows [][]string) {
	widths := make([]int, len(columns))
	for j, c := range columns {
		widths[j] = widthOf(c.heading)
		for _, row := range rows {
			widths[j] = max(widths[j], widthOf(row[j]))
		}
		widths[j] += padding
	}
	for from := 1; from < len(columns); {
		to, used := from+1, widths[0]+widths[from]
		for ; to < len(columns) && used+widths[to] <= PageWidth; to++ {
			used += widths[to]
		}
		parts := make([][]string, len(rows))
		for i, row := range rows {
			parts[i] = append(row[:1:1], row[from:to]...)
		}
		p.startBlock()
		p.print(render(append(columns[:1:1], columns[from:to]...), parts))
		from = to
	}
}

// rowByRow returns a function that prints the next row of a table, under the headings if it is the first
// or starts anew. No cell may be wider than its heading, so that rows printed alone line up.
func (p *Printer) rowByRow(columns ...column) func(anew bool, row ...string) {
	started := false
	return func(anew bool, row ...string) {
		text := render(columns, [][]string{row})
		if anew || !started {
			p.startBlock()
		} else {
			text = text[strings.LastIndex(strings.TrimSuffix(text, "\n"), "\n")+1:]
		}
		started = true
		p.print(text)
	}
}

func widthOf(cell string) int {
	width := 0
	for line := range strings.SplitSeq(cell, "\n") {
		width = max(width, twwidth.Width(line))
	}
	return width
}

// render lays out a table with a rule under its headings and no other lines.
func render(columns []column, rows [][]string) string {
	var headings []string
	var alignment tw.Alignment
	for _, c := range columns {
		headings, alignment = append(headings, c.heading), append(alignment, c.align)
	}
	var text strings.Builder
	table := tablewriter.NewTable(&text,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		})),
		tablewriter.WithAlignment(alignment),
		tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(headings)
	// Neither call can fail on rows of strings and a strings.Builder.
	_ = table.Bulk(rows)
	_ = table.Render()
	var trimmed strings.Builder
	for line := range strings.Lines(text.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

// small writes an error or a residual.
func small(value float64) string { return fmt.Sprintf("%.2e", value) }

// energy writes hartrees.
func energy(value float64) string {
	if value > -1e7 && value < 1e7 {
		return fmt.Sprintf("%.10f", value+0) // adding zero turns -0 into 0
	}
	return fmt.Sprintf("%.10e", value)
}

func sixPlaces(value float64) string { return fmt.Sprintf("%.6f", value) }

// spin writes a magnetization or ⟨S²⟩. Round-off below zero does not show as -0.
func spin(value float64) string { return sixPlaces(math.Round(value*1e6)/1e6 + 0) }

func seconds(value float64) string { return fmt.Sprintf("%.3f", value) }

// joined writes numbers with a separator between them.
func joined(format string, values []float64, separator string) string {
	var texts []string
	for _, value := range values {
		texts = append(texts, fmt.Sprintf(format, value+0)) // adding zero turns -0 into 0
	}
	return strings.Join(texts, separator)
}

func optional(format func(float64) string, value *float64) string {
	if value == nil {
		return missing
	}
	return format(*value)
}
