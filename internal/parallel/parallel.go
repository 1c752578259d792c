// Package parallel shares loops among the threads of one process.
//
// Loops nest: a thread that runs out of work joins any open loop, the innermost first. Callers
// cut their work into pieces that depend on the problem alone and sum them in a fixed order, so
// results do not depend on the number of threads.
//
// A thread that waits for its loop runs the bodies of others. So no loop may start under a lock, or
// within a sync.Once, that a body may need.
package parallel

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// spinTime is how long an idle thread polls before it sleeps. Waking a thread costs tens of
// microseconds, as much as a whole loop of a 1D problem.
const spinTime = 200 * time.Microsecond

type loop struct {
	body       func(int)
	count      int64
	next, done atomic.Int64
}

var (
	threads atomic.Int64
	events  atomic.Int64 // counts loops opened and finished

	mutex   sync.Mutex
	wake    = sync.NewCond(&mutex)
	open    []*loop
	workers int
)

func init() { threads.Store(int64(runtime.GOMAXPROCS(0))) }

// Threads returns the number of threads that loops use.
func Threads() int { return int(threads.Load()) }

// SetThreads sets the number of threads that loops use and returns the previous number.
func SetThreads(n int) int { return int(threads.Swap(int64(max(n, 1)))) }

// For calls body(0), …, body(count-1) in any order and returns when all have returned.
func For(count int, body func(i int)) {
	if count <= 1 || Threads() == 1 {
		for i := range count {
			body(i)
		}
		return
	}
	l := &loop{body: body, count: int64(count)}
	announce(func() {
		for ; workers < Threads()-1; workers++ {
			go work(workers + 1)
		}
		open = append(open, l)
	})
	for l.step() {
	}
	mutex.Lock()
	open = slices.DeleteFunc(open, func(other *loop) bool { return other == l })
	mutex.Unlock()
	for seen := events.Load(); l.done.Load() < l.count; seen = events.Load() {
		if !help() {
			await(seen)
		}
	}
}

// Chunks calls body on consecutive ranges of at most size indices that cover [0, count).
func Chunks(count, size int, body func(from, to int)) {
	For((count+size-1)/size, func(i int) { body(i*size, min((i+1)*size, count)) })
}

// step runs one index of the loop and reports whether one was left.
func (l *loop) step() bool {
	i := l.next.Add(1) - 1
	if i >= l.count {
		return false
	}
	l.body(int(i))
	if l.done.Add(1) == l.count {
		announce(func() {})
	}
	return true
}

func work(id int) {
	for {
		if seen := events.Load(); id >= Threads() || !help() {
			await(seen)
		}
	}
}

// help runs one index of the newest loop that has any left and reports whether there was one.
func help() bool {
	var found *loop
	mutex.Lock()
	for _, l := range open {
		if l.next.Load() < l.count {
			found = l
		}
	}
	mutex.Unlock()
	if found != nil {
		found.step()
	}
	return found != nil
}

// announce makes a change under the lock and wakes the idle threads.
func announce(change func()) {
	mutex.Lock()
	change()
	events.Add(1)
	mutex.Unlock()
	wake.Broadcast()
}

// await returns once the event count has moved on from seen.
func await(seen int64) {
	for start := time.Now(); time.Since(start) < spinTime; runtime.Gosched() {
		for range 256 {
			if events.Load() != seen {
				return
			}
		}
	}
	mutex.Lock()
	for events.Load() == seen {
		wake.Wait()
	}
	mutex.Unlock()
}
