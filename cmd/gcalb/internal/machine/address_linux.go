package machine

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

const (
	// heapArena is the unit in which Go reserves addresses for its heap.
	heapArena = 64 << 20
	// threadAddresses is what glibc reserves for a thread: a stack of 8 MiB and an arena of 64.
	threadAddresses = 72 << 20
)

// AddressSpace returns the bytes that `ulimit -v` leaves for this process's data, or infinity. What
// is reserved already counts against the limit, so it is measured once, before any calculation.
var AddressSpace = sync.OnceValue(func() float64 {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil || limit.Cur == unix.RLIM_INFINITY {
		return math.Inf(1)
	}
	pages := 0
	if sizes, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(sizes), &pages) // without it, the limit alone counts
	}
	reserved := float64(pages)*float64(os.Getpagesize()) + threadAddresses*float64(runtime.GOMAXPROCS(0))
	// The heap holds its first arena already, and may be unable to use the last part of one.
	return max(float64(limit.Cur)-reserved-heapArena, heapArena)
})
