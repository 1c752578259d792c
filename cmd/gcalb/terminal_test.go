//go:build !mpi

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

func TestEveryHelpFitsTheTerminal(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(command *cobra.Command) {
		help := gcalb(t, append(strings.Fields(command.CommandPath())[1:], "--help")...).expect(statusDone).stdout.String()
		for line := range strings.SplitSeq(strings.ReplaceAll(help, "\t", "        "), "\n") {
			if utf8.RuneCountInString(line) > 80 {
				t.Errorf("%s: too wide: %q", command.CommandPath(), line)
			}
		}
		for _, child := range command.Commands() {
			visit(child)
		}
	}
	visit((&session{}).rootCommand())
}

func TestAClosedPipeLosesNoFile(t *testing.T) {
	reader, writer, err := os.Pipe()
	must(t, err)
	must(t, reader.Close())
	folder := t.TempDir()
	run := gcalb(t, "run", "testdata/decks/chain.toml", "--out", folder, "--figures", "svg")
	run.Stdout, run.Stderr = writer, writer
	run.expect(statusDone)
	must(t, writer.Close())
	for _, name := range []string{resultName, "density.npy", "fields.svg", "checkpoint.bin"} {
		_, err := os.Stat(filepath.Join(folder, name))
		must(t, err)
	}
}
