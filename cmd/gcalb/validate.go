package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/validation"
)

func (s *session) validateCommand() *cobra.Command {
	var full bool
	command := &cobra.Command{
		Use:   "validate",
		Short: "Recompute the tables of the paper, and published totals",
		Long: `Recompute the 1D table and the SCF table of Li and Lin with their settings, and the totals of
some atoms and quantum dots. Print each figure beside the published one with a verdict. A miss gives
exit status 1.`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(command *cobra.Command, _ []string) error { return s.validate(command.Context(), full) },
	}
	command.Flags().BoolVar(&full, "full", false, "add the 2D, 3D, degrees-of-freedom and weak-scaling tables (slow)")
	s.addJSONFlag(command)
	s.addCSVFlag(command)
	s.addOutFlag(command)
	s.addFiguresFlag(command)
	return command
}

func (s *session) validate(ctx context.Context, full bool) error {
	folder, err := s.openFolder("")
	if err != nil {
		return err
	}
	tables, err := validation.Validate(ctx, full, s.batchOptions())
	if err != nil {
		return s.batchFailure(err)
	}

	record := struct {
		stamp
		*validation.Report
	}{newStamp(""), tables}
	table := file{"validation.csv", func(w io.Writer) error { return output.Validation(w, tables) }}
	s.report.Validation(tables)
	printed := errors.Join(s.printJSON(record), s.printCSV(table))
	saved := s.write(func() error {
		return s.save(folder, record, append(s.figureFiles("Recomputed, beside Li and Lin", figure.Paper(tables)...), table))
	})
	var verdict error
	if !tables.Passed {
		verdict = fmt.Errorf("figures that miss their criteria: %d", tables.Misses())
	}
	return s.conclude(errors.Join(printed, saved), verdict)
}
