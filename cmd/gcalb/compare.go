package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation"
)

// comparedOrbitals counts the copies of the orbitals that the difference of two projectors holds.
const comparedOrbitals = 3

func (s *session) compareCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "compare DECK",
		Short: "Solve a deck by GC-ALB and by planewaves, side by side",
		Long: `Solve a deck by GC-ALB and by planewaves on the same grid, whichever method it names. Print the two
SCF histories side by side, then the differences in energy, density and projector, the degrees of
freedom and the times. A DECK of - is read from standard input.`,
		Example: `  gcalb example hf1d | gcalb compare -
  gcalb compare hf1d.toml --set projector.basis_per_element=8 --out coarse`,
		RunE: func(command *cobra.Command, args []string) error { return s.compare(command.Context(), args[0]) },
	}
	s.addDeckFlags(command)
	s.addResultFlags(command)
	return command
}

// comparisonRecord is the JSON form of a comparison.
type comparisonRecord struct {
	stamp
	GCALB      record                `json:"gcalb"`
	Planewave  record                `json:"planewave"`
	Difference validation.Difference `json:"difference"`
	Warning    string                `json:"warning,omitempty"`
}

func (s *session) compare(ctx context.Context, path string) error {
	s.flags.method = string(projector.GCALB)
	deck, err := s.loadDeck(path)
	if err != nil {
		return err
	}
	s.warn(warningsOf(deck)...)
	gcalb, err := s.prepare(deck, deck.Problem, string(projector.GCALB), comparedOrbitals)
	if err != nil {
		return err
	}
	reference := deck.Problem
	reference.Projector.Method, reference.Model = projector.Planewave, gcalb.resolved.Model
	planewave, err := s.prepare(deck, reference, string(projector.Planewave), comparedOrbitals)
	if err != nil {
		return err
	}
	folder, err := s.openFolder("")
	if err != nil {
		return err
	}
	s.warnOfKernel(gcalb.resolved)
	s.report.Heading(deck, gcalb.resolved.Model, "GC-ALB and by planewaves")
	calculations := map[projector.Method]*calculation{projector.GCALB: gcalb, projector.Planewave: planewave}
	comparison, err := validation.Compare(ctx, gcalb.problem, func(method projector.Method) scf.Options {
		return s.options(report.MethodName(method)+": ", calculations[method].folder, calculations[method].state)
	})
	if err != nil {
		return err
	}

	record := comparisonRecord{newStamp(deck.Title),
		newRecord(deck, comparison.GCALB), newRecord(deck, comparison.Planewave), comparison.Difference, comparison.Warning}
	s.report.Comparison(comparison)
	s.report.Choices(deck.Settings(comparison.GCALB.Problem))
	for _, result := range []*scf.Result{comparison.GCALB, comparison.Planewave} {
		for _, warning := range result.Warnings {
			s.warn(report.MethodName(result.Method) + ": " + warning)
		}
	}
	if s.flags.json && comparison.Warning != "" {
		s.warn(comparison.Warning)
	}
	printed := s.printJSON(record)
	saved := s.saveComparison(comparison, record, folder, gcalb.folder, planewave.folder)
	return s.conclude(errors.Join(printed, saved),
		errors.Join(convergence("GC-ALB", comparison.GCALB), convergence("the planewave method", comparison.Planewave)))
}

// denseOrbitalsFit reports whether both methods' orbitals fit on the whole grid beside what was solved.
// Only the local solver is chosen after the memory was checked.
func denseOrbitalsFit(solved scf.Problem, memory budget) bool {
	return solved.Projector.Solver != projector.Local || needOf(solved).bytes+comparedOrbitals*orbitalBytes(solved) <= memory.bytes
}

// saveComparison gives each method a folder like that of a run, and puts the figures beside the two.
// All ranks must call it.
func (s *session) saveComparison(c *validation.Comparison, record comparisonRecord, folder, gcalbFolder, planewaveFolder *output.Folder) error {
	gcalb, planewave := figure.Projector{Occupations: c.GCALB.Occupations}, figure.Projector{Occupations: c.Planewave.Occupations}
	drawKernels := s.flags.out != "" && len(s.flags.formats) > 0 && !report.HasMesh(c.GCALB.Problem.Model)
	if drawKernels && !denseOrbitalsFit(c.GCALB.Problem, s.budget()) {
		s.warn("the figure of the projectors will not be drawn: the local orbitals would not fit in memory on the whole grid")
		drawKernels = false
	}
	if s.flags.orbitals || s.flags.kernel || drawKernels {
		gcalb.Orbitals, planewave.Orbitals = c.GCALB.Orbitals(), c.Planewave.Orbitals()
	}
	gcalbSpins, planewaveSpins := s.spinOrbitalFiles(c.GCALB), s.spinOrbitalFiles(c.Planewave)
	return s.write(func() error {
		files := append(gcalbSpins, s.resultFiles(record.Title, c.GCALB, gcalb.Orbitals)...)
		if err := s.save(gcalbFolder, record.GCALB, files); err != nil {
			return err
		}
		files = append(planewaveSpins, s.resultFiles(record.Title, c.Planewave, planewave.Orbitals)...)
		if err := s.save(planewaveFolder, record.Planewave, files); err != nil {
			return err
		}
		figures := []figure.Figure{figure.Densities(c.GCALB, c.Planewave), figure.Fields(c.GCALB)}
		if drawKernels {
			figures = append(figures, figure.Kernels(c.Planewave, gcalb, planewave))
		}
		if c.GCALB.Start != nil {
			figures = append(figures, figure.Convergence(historyOf(c.GCALB), historyOf(c.Planewave)))
		}
		return s.save(folder, record, s.figureFiles(record.Title, figures...))
	})
}
