package report

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/inputs"
)

const (
	valueWidth = 38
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
			value := verdict(isLeastSpin(setting, settings), "the least possible", valueOf(setting))
			rows = append(rows, []string{setting.Key, wrap(value, valueWidth), verdict(setting.Chosen, "chosen", "given")})
		}
	}
	p.table([]column{left("Key"), left("Value"), left("Source")}, rows)
}

// fittedKeys holds the keys whose values the engine fits to the problem. Any other key that the deck
// leaves out has a plain default, or follows from the deck.
var fittedKeys = []string{"cell.lengths", "cell.grid", "projector.solver", "projector.elements", "projector.basis_per_element",
	"projector.lgl_points", "projector.poles", "projector.gap", "projector.tolerance", "scf.inner_tolerance"}

// givesAtoms marks the decks whose accuracy is fitted to their grid.
func givesAtoms(setting inputs.Setting) bool {
	return strings.HasPrefix(setting.Key, "atoms") || setting.Key == "structure.file"
}

// isLeastSpin reports whether a setting is a magnetization that the deck left out at zero temperature,
// where it stays at the parity of the electron count.
func isLeastSpin(setting inputs.Setting, all []inputs.Setting) bool {
	isWarm := func(s inputs.Setting) bool { return s.Key == "model.temperature" && s.Value != 0.0 }
	return setting.Key == "model.magnetization" && setting.Value == nil && !slices.ContainsFunc(all, isWarm)
}

// Choices prints the settings that the engine fitted to the problem, in the form that --set takes.
func (p *Printer) Choices(settings []inputs.Setting) {
	var fixed, varying []string
	for _, setting := range settings {
		switch {
		case !setting.Chosen, isLeastSpin(setting, settings):
		case setting.Value == nil:
			varying = append(varying, setting.Key)
		case slices.Contains(fittedKeys, setting.Key), setting.Key == "projector.accuracy" && slices.ContainsFunc(settings, givesAtoms):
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
	const titleWidth = 60
	rows := make([][]string, len(names))
	for i, name := range names {
		rows[i] = []string{name, wrap(titles[i], titleWidth)}
	}
	p.table([]column{left("Name"), left("Title")}, rows)
}
