package machine

import "runtime"

// Threads returns the threads that this process can run without crowding the other ranks of its node.
func Threads(ranksOnNode int) int {
	open := runtime.GOMAXPROCS(0)
	if ranksOnNode == 1 {
		return open
	}
	return share(open, installedCores(), ranksOnNode)
}

// share divides the cores that are open to a rank. If the node has room to give every rank as many,
// the launcher has bound each to cores of its own, and they are not divided again.
func share(open, installed, ranks int) int { return max(1, min(open, installed/ranks)) }
