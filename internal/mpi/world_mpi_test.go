//go:build mpi

package mpi

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"
)

const (
	// roleVariable makes the test binary act as a rank.
	roleVariable = "GCALB_MPI_TEST_ROLE"
	ranks        = 3
	abortStatus  = 7
)

func TestMain(m *testing.M) {
	role := os.Getenv(roleVariable)
	if role == "" {
		os.Exit(m.Run())
	}
	world, err := Start()
	if err == nil {
		err = map[string]func(*World) error{"collectives": collectives, "abort": abortDuringSum}[role](world)
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	world.Close()
	world.Close()
}

// collectives uses lengths on both sides of a chunk, from goroutines that come and go.
func collectives(w *World) error {
	if w.Size() != ranks || w.NodeSize() != ranks {
		return fmt.Errorf("%d ranks, %d on this node", w.Size(), w.NodeSize())
	}
	for _, length := range []int{0, 1, chunk + 5} {
		values, text := make([]float64, length), make([]byte, length)
		for i := range values {
			values[i], text[i] = float64(i*(w.Rank()+1)), byte(i%251)
		}
		done := make(chan struct{})
		go func() { w.Sum(values); close(done) }()
		<-done
		for i, sum := range values {
			if sum != float64(i*ranks*(ranks+1)/2) {
				return fmt.Errorf("sum %d of %d is %g", i, length, sum)
			}
		}
		sent := text
		if w.Rank() != 0 {
			sent = nil
		}
		if !bytes.Equal(w.Broadcast(sent), text) {
			return fmt.Errorf("a broadcast of %d bytes changed them", length)
		}
	}
	return faultStaysAPanic()
}

// faultStaysAPanic shows that MPI has left Go's handler of SIGSEGV in place.
func faultStaysAPanic() (err error) {
	defer func() {
		if recover() != nil {
			err = nil
		}
	}()
	return fmt.Errorf("read %d through a nil pointer", *nowhere)
}

var nowhere *int

// abortDuringSum aborts from a rank that waits in a Sum which rank 0 never joins.
func abortDuringSum(w *World) error {
	switch w.Rank() {
	case 0:
		time.Sleep(time.Hour)
	case 1:
		time.AfterFunc(100*time.Millisecond, func() { w.Abort(abortStatus) })
	}
	w.Sum([]float64{1})
	return errors.New("the sum returned")
}

func launch(t *testing.T, role string) (status int, output []byte) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, "mpirun", "-n", strconv.Itoa(ranks), os.Args[0])
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) } // mpirun then ends its ranks
	command.Env = append(os.Environ(), roleVariable+"="+role,
		"OMPI_MCA_btl=self,vader", "OMPI_MCA_rmaps_base_oversubscribe=1")
	if os.Geteuid() == 0 {
		command.Env = append(command.Env, "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	}
	output, err := command.CombinedOutput()
	if command.ProcessState == nil || ctx.Err() != nil {
		t.Fatalf("mpirun: %v\n%s", err, output)
	}
	return command.ProcessState.ExitCode(), output
}

func TestMPICollectives(t *testing.T) {
	if status, output := launch(t, "collectives"); status != 0 {
		t.Errorf("status %d\n%s", status, output)
	}
}

func TestMPIAbortEndsAllRanks(t *testing.T) {
	if status, output := launch(t, "abort"); status != abortStatus {
		t.Errorf("status %d, want %d\n%s", status, abortStatus, output)
	}
}
