package machine

import "runtime"

// maxCores is the size of the C library's set of cores, CPU_SETSIZE.
const maxCores = 1024

// Threads returns the threads that this process can run without crowding the other ranks of its
// node. All must call it; sumOverNode adds an array over them.
func Threads(sumOverNode func([]float64)) int {
	return min(runtime.GOMAXPROCS(0), share(openCores(), sumOverNode))
}

// share divides each open core equally among the ranks to which it is open.
func share(open []int, sumOverNode func([]float64)) int {
	const roundOff = 1e-9
	users := make([]float64, maxCores)
	for _, core := range open {
		users[core] = 1
	}
	sumOverNode(users)
	cores := 0.0
	for _, core := range open {
		cores += 1 / users[core]
	}
	return max(1, int(cores+roundOff))
}

// firstCores stands in for the open cores where the system tells only their number.
func firstCores() []int {
	cores := make([]int, min(runtime.NumCPU(), maxCores))
	for i := range cores {
		cores[i] = i
	}
	return cores
}
