//go:build mpi

package mpi

/*
#cgo pkg-config: mpi
#include <mpi.h>

// MPI's handles are macros whose types differ between implementations, so they stay on the C side.
// Errors keep MPI's default handler, which ends all ranks.

static int start(int *level) { return MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, level); }

static MPI_Comm node;

static void describe(int *rank, int *size, int *node_size) {
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_size(node, node_size);
}

static void sum(double *values, int count) {
	MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void sum_over_node(double *values, int count) {
	MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, node);
}

static void broadcast(void *data, int count) { MPI_Bcast(data, count, MPI_BYTE, 0, MPI_COMM_WORLD); }

static void abort_all(int status) { MPI_Abort(MPI_COMM_WORLD, status); }
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Enabled says whether this build links MPI.
const Enabled = true

// chunk bounds the items of one call. MPI counts are C ints, and a reduction allocates scratch
// space in proportion to its count.
const chunk = 1 << 22

// World holds all the ranks of the job. Its methods may be called from any goroutine.
type World struct {
	rank, size, nodeSize C.int
	// level is the thread support that the library gives.
	level C.int
	// calls is held during a collective call.
	calls sync.Mutex

	closed            atomic.Bool
	finalize, stopped chan struct{}
}

// Start initialises MPI. A process may call it once.
func Start() (*World, error) {
	// Go needs its own handlers of SIGSEGV and the like; Open MPI would add its stack tracer.
	if err := os.Setenv("OMPI_MCA_opal_signal", ""); err != nil {
		return nil, err
	}
	w := &World{finalize: make(chan struct{}), stopped: make(chan struct{})}
	started := make(chan error)
	go w.live(started)
	if err := <-started; err != nil {
		return nil, err
	}
	return w, nil
}

// live holds one thread from start to finish, as MPI must be finalised by the thread that
// initialised it.
func (w *World) live(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var level, rank, size, nodeSize C.int
	if code := C.start(&level); code != C.MPI_SUCCESS {
		started <- fmt.Errorf("MPI did not start (error %d)", code)
		return
	}
	if level < C.MPI_THREAD_SERIALIZED { // goroutines move between threads
		C.MPI_Finalize()
		started <- errors.New("this MPI library lacks thread support: MPI_THREAD_SERIALIZED is needed")
		return
	}
	C.describe(&rank, &size, &nodeSize)
	w.level, w.rank, w.size, w.nodeSize = level, rank, size, nodeSize
	started <- nil
	<-w.finalize
	C.MPI_Finalize()
	close(w.stopped)
}

// Rank numbers this process from 0.
func (w *World) Rank() int { return int(w.rank) }

// Size returns the number of ranks.
func (w *World) Size() int { return int(w.size) }

// NodeSize returns the number of ranks that share this machine's memory.
func (w *World) NodeSize() int { return int(w.nodeSize) }

// Sum replaces values with their sum over the ranks. MPI gives every rank the same bits.
func (w *World) Sum(values []float64) {
	w.calls.Lock()
	defer w.calls.Unlock()
	for part := range slices.Chunk(values, chunk) {
		C.sum((*C.double)(&part[0]), C.int(len(part)))
	}
}

// SumOverNode is Sum over the ranks that share this machine's memory.
func (w *World) SumOverNode(values []float64) {
	w.calls.Lock()
	defer w.calls.Unlock()
	for part := range slices.Chunk(values, chunk) {
		C.sum_over_node((*C.double)(&part[0]), C.int(len(part)))
	}
}

// Broadcast returns the data of rank 0 on every rank. All must call it; the others may pass nil.
func (w *World) Broadcast(data []byte) []byte {
	w.calls.Lock()
	defer w.calls.Unlock()
	length := int64(len(data))
	C.broadcast(unsafe.Pointer(&length), C.int(unsafe.Sizeof(length)))
	if w.rank != 0 {
		data = make([]byte, length)
	}
	for part := range slices.Chunk(data, chunk) {
		C.broadcast(unsafe.Pointer(&part[0]), C.int(len(part)))
	}
	return data
}

// Abort ends all ranks with the status and does not return. One rank alone may call it, even
// while another of its goroutines waits in Sum.
func (w *World) Abort(status int) {
	if w.size > 1 && !w.closed.Load() && (w.level == C.MPI_THREAD_MULTIPLE || w.calls.TryLock()) {
		C.abort_all(C.int(status))
	}
	// When MPI cannot be called, the launcher ends the others on seeing this rank go.
	os.Exit(status)
}

// Close waits for all ranks to call it and shuts MPI down. Further calls do nothing.
func (w *World) Close() {
	w.calls.Lock()
	defer w.calls.Unlock()
	if !w.closed.Swap(true) {
		close(w.finalize)
		<-w.stopped
	}
}
