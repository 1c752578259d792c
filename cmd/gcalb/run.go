package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/scf"
)

func (s *session) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run DECK",
		Short: "Solve a deck",
		Long: `Solve a deck. Each outer SCF step is printed as it ends; then come the levels, the forces, the
energy terms and the settings that the engine chose. A DECK is a file, the name of an example, or -
for standard input.`,
		Example: `  gcalb run hf1d.toml --method planewave --set scf.tolerance=1e-6
  gcalb run si8.toml --out si8
  gcalb run si8.toml --out si8 --resume`,
		RunE: func(command *cobra.Command, args []string) error { return s.run(command.Context(), args[0]) },
	}
	s.addDeckFlags(command)
	s.addMethodFlag(command)
	s.addResultFlags(command)
	return command
}

func (s *session) run(ctx context.Context, path string) error {
	deck, err := s.loadDeck(path)
	if err != nil {
		return err
	}
	s.warn(warningsOf(deck)...)
	c, err := s.prepare(deck, deck.Problem, "", 0)
	if err != nil {
		return err
	}
	s.warnOfKernel(c.resolved)
	s.report.Heading(deck, c.resolved.Model, report.MethodName(c.resolved.Projector.Method))
	result, err := s.solve(ctx, c)
	if err != nil {
		return err
	}
	var orbitals hamiltonian.Block
	if s.flags.orbitals || s.flags.kernel {
		orbitals = result.Orbitals()
	}
	spinOrbitals := s.spinOrbitalFiles(result)

	record := newRecord(deck, result)
	s.report.Result(result)
	s.report.Choices(deck.Settings(result.Problem))
	s.warn(result.Warnings...)
	printed := s.printJSON(record)
	saved := s.write(func() error {
		figures := []figure.Figure{figure.Fields(result)}
		if result.Start != nil {
			figures = append(figures, figure.Convergence(historyOf(result)))
		}
		if s.flags.kernel {
			figures = append(figures, figure.Kernel(result, figure.Projector{Orbitals: orbitals, Occupations: result.Occupations}))
		}
		return s.save(c.folder, record, slices.Concat(s.figureFiles(deck.Title, figures...), s.resultFiles(deck.Title, result, orbitals), spinOrbitals))
	})
	return s.conclude(errors.Join(printed, saved), convergence("the calculation", result))
}

// solve prints the steps of a calculation as it goes. All ranks must call it.
func (s *session) solve(ctx context.Context, c *calculation) (*scf.Result, error) {
	options := s.options("", c.folder, c.state)
	switch model := c.resolved.Model; {
	case !model.Interacting || s.flags.json:
	case model.ExchangeFraction == 0:
		options.OnStep = s.report.InnerSteps
	default:
		options.OnStep = s.report.Steps()
	}
	return scf.Solve(ctx, c.problem, options)
}

// conclude ends a command on all ranks. A failure to deliver the results outranks the verdict on them.
func (s *session) conclude(delivery, verdict error) error {
	if delivery == nil {
		delivery = s.stdout.failure()
	}
	if delivery != nil {
		return s.agree(delivery)
	}
	return s.agree(verdict)
}

func historyOf(result *scf.Result) figure.History {
	return figure.History{Method: report.MethodName(result.Method), Steps: result.History()}
}
