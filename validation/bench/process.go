package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation/internal/cases"
)

const (
	gcalb     = "gcalb"
	planewave = "planewave"

	// A process is repeated, and its best time taken, until either bound is reached.
	maxRepeats    = 7
	enoughSeconds = 15
)

// bench is the state of one run of the benchmark.
type bench struct {
	ctx           context.Context
	out           io.Writer
	root, scratch string
	python        string
	threads       int
	peers         bool
	met, misses   int
}

// run is a timed process and its answer.
type run struct {
	seconds, peakBytes float64
	result             scf.Result
	errors             string
	wrong              bool
}

func (r run) against(c *cases.Case) run {
	var good bool
	r.errors, good = c.Check(&r.result)
	r.wrong = !good
	return r
}

// execute returns the standard output of a command.
func (b *bench) execute(command ...string) ([]byte, *os.ProcessState, error) {
	process := exec.CommandContext(b.ctx, command[0], command[1:]...)
	process.Dir = b.root
	process.Env = append(os.Environ(), fmt.Sprint("OPENBLAS_NUM_THREADS=", b.threads))
	var complaint bytes.Buffer
	process.Stderr = &complaint
	output, err := process.Output()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, complaint.Bytes())
	}
	return output, process.ProcessState, nil
}

// once times a command that prints a result, from the start of its process to the end.
func (b *bench) once(command []string) (run, error) {
	start := time.Now()
	output, state, err := b.execute(command...)
	if err != nil {
		return run{}, err
	}
	r := run{seconds: time.Since(start).Seconds(), peakBytes: peakBytes(state)}
	return r, json.Unmarshal(output, &r.result)
}

// best returns the fastest of several runs of each command. The commands take turns, so that a
// change in the machine's speed meets them all.
func (b *bench) best(commands ...[]string) ([]run, error) {
	best := make([]run, len(commands))
	for round, spent := 0, 0.0; round < maxRepeats && spent < enoughSeconds*float64(len(commands)); round++ {
		for i, command := range commands {
			r, err := b.once(command)
			if err != nil {
				return nil, err
			}
			if spent += r.seconds; round == 0 || r.seconds < best[i].seconds {
				best[i] = r
			}
		}
	}
	return best, nil
}

// binary builds gcalb with the given build tags, on first use.
func (b *bench) binary(tags string) (string, error) {
	path := filepath.Join(b.scratch, "gcalb"+tags+".exe") // Windows needs the suffix; others ignore it
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	_, _, err := b.execute("go", "build", "-tags", tags, "-o", path, "./cmd/gcalb")
	return path, err
}

// job is one calculation by gcalb.
type job struct {
	of        *cases.Case
	method    string
	overrides []string
	// threads defaults to the benchmark's. With ranks the MPI build runs under mpirun.
	threads, ranks int
	// release selects the binary of the release instead of the working tree's.
	release bool
}

func (b *bench) command(j job) ([]string, error) {
	var launcher []string
	var tags string
	if j.ranks > 0 {
		// Shared memory only: Open MPI would spend a fifth of a second looking for a fabric.
		launcher, tags = []string{"mpirun", "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "-n", strconv.Itoa(j.ranks)}, "mpi"
		if os.Geteuid() == 0 {
			launcher = append(launcher, "--allow-run-as-root")
		}
	}
	if j.threads == 0 {
		j.threads = b.threads
	}
	build, overrides := b.binary, j.overrides
	if j.release {
		build = b.releaseBinary
	} else {
		sameWork, err := releaseSettings(j.of)
		if err != nil {
			return nil, err
		}
		overrides = append(sameWork, overrides...)
	}
	binary, err := build(tags)
	command := slices.Concat(launcher, []string{binary, "run", j.of.Deck, "--json", "--method", j.method, "--threads", strconv.Itoa(j.threads)})
	for _, override := range overrides {
		command = append(command, "--set", override)
	}
	return command, err
}

// solve times the jobs and checks each answer against its case.
func (b *bench) solve(jobs ...job) ([]run, error) {
	commands := make([][]string, len(jobs))
	for i, j := range jobs {
		var err error
		if commands[i], err = b.command(j); err != nil {
			return nil, err
		}
	}
	runs, err := b.best(commands...)
	for i := range runs {
		runs[i] = runs[i].against(jobs[i].of)
	}
	return runs, err
}

// timePeer returns the best run of a peer's script.
func (b *bench) timePeer(script string, arguments ...string) (run, error) {
	runs, err := b.best(b.peer(script, arguments...))
	if err != nil {
		return run{}, err
	}
	return runs[0], nil
}

func (b *bench) peer(script string, arguments ...string) []string {
	return append([]string{b.python, filepath.Join("validation", "peer", script)}, arguments...)
}
