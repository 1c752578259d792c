//go:build !unix

package main

import (
	"math"
	"os"
)

// peakBytes is unknown here, so a memory target is never met.
func peakBytes(*os.ProcessState) float64 { return math.NaN() }
