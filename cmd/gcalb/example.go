package main

import (
	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/inputs"
)

func (s *session) exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "example [NAME]",
		Short:   "List the example decks, or print one",
		Example: "  gcalb example hf1d > hf1d.toml",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveNoFileComp
			}
			return inputs.Examples(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return s.conclude(s.listExamples(), nil)
			}
			text, err := inputs.Example(args[0])
			_, _ = s.stdout.Write(text) // conclude finds its error
			return s.conclude(nil, err)
		},
	}
}

func (s *session) listExamples() error {
	names := inputs.Examples()
	titles := make([]string, len(names))
	for i, name := range names {
		text, err := inputs.Example(name)
		if err != nil {
			return err
		}
		deck, err := inputs.Parse(text, name, ".")
		if err != nil {
			return err
		}
		titles[i] = deck.Title
	}
	s.report.Examples(names, titles)
	return nil
}
