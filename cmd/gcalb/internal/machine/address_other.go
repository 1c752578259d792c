//go:build !linux

package machine

import "math"

// AddressSpace is infinite: only Linux's limit is read.
func AddressSpace() float64 { return math.Inf(1) }
