package report

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/inputs"
)

const (
	valueWidth = 56
	// maxPositions is the longest list of positions that is printed rather than counted.
	maxPositions = 8
	// adaptive stands for a setting that changes from step to step or from element to element.
	adaptive = "adaptive"
)

// Settings prints every setting, and marks those that the deck did not give.
func (p *Printer) Settings(settings []inputs.Setting) {
	var rows [][]string
	for _, setting := range settings {
		if setting.Key != "title" {
			rows = append(rows, []string{setting.Key, wrap(valueOf(setting), valueWidth), verdict(setting.Chosen, "chosen", "given")})
		}
	}
	p.table([]column{left("Key"), left("Value"), left("Source")}, rows)
}

// Choices prints the settings that the deck did not give, in the form that --set takes.
func (p *Printer) Choices(settings []inputs.Setting) {
	var fixed, varying []string
	for _, setting := range settings {
		switch {
		case !setting.Chosen:
		case setting.Value == nil:
			varying = append(varying, setting.Key)
		default:
			fixed = append(fixed, setting.Key+"="+strings.ReplaceAll(valueOf(setting), ", ", ","))
		}
	}
	var lines []string
	if fixed != nil {
		lines = append(lines, "Chosen by the engine: "+strings.Join(fixed, " "))
	}
	if varying != nil {
		lines = append(lines, "Adapted as it went: "+strings.Join(varying, " "))
	}
	p.Paragraph(lines...)
}

func valueOf(setting inputs.Setting) string {
	switch value := reflect.ValueOf(setting.Value); {
	case setting.Value == nil:
		return adaptive
	case value.Kind() != reflect.Slice:
		return plain.Line(fmt.Sprint(setting.Value))
	case value.Len() > maxPositions:
		return plural(value.Len(), "position")
	}
	return strings.ReplaceAll(fmt.Sprint(setting.Value), " ", ", ")
}

// Examples prints the names of decks beside their titles.
func (p *Printer) Examples(names, titles []string) {
	const titleWidth = 72
	rows := make([][]string, len(names))
	for i, name := range names {
		rows[i] = []string{name, wrap(titles[i], titleWidth)}
	}
	p.table([]column{left("Name"), left("Title")}, rows)
}
