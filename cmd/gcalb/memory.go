package main

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"strings"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/machine"
	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/scf"
)

// budget is the memory open to each process.
type budget struct {
	// bytes is infinite if the system does not tell.
	bytes float64
	owner string
}

// budget finds the share of the rank that has least, so that all ranks refuse the same runs.
// All ranks must call it.
func (s *session) budget() budget {
	bytes, owner := machine.Memory()
	bytes /= float64(s.world.NodeSize())
	if addresses := machine.AddressSpace(); bytes == 0 || addresses < bytes {
		bytes, owner = addresses, "this process, under ulimit -v,"
	}
	b := budget{math.Inf(1), owner}
	for _, share := range comm.Gather(s.world, bytes) {
		b.bytes = min(b.bytes, share)
	}
	if s.world.Size() > 1 {
		b.owner = "each rank"
	}
	// The collector would otherwise let garbage grow to the size of what is live, limit or no limit.
	if !math.IsInf(b.bytes, 1) && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(0.9 * b.bytes))
	}
	return b
}

// need is an estimate of a process's peak memory.
type need struct {
	bytes float64
	// drivers holds the deck keys and the flags that the estimate grows with.
	drivers []string
}

func needOf(resolved scf.Problem) need {
	bytes, keys := scf.Memory(resolved)
	return need{bytes, keys}
}

// plus adds what is held beside the calculation. A flag, if named, asked for it.
func (n need) plus(bytes float64, flag string) need {
	if flag != "" {
		n.drivers = append(n.drivers[:len(n.drivers):len(n.drivers)], flag)
	}
	n.bytes += bytes
	return n
}

// A large run holds few, large arrays without pointers. Collecting them often keeps garbage from doubling
// the peak, but empties the pools of scratch. So garbage may reach garbageAllowance, and leastGCPercent.
const garbageAllowance, leastGCPercent = 1 << 28, 15

// admit refuses a need that exceeds the budget, and readies the collector for a large one.
func (b budget) admit(n need) error {
	if n.bytes > 2*garbageAllowance && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(max(int(100*garbageAllowance/n.bytes), leastGCPercent))
	}
	if n.bytes <= b.bytes {
		return nil
	}
	return refused(fmt.Errorf("this run needs about %s of memory and %s has %s; the estimate is driven by %s",
		size(n.bytes), b.owner, size(b.bytes), strings.Join(n.drivers, ", ")))
}

func gridPoints(resolved scf.Problem) float64 {
	points := 1.0
	for _, n := range resolved.Model.Grid {
		points *= float64(n)
	}
	return points
}

// orbitalBytes is the size of all the orbitals on the grid.
func orbitalBytes(resolved scf.Problem) float64 {
	return 8 * gridPoints(resolved) * float64(resolved.Model.States)
}

// size writes bytes in binary units. An estimate may be too large for any integer.
func size(bytes float64) string {
	units := []string{"KiB", "MiB", "GiB", "TiB", "PiB"}
	for bytes /= 1024; bytes >= 999.5 && len(units) > 1; units = units[1:] {
		bytes /= 1024
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
