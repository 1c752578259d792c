package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation"
)

func (s *session) scanCommand() *cobra.Command {
	var varied []string
	var noReference bool
	command := &cobra.Command{
		Use:   "scan DECK --vary KEY=V1,V2,...",
		Short: "Solve a deck for each combination of some values",
		Long: `Solve a deck for each combination of the values that --vary lists. Each row
gives the total energy, the gap, the largest force, the cost, and the error
against a tightly converged planewave reference.

A value may be a range, FIRST:LAST:STEP. A key may be one coordinate, such as
atom.2.x or nucleus.2.x. Where the model changes, each row starts from the one
before and --out draws the curve. A DECK of - is read from standard input.`,
		Example: `  gcalb scan h2.toml --vary nucleus.2.x=11:16:0.25 --no-reference --out curve
  gcalb scan wells1d.toml --vary projector.method=gcalb,lcalb,optimal \
      --vary projector.basis_per_element=6:12:2 --out study
  gcalb scan wells2d.toml --vary 'cell.grid=[60,60],[100,100]' --csv`,
		RunE: func(command *cobra.Command, args []string) error {
			return s.scan(command.Context(), args[0], varied, noReference)
		},
	}
	command.Flags().StringArrayVar(&varied, "vary", nil, "give a key each value: `KEY=V1,V2,...` (repeatable)")
	command.Flags().BoolVar(&noReference, "no-reference", false, "skip the planewave references and the errors")
	complete(command, "vary", completeKey)
	s.addDeckFlags(command)
	s.addMethodFlag(command)
	s.addCSVFlag(command)
	s.addOutFlag(command)
	s.addFiguresFlag(command)
	return command
}

func (s *session) scan(ctx context.Context, path string, varied []string, noReference bool) error {
	variations, err := parseVariations(varied)
	if err := s.agree(err); err != nil {
		return err
	}
	deck, err := s.loadDeck(path)
	if err != nil {
		return err
	}
	s.warn(scanWarnings(deck, variations)...)
	folder, err := s.openFolder("")
	if err != nil {
		return err
	}
	options := s.batchOptions()
	options.SkipReferences = noReference
	study, err := validation.Scan(ctx, deck, variations, options)
	if err != nil {
		return s.batchFailure(err)
	}

	record := struct {
		stamp
		*validation.Study
	}{newStamp(deck.Title), study}
	table := file{"scan.csv", func(w io.Writer) error { return output.Study(w, deck.Title, study) }}
	s.report.Title(deck.Title)
	s.report.Study(study)
	s.warn(rowWarnings(study)...)
	printed := errors.Join(s.printJSON(record), s.printCSV(table))
	saved := s.write(func() error {
		return s.save(folder, record, append(s.figureFiles(deck.Title, figure.Scan(study)), table))
	})
	return s.conclude(errors.Join(printed, saved), verdictOn(study))
}

func parseVariations(texts []string) ([]validation.Variation, error) {
	if len(texts) == 0 {
		return nil, refused(errors.New("scan needs --vary KEY=V1,V2,..., such as --vary projector.basis_per_element=6,8,10"))
	}
	variations := make([]validation.Variation, len(texts))
	for i, text := range texts {
		var err error
		if variations[i], err = validation.ParseVariation(text); err != nil {
			return nil, refused(err)
		}
	}
	return variations, nil
}

// scanWarnings returns the warnings of the first row's deck, which tell of a key that is varied in vain.
func scanWarnings(deck *inputs.Deck, variations []validation.Variation) []string {
	var first []string
	methodVaries := false
	for _, variation := range variations {
		first = append(first, variation.Key+"="+variation.Values[0])
		methodVaries = methodVaries || strings.EqualFold(variation.Key, "projector.method")
	}
	switch varied, err := deck.With(first...); {
	case err != nil: // the scan will report it
		return nil
	case methodVaries:
		return varied.Warnings
	default:
		return warningsOf(varied)
	}
}

// batchOptions holds each calculation of a batch to the memory budget. All ranks must call it.
func (s *session) batchOptions() validation.Options {
	memory := s.budget()
	return validation.Options{
		Check:      func(resolved scf.Problem) error { return memory.admit(needOf(resolved)) },
		OnProgress: s.meter.Update,
	}
}

// batchFailure lets the ranks end in good order after a refusal, which all of them reach.
func (s *session) batchFailure(err error) error {
	if is[*validation.PlanError](err) {
		return s.agree(err)
	}
	return err
}

func (s *session) printCSV(table file) error {
	if !s.flags.csv {
		return nil
	}
	return table.content(s.stdout)
}

// rowWarnings gives each kind of warning once, and lists the other rows that have it. Warnings are of
// a kind if they agree up to their first number.
func rowWarnings(study *validation.Study) []string {
	var kinds, warnings []string
	others := map[string][]string{}
	for i, row := range study.Rows {
		for _, warning := range row.Warnings {
			kind := warning[:strings.IndexAny(warning+"0", "0123456789")]
			if slices.Contains(kinds, kind) {
				others[kind] = append(others[kind], strconv.Itoa(i+1))
			} else {
				kinds, warnings = append(kinds, kind), append(warnings, fmt.Sprintf("row %d: %s", i+1, warning))
			}
		}
	}
	for i, kind := range kinds {
		if others[kind] != nil {
			warnings[i] += " (likewise in row " + strings.Join(others[kind], ", ") + ")"
		}
	}
	return warnings
}

// verdictOn returns the error of the first row that failed or, without one, that did not converge.
func verdictOn(study *validation.Study) error {
	for _, trouble := range []struct {
		row  validation.Status
		exit int
	}{{validation.Failed, statusFailure}, {validation.NotConverged, statusNotConverged}} {
		for i, row := range study.Rows {
			if row.Status == trouble.row {
				return &statusError{error: fmt.Errorf("row %d: %s", i+1, row.Reason), status: trouble.exit}
			}
		}
	}
	return nil
}
