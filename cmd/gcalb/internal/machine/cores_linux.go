package machine

import (
	"os"
	"runtime"
	"strconv"
	"strings"
)

// installedCores counts the cores of the machine, those closed to this process included.
func installedCores() int {
	online, err := os.ReadFile("/sys/devices/system/cpu/online") // such as "0-7,16-23"
	if err != nil {
		return runtime.NumCPU()
	}
	cores := 0
	for span := range strings.SplitSeq(strings.TrimSpace(string(online)), ",") {
		from, to, _ := strings.Cut(span, "-")
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(to)
		cores += max(last, first) - first + 1
	}
	return cores
}
