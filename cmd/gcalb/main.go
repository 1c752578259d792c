// Gcalb solves the linear, Hartree-Fock or Kohn-Sham model of a deck, with globally constructed
// adaptive local basis functions or with planewaves. See gcalb --help.
package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/internal/isa"
	"github.com/gcalb/gcalb/internal/mpi"
)

func main() {
	if mpi.Enabled && mpi.Launched() {
		isa.RestartWithPlainMath() // the other ranks' processors are not known until MPI has started
	}
	world, err := mpi.Start()
	if err != nil {
		fmt.Fprintln(os.Stderr, "gcalb:", err)
		os.Exit(statusFailure)
	}
	s := newSession(world)
	s.exit(s.execute())
}

// execute runs the command that the arguments name.
func (s *session) execute() (err error) {
	defer func() {
		// Left alone, a panic would exit with 2, which blames the deck.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v\n%s", cause, debug.Stack())
		}
	}()
	begun := false
	root := s.rootCommand()
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		begun = true
		s.outliveReader()
		return s.begin(command)
	}
	command, err := root.ExecuteContextC(s.watchSignals())
	if !begun { // cobra has shown help, or could not read the arguments
		if err != nil {
			err = refused(fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath()))
		}
		return s.agree(err)
	}
	return err
}

func (s *session) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "gcalb",
		Short: "Hartree-Fock and Kohn-Sham, by adaptive local basis functions or planewaves",
		Long: `gcalb solves the linear, Hartree-Fock or Kohn-Sham model of a deck, in 1, 2 or 3 dimensions, with
globally constructed adaptive local basis functions (GC-ALB) or with planewaves.

Results go to standard output, progress and warnings to standard error.

Exit status: 0 done, 1 failure, 2 bad deck or usage, 3 not converged, 130 interrupted.`,
		Example: `  gcalb example hf1d > hf1d.toml
  gcalb run hf1d.toml --out results
  gcalb example hf1d | gcalb compare -`,
		Version:       fmt.Sprintf("%s (%s, %s kernels, %s)", version(), runtime.Version(), isa.Active, mpiNote()),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(s.stdout)
	root.SetErr(s.stderr)
	s.addGlobalFlags(root)
	root.AddCommand(s.runCommand(), s.compareCommand(), s.scanCommand(), s.relaxCommand(), s.driverCommand(),
		s.bandsCommand(), s.validateCommand(), s.checkCommand(), s.exampleCommand())
	// Cobra's own commands would answer an unknown topic or shell with status 0.
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Args = func(_ *cobra.Command, args []string) error {
		_, _, err := root.Find(args)
		return err
	}
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
	fitHelp(root)
	return root
}

// version is the module's version, which the go command derives from the commit of a clone.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func mpiNote() string {
	if mpi.Enabled {
		return "with MPI"
	}
	return "without MPI"
}
