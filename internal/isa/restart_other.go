//go:build !unix || !amd64 || amd64.v3

package isa

// RestartWithPlainMath does nothing: this build has one math package for all processors, or cannot restart.
func RestartWithPlainMath() {}
