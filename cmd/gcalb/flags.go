package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
)

// maxThreads is well above the cores of any node, and below what exhausts a process.
const maxThreads = 1024

var methods = []string{string(projector.GCALB), string(projector.Planewave), string(projector.LCALB), string(projector.Optimal)}

// flags holds the flags of all the commands.
type flags struct {
	threads    int
	cpuProfile string

	method    string
	overrides []string

	json, csv bool
	out       string
	figures   []string
	// formats is figures, checked. It is empty without --out.
	formats []figure.Format

	resume, orbitals, kernel, levels bool
}

func (s *session) addGlobalFlags(root *cobra.Command) {
	set := root.PersistentFlags()
	set.IntVar(&s.flags.threads, "threads", 0, "use `N` threads in each process (default: all the cores open to it)")
	set.StringVar(&s.flags.cpuProfile, "cpuprofile", "", "write a CPU profile to `FILE`")
	set.Lookup("cpuprofile").Hidden = true
}

// addDeckFlags makes a command take one deck, and changes to it.
func (s *session) addDeckFlags(command *cobra.Command) {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one deck, or - for standard input, and was given %d", command.Name(), len(args))
		}
		return nil
	}
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt)
	command.Flags().StringArrayVar(&s.flags.overrides, "set", nil, "change the deck: `KEY=VALUE`, such as scf.tolerance=1e-6 (repeatable)")
	complete(command, "set", completeKey)
	s.addJSONFlag(command)
}

func (s *session) addMethodFlag(command *cobra.Command) {
	command.Flags().StringVar(&s.flags.method, "method", "", "solve by method `M`: "+strings.Join(methods, ", "))
	complete(command, "method", cobra.FixedCompletions(methods, cobra.ShellCompDirectiveNoFileComp))
}

func (s *session) addJSONFlag(command *cobra.Command) {
	command.Flags().BoolVar(&s.flags.json, "json", false, "print one JSON object instead of tables")
}

func (s *session) addCSVFlag(command *cobra.Command) {
	command.Flags().BoolVar(&s.flags.csv, "csv", false, "print CSV instead of tables")
}

func (s *session) addOutFlag(command *cobra.Command) {
	command.Flags().StringVar(&s.flags.out, "out", "", "write files to the folder `DIR`")
	complete(command, "out", cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs))
}

func (s *session) addFiguresFlag(command *cobra.Command) {
	command.Flags().StringSliceVar(&s.flags.figures, "figures", []string{"png", "svg"}, "with --out, draw figures in these `FORMATS`: png, svg, pdf, or none")
	complete(command, "figures", cobra.FixedCompletions([]string{"png", "svg", "pdf", "png,svg", "none"}, cobra.ShellCompDirectiveNoFileComp))
}

func (s *session) addResumeFlag(command *cobra.Command) {
	command.Flags().BoolVar(&s.flags.resume, "resume", false, "go on from the checkpoint in the --out folder")
}

// addResultFlags adds the flags of the commands that save whole results.
func (s *session) addResultFlags(command *cobra.Command) {
	s.addOutFlag(command)
	s.addFiguresFlag(command)
	s.addResumeFlag(command)
	command.Flags().BoolVar(&s.flags.levels, "all-levels", false, "list every level, even of over 4,096 local states")
	command.Flags().BoolVar(&s.flags.orbitals, "orbitals", false, "with --out, also write the orbitals")
	command.Flags().BoolVar(&s.flags.kernel, "kernel", false, "with --out, also write the projector's kernel P(x, y)")
}

func complete(command *cobra.Command, flag string, candidates cobra.CompletionFunc) {
	if err := command.RegisterFlagCompletionFunc(flag, candidates); err != nil {
		panic(err)
	}
}

// completeKey offers the deck's keys and, after an equals sign, the words that the key takes.
func completeKey(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	var candidates []string
	for _, key := range inputs.Keys() {
		if strings.HasPrefix(key.Name, typed) {
			candidates = append(candidates, cobra.CompletionWithDesc(key.Name+"=", key.Help))
		} else if strings.HasPrefix(typed, key.Name+"=") {
			for _, choice := range key.Choices {
				candidates = append(candidates, typed[:strings.LastIndexAny(typed, "=,")+1]+choice)
			}
		}
	}
	return candidates, cobra.ShellCompDirectiveNoSpace | cobra.ShellCompDirectiveNoFileComp
}

// check finds the flags that make no sense, alone or together.
func (f *flags) check(command *cobra.Command) error {
	given := command.Flags().Changed
	switch {
	case given("threads") && (f.threads < 1 || f.threads > maxThreads):
		return fmt.Errorf("--threads must be from 1 to %d, not %d", maxThreads, f.threads)
	case given("out") && f.out == "":
		return errors.New("--out needs the name of a folder")
	case given("method") && f.method == "":
		return errors.New("--method needs one of " + strings.Join(methods, ", "))
	case f.json && f.csv:
		return errors.New("--json and --csv both use standard output: choose one, or use --out to get both")
	}
	for _, name := range []string{"resume", "orbitals", "kernel", "figures"} {
		if given(name) && f.out == "" {
			return fmt.Errorf("--%s needs --out DIR", name)
		}
	}
	if f.out == "" {
		return nil
	}
	for _, name := range f.figures {
		switch format := figure.Format(strings.ToLower(strings.TrimSpace(name))); {
		case format == "none" && len(f.figures) == 1, slices.Contains(f.formats, format):
		case format == figure.PNG, format == figure.SVG, format == figure.PDF:
			f.formats = append(f.formats, format)
		default:
			return fmt.Errorf("--figures takes none or a list of png, svg and pdf, not %q", strings.Join(f.figures, ","))
		}
	}
	return nil
}
