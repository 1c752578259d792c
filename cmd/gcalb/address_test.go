//go:build linux && !mpi && !race

package main

import (
	"strings"
	"testing"
)

func TestAnAddressSpaceLimitIsSeen(t *testing.T) {
	limited := func(args ...string) *process {
		command := gcalb(t, append(args, "--threads=2")...)
		p := newProcess(t, "sh", append([]string{"-c", `ulimit -v 4000000 && exec "$@"`, "sh", command.Path}, command.Args[1:]...)...)
		p.Env = append(command.Environ(), "GOMAXPROCS=2")
		return p
	}
	limited("run", exampleDeck(t, "wells1d")).expect(statusDone)
	// This needs 3.2 GiB, which is under the limit but over what the runtime leaves of it.
	large := limited("run", exampleDeck(t, "wells3d"), "--method=planewave", "--set=cell.grid=[150,150,150]")
	if message := large.expect(statusRefused).stderr.String(); !strings.Contains(message, "ulimit -v") {
		t.Errorf("the refusal does not name the limit: %s", message)
	}
}
