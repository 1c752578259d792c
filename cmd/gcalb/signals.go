package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/gcalb/gcalb/internal/comm"
)

// grace is how long a cancelled calculation has to start its last checkpoint. Past that, the
// checkpoint of the last outer step stands.
const grace = 3 * time.Second

// watchSignals returns the context of the calculations, and ends the process on SIGINT or SIGTERM.
func (s *session) watchSignals() context.Context {
	ctx, cancel := context.WithCancel(comm.With(context.Background(), s.world))
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		go func() {
			// Some senders, timeout(1) among them, deliver one request twice. A later one insists.
			for first := time.Now(); time.Since(first) < grace/10; {
				<-signals
			}
			s.meter.Hide()
			s.world.Abort(statusInterrupted)
		}()
		// One of several ranks cannot save on its own: the others are elsewhere in the calculation.
		if s.world.Size() == 1 && s.saving.Load() {
			cancel()
			time.Sleep(grace)
		}
		s.writing.Lock()
		s.exit(context.Canceled)
	}()
	return ctx
}

// outliveReader lets a command with --out go on to write its files when the reader of its output,
// such as head(1), has gone. Any other command has nothing left to do then, and dies of SIGPIPE.
func (s *session) outliveReader() {
	if s.flags.out != "" {
		signal.Ignore(syscall.SIGPIPE)
		s.stdout.w = pipeWriter{s.stdout.w}
	}
}

// pipeWriter is a writer to which a closed pipe is no error.
type pipeWriter struct{ w io.Writer }

func (o pipeWriter) Write(text []byte) (int, error) {
	n, err := o.w.Write(text)
	if errors.Is(err, syscall.EPIPE) {
		return len(text), nil
	}
	return n, err
}

// interruption tells the user what an interrupted command leaves behind.
func (s *session) interruption() error {
	if s.saved.Load() {
		return errors.New("interrupted; the state is saved in " + s.flags.out + ": add --resume to go on")
	}
	return errors.New("interrupted")
}
