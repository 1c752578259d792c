// Package machine finds the memory and the cores that this process may use.
package machine

import "github.com/KimMachineGun/automemlimit/memlimit"

// Memory returns the bytes that this machine's processes may use together, and what sets that
// limit: the hardware or a cgroup, as under Slurm or in a container. It is 0 where neither is known.
func Memory() (bytes float64, owner string) {
	physical, err := memlimit.FromSystem()
	if err != nil {
		physical = 0
	}
	if allowed, err := memlimit.FromCgroup(); err == nil && (physical == 0 || allowed < physical) {
		return float64(allowed), "this cgroup"
	}
	return float64(physical), "this machine"
}
