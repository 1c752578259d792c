//go:build !linux

package machine

func openCores() []int { return firstCores() }
