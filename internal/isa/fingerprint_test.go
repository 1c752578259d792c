//go:build unix && amd64 && !amd64.v3

package isa

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// roleVariable makes the test binary print its best level and the fingerprint of the portable one.
const roleVariable = "GCALB_ISA_TEST_ROLE"

func TestMain(m *testing.M) {
	role := os.Getenv(roleVariable)
	if role == "" {
		os.Exit(m.Run())
	}
	if role == "restart" {
		RestartWithPlainMath()
	}
	Active = Portable
	fmt.Println(int(best()), Fingerprint())
}

func probe(t *testing.T, role, settings string) (level Level, fingerprint uint32) {
	t.Helper()
	command := exec.CommandContext(t.Context(), os.Args[0])
	command.Env = append(os.Environ(), roleVariable+"="+role, "GODEBUG="+settings)
	text, err := command.Output()
	if err == nil {
		_, err = fmt.Sscan(string(text), &level, &fingerprint)
	}
	if err != nil {
		t.Fatal(err)
	}
	return level, fingerprint
}

func TestARestartRoundsAsTheOldestProcessorDoes(t *testing.T) {
	level, fused := probe(t, "stay", "")
	if level == Portable {
		t.Skip("this processor may have no fused path")
	}
	_, oldest := probe(t, "stay", "cpu.all=off")
	if fused == oldest {
		t.Error("the fingerprint does not see the fused path of math.Exp")
	}
	if kept, plain := probe(t, "restart", ""); kept != level || plain != oldest {
		t.Errorf("after a restart: %v kernels and %x, want %v and %x", kept, plain, level, oldest)
	}
}
