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
	enoughSeconds = 8
)

// bench is the state of one run of the benchmark.
type bench struct {
	ctx           context.Context
	out           io.Writer
	root, scratch string
	python        string
	threads       int
	peers         bool
	// finished holds the timed commands, so that entries share them.
	finished    map[string]run
	met, misses int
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

// best returns the fastest of several runs of a command.
func (b *bench) best(command []string) (run, error) {
	key := strings.Join(command, "\x00")
	if r, found := b.finished[key]; found {
		return r, nil
	}
	var best run
	for repeat, spent := 0, 0.0; repeat < maxRepeats && spent < enoughSeconds; repeat++ {
		r, err := b.once(command)
		if err != nil {
			return run{}, err
		}
		if spent += r.seconds; repeat == 0 || r.seconds < best.seconds {
			best = r
		}
	}
	b.finished[key] = best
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
}

func (b *bench) command(j job) ([]string, error) {
	var launcher []string
	var tags string
	if j.ranks > 0 {
		launcher, tags = []string{"mpirun", "--mca", "btl", "self,vader", "-n", strconv.Itoa(j.ranks)}, "mpi"
		if os.Geteuid() == 0 {
			launcher = append(launcher, "--allow-run-as-root")
		}
	}
	if j.threads == 0 {
		j.threads = b.threads
	}
	binary, err := b.binary(tags)
	command := slices.Concat(launcher, []string{binary, "run", j.of.Deck, "--json", "--method", j.method, "--threads", strconv.Itoa(j.threads)})
	for _, override := range j.overrides {
		command = append(command, "--set", override)
	}
	return command, err
}

// solve times the jobs and checks each answer against its case.
func (b *bench) solve(jobs ...job) ([]run, error) {
	var runs []run
	for _, j := range jobs {
		command, err := b.command(j)
		if err != nil {
			return nil, err
		}
		r, err := b.best(command)
		if err != nil {
			return nil, err
		}
		runs = append(runs, r.against(j.of))
	}
	return runs, nil
}

func (b *bench) peer(script string, arguments ...string) []string {
	return append([]string{b.python, filepath.Join("validation", "peer", script)}, arguments...)
}
