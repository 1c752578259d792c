package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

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

// loadFileOrExample takes the name of an example for that example, unless a file has the name. A
// folder does not count: it may be the --out of an earlier run.
func (s *session) loadFileOrExample(path string, overrides []string) (*inputs.Deck, error) {
	name := strings.TrimSuffix(path, ".toml")
	info, err := os.Stat(path)
	isFile := err == nil && !info.IsDir()
	if isFile || !slices.Contains(inputs.Examples(), name) {
		return inputs.Load(path, overrides...)
	}
	if name != path { // the user means a file, which may differ from the example
		return nil, refused(fmt.Errorf("%s: cannot read the deck: no such file\nGive %s alone for the example, or save it: gcalb example %[2]s > %[1]s", path, name))
	}
	text, err := inputs.Example(name)
	if err != nil {
		return nil, err
	}
	s.notify("Using the example %s; 'gcalb example %[1]s' prints its deck.", name)
	return inputs.Parse(text, name, ".", overrides...)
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
