package isa

import "math"

// probes is the number of arguments tried. Two ways to round a function agree on most.
const probes = 1024

// Fingerprint hashes the active level and the rounding of scalar arithmetic: the math package's
// functions, and whether the compiler fuses a product with a sum.
func Fingerprint() uint32 {
	const fnvPrime = 1099511628211
	hash := uint64(Active)
	for i := range probes {
		x := float64(i+1) / 97
		for _, y := range [...]float64{x*x - 1/x, math.Exp(-x), math.Log(x), math.Sin(x), math.Erfc(x), math.Cbrt(x), math.Pow(x, x)} {
			hash = (hash ^ math.Float64bits(y)) * fnvPrime
		}
	}
	return uint32(hash ^ hash>>32)
}
