package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/pprof"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/progress"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/internal/mpi"
)

// session is one process of one command. Under MPI every rank runs the same command, and rank 0
// alone reads standard input, prints and writes.
type session struct {
	flags flags
	world *mpi.World

	stdout *checkedWriter
	stderr io.Writer
	meter  *progress.Meter
	// report prints to stdout, unless a flag has claimed that for JSON or CSV.
	report *report.Printer

	// saving is set once there are checkpoints to wait for after a signal, and saved once one exists.
	saving, saved atomic.Bool
	// writing is held while files are written, and exiting from the moment that the status is settled.
	writing, exiting sync.Mutex
}

func newSession(world *mpi.World) *session {
	s := &session{world: world, stdout: &checkedWriter{w: io.Discard}, stderr: io.Discard}
	if s.leads() {
		s.meter = progress.New(os.Stderr)
		s.stdout.w, s.stderr = s.meter.Above(os.Stdout), s.meter.Above(os.Stderr)
	}
	s.report = report.New(s.stdout)
	return s
}

func (s *session) leads() bool { return s.world.Rank() == 0 }

// begin readies the ranks, and acts on the flags that need no deck. All ranks get the same error.
func (s *session) begin(command *cobra.Command) error {
	if err := s.agree(s.checkStart(command)); err != nil {
		return err
	}
	if s.flags.json || s.flags.csv {
		s.report = report.New(io.Discard)
	}
	s.setThreads()
	if err := s.agree(s.matchArithmetic()); err != nil {
		return err
	}
	return s.agree(s.startProfile())
}

// checkStart refuses bad flags, and copies of a command that would write the same files.
func (s *session) checkStart(command *cobra.Command) error {
	if err := s.flags.check(command); err != nil {
		return refused(err)
	}
	if err := mpi.CheckLaunch(); err != nil && command.Flags().Lookup("out") != nil {
		return refused(err)
	}
	return nil
}

func (s *session) startProfile() error {
	if s.flags.cpuProfile == "" || !s.leads() {
		return nil
	}
	file, err := os.Create(s.flags.cpuProfile) // stays open until the process ends
	if err != nil {
		return err
	}
	return pprof.StartCPUProfile(file)
}

// notify prints a line on standard error.
func (s *session) notify(format string, args ...any) {
	_, _ = fmt.Fprintln(s.stderr, plain.Text(fmt.Sprintf(format, args...)))
}

func (s *session) warn(warnings ...string) {
	for _, warning := range warnings {
		s.notify("warning: %s", warning)
	}
}

// printJSON prints the value if --json asks for it.
func (s *session) printJSON(value any) error {
	if !s.flags.json {
		return nil
	}
	return output.JSON(s.stdout, value)
}

// agree gives every rank the error of the first rank that has one. All ranks must call it.
func (s *session) agree(err error) error {
	own := ""
	if err != nil {
		own = err.Error()
	}
	for rank, status := range comm.Gather(s.world, float64(statusOf(err))) {
		if status == statusDone {
			continue
		}
		lengths := comm.Gather(s.world, float64(len(own)))
		codes := make([]float64, int(lengths[rank]))
		if rank == s.world.Rank() {
			for i := range codes {
				codes[i] = float64(own[i])
			}
		}
		s.world.Sum(codes)
		message := []byte(rankLabel(rank))
		for _, code := range codes {
			message = append(message, byte(code))
		}
		return &statusError{errors.New(string(message)), int(status), true}
	}
	return nil
}

func rankLabel(rank int) string {
	if rank == 0 {
		return ""
	}
	return fmt.Sprintf("rank %d: ", rank)
}

// leadersTurn is how long another rank holds back an error that rank 0 may be about to report.
const leadersTurn = time.Second

// exit reports the error, if any, and ends the process. An error that the ranks have not agreed on
// ends them all by force, as the others may be waiting for this one.
func (s *session) exit(err error) {
	s.exiting.Lock()
	pprof.StopCPUProfile()
	s.meter.Hide()
	named, _ := errors.AsType[*statusError](err)
	orderly := s.world.Size() == 1 || err == nil || named != nil && named.agreed
	if err == nil {
		err = s.stdout.failure()
	}
	status := statusOf(err)
	if status == statusInterrupted {
		err = s.interruption()
	}
	if !orderly && !s.leads() {
		time.Sleep(leadersTurn)
	}
	if err != nil && (s.leads() || !orderly) {
		fmt.Fprintf(os.Stderr, "gcalb: %s%s\n", rankLabel(s.world.Rank()), plain.Text(err.Error()))
	}
	if !orderly {
		s.world.Abort(status)
	}
	s.world.Close()
	os.Exit(status)
}

// checkedWriter keeps the first error of standard output, so that a full disk does not pass for success.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(text []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.w.Write(text)
	}
	return n, c.err
}

func (c *checkedWriter) failure() error {
	if c.err == nil {
		return nil
	}
	return fmt.Errorf("cannot print the results: %w", c.err)
}
