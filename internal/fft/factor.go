package fft

import "math"

// GoodSize returns the smallest fast length from n on: one with no prime factor above 7.
func GoodSize(n int) int {
	for n = max(n, 1); without(n, 2, 3, 5, 7) != 1; {
		n++
	}
	return n
}

// roughPart returns the product of the prime factors of n that have no butterfly.
func roughPart(n int) int { return without(n, 2, 3, 5, 7, 11, 13) }

func without(n int, primes ...int) int {
	for _, prime := range primes {
		for n%prime == 0 {
			n /= prime
		}
	}
	return n
}

func coprime(a, b int) bool {
	for b != 0 {
		a, b = b, a%b
	}
	return a == 1
}

// Costs are times for each vector of a line, in units of one arithmetic instruction.
const (
	storeCost   = 9 // the two stores that end a stage; they overlap its arithmetic
	passCost    = 2 // the rest of a stage's overhead
	twiddleCost = storeCost
)

// factoring is a way to split a length into the radices of its stages.
type factoring struct {
	radices []int
	cost    float64
}

// factorings remembers the cheapest factoring of each length.
type factorings map[int]factoring

func (known factorings) of(n int) factoring {
	if best, ok := known[n]; ok || n == 1 {
		return best
	}
	if rough := roughPart(n); rough > 1 {
		rest, padded := known.of(n/rough), bluesteinLength(rough)
		cost := 2 * (known.of(padded).cost + twiddleCost) * float64(padded) / float64(rough)
		return factoring{append([]int{rough}, rest.radices...), cost + rest.cost}
	}
	best := factoring{cost: math.Inf(1)}
	for radix, b := range butterflies {
		if b.loop == nil || n%radix != 0 {
			continue
		}
		rest := known.of(n / radix)
		cost := rest.cost + passCost + max(storeCost, float64(b.operations)/float64(radix))
		if !coprime(radix, n/radix) {
			cost += twiddleCost
		}
		if cost < best.cost+1e-9 { // of two equal orders, the one with the larger radix first
			best = factoring{append([]int{radix}, rest.radices...), cost}
		}
	}
	known[n] = best
	return best
}

// foldedLength is the length from which the eight lines of a vector transform overflow a 48 KB
// first-level cache.
const foldedLength = 384

// fold returns the height of the cheapest grid that a line of length n folds into, or 1 if it is
// best left alone.
func (known factorings) fold(n int) int {
	best, lowest := 1, math.Inf(1)
	for height := lanes; n >= foldedLength && height*lanes <= n; height++ {
		if n%height != 0 {
			continue
		}
		width := n / height
		cost := float64(groups(width)*height)*known.lineCost(height) + float64(groups(height)*width)*known.lineCost(width)
		if cost < lowest {
			best, lowest = height, cost
		}
	}
	return best
}

// lineCost adds to the cost of a line the calls of its stages, or the cache misses of a long one.
func (known factorings) lineCost(n int) float64 {
	const callCost = 100
	best := known.of(n)
	if n >= foldedLength {
		return 2 * best.cost
	}
	return best.cost + callCost*float64(len(best.radices)+1)/float64(n)
}
