package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/scf"
)

func (s *session) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check DECK",
		Short: "Print a deck's resolved settings and a memory estimate",
		Long: `Read a deck, print every setting with the engine's choices filled in, and estimate the peak memory
of a run. Nothing is computed. A run too large for this machine gets a warning only, as the deck
may be meant for another.`,
		Example: "  gcalb check si8.toml --set 'cell.repeat=[2,2,2]'",
		RunE:    func(_ *cobra.Command, args []string) error { return s.check(args[0]) },
	}
	s.addDeckFlags(command)
	s.addMethodFlag(command)
	return command
}

// checkRecord is the JSON form of a checked deck.
type checkRecord struct {
	stamp
	setup
	Memory struct {
		Bytes float64 `json:"bytes"`
		// Available is nil if the system does not tell.
		Available *float64 `json:"available"`
		Fits      bool     `json:"fits"`
		Keys      []string `json:"keys"`
	} `json:"memory"`
	Warnings []string `json:"warnings"`
}

func (s *session) check(path string) error {
	deck, err := s.loadDeck(path)
	if err != nil {
		return err
	}
	resolved, err := scf.Resolve(deck.Problem)
	if err := s.agree(err); err != nil {
		return err
	}
	memory, estimate := s.budget(), needOf(resolved)
	record := checkRecord{stamp: newStamp(deck.Title), setup: newSetup(deck, resolved), Warnings: append([]string{}, warningsOf(deck)...)}
	record.Memory.Bytes, record.Memory.Keys, record.Memory.Fits = math.Ceil(estimate.bytes), estimate.drivers, true
	available := ""
	if !math.IsInf(memory.bytes, 1) {
		record.Memory.Available = &memory.bytes
		available = fmt.Sprintf("; %s has %s", memory.owner, size(memory.bytes))
	}
	if refusal := memory.admit(estimate); refusal != nil {
		record.Memory.Fits, record.Warnings = false, append(record.Warnings, refusal.Error())
	}

	s.report.Heading(deck, resolved.Model, report.MethodName(resolved.Projector.Method))
	s.report.Settings(deck.Settings(resolved))
	s.report.Paragraph(fmt.Sprintf("Memory estimate: %s%s.", size(estimate.bytes), available),
		"It is driven by "+strings.Join(estimate.drivers, ", ")+".")
	s.warn(record.Warnings...)
	return s.conclude(s.printJSON(record), nil)
}
