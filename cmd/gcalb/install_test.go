//go:build !mpi

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestInstalledOutsideTheCheckout(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the program twice")
	}
	t.Parallel()
	built, installed := t.TempDir(), t.TempDir()
	newProcess(t, "go", "build", "-o", built, ".").expect(0)
	install := newProcess(t, "go", "install", ".")
	install.Env = append(os.Environ(), "GOBIN="+installed)
	install.expect(0)
	for _, folder := range []string{built, installed} {
		binary := filepath.Join(folder, "gcalb")
		example, compare := newProcess(t, binary, "example", "hf1d"), newProcess(t, binary, "compare", "-")
		example.Dir, compare.Dir = folder, folder
		compare.Stdin = &example.expect(statusDone).stdout
		if text := compare.expect(statusDone).stdout.String(); strings.Count(text, "-2.855998") < 2 {
			t.Errorf("%s printed\n%s", binary, text)
		}
	}
}
