//go:build !linux

package machine

import "runtime"

func installedCores() int { return runtime.NumCPU() }
