package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
)

// hangLimit is far beyond what any command here takes. It turns a hang into a failure.
const hangLimit = 3 * time.Minute

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// process is a command under test.
type process struct {
	*exec.Cmd
	t              *testing.T
	stdout, stderr bytes.Buffer
}

func newProcess(t *testing.T, name string, args ...string) *process {
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, name, args...), t: t}
	p.Stdout, p.Stderr, p.WaitDelay = &p.stdout, &p.stderr, time.Second
	return p
}

// expect runs the command, or waits for it if it has started, and requires an exit status.
func (p *process) expect(status int) *process {
	p.t.Helper()
	if p.Process == nil {
		must(p.t, p.Start())
	}
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("%v: status %d, want %d\n%s%s", p.Args, got, status, &p.stdout, &p.stderr)
	}
	return p
}

// startUntil starts the command and returns when it has printed a line whose first word is given.
func (p *process) startUntil(word string) {
	p.t.Helper()
	p.Stdout = nil
	pipe, err := p.StdoutPipe()
	must(p.t, err)
	must(p.t, p.Start())
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		if words := strings.Fields(lines.Text()); len(words) > 0 && words[0] == word {
			go func() { _, _ = io.Copy(io.Discard, pipe) }()
			return
		}
	}
	_ = p.Wait()
	p.t.Fatalf("%v never printed %q\n%s", p.Args, word, &p.stderr)
}

// decode reads standard output, which must be one JSON object and nothing else.
func (p *process) decode(value any) {
	p.t.Helper()
	must(p.t, json.Unmarshal(p.stdout.Bytes(), value))
}

// result runs a command that must succeed, and returns the result that it prints.
func (p *process) result() (result scf.Result) {
	p.t.Helper()
	p.expect(statusDone).decode(&result)
	return result
}

// writeFile puts text into a new folder and returns its path.
func writeFile(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func exampleDeck(t *testing.T, name string) string {
	text, err := inputs.Example(name)
	must(t, err)
	return writeFile(t, name+".toml", string(text))
}

// sameAnswer requires the energies and levels of two results to agree within a tolerance.
func sameAnswer(t *testing.T, what string, got, want scf.Result, tolerance float64) {
	t.Helper()
	if len(got.Eigenvalues) != len(want.Eigenvalues) || len(want.Eigenvalues) == 0 {
		t.Fatalf("%s: %d levels, want %d", what, len(got.Eigenvalues), len(want.Eigenvalues))
	}
	worst := max(math.Abs(got.Energy.Total-want.Energy.Total), math.Abs(got.Energy.Exchange-want.Energy.Exchange))
	for i, level := range want.Eigenvalues {
		worst = max(worst, math.Abs(got.Eigenvalues[i]-level))
	}
	if !(worst <= tolerance) {
		t.Errorf("%s: off by %.1e, more than %.0e\n got %+v\nwant %+v", what, worst, tolerance, got.Energy, want.Energy)
	}
}

// slowly makes hf1d take small steps, so that a test has time to interrupt it.
var slowly = []string{"--set=scf.outer=fixed-point", "--set=scf.inner_tolerance=1e-10", "--set=mixing.history=1", "--set=mixing.beta=0.05"}
