package xc

import "math"

// scaledErfc returns exp(x²) erfc(x) for x ≥ 0.
func scaledErfc(x dual) dual {
	const asymptoticFrom, levels = 6, 20 // the continued fraction has 16 digits from there on
	if x.value < asymptoticFrom {
		value := math.Exp(x.value*x.value) * math.Erfc(x.value)
		return x.chain(value, 2*x.value*value-2/math.SqrtPi)
	}
	tail := 0.0
	for n := float64(levels); n > 0; n-- {
		tail = n / 2 / (x.value + tail)
	}
	value := 1 / (math.SqrtPi * (x.value + tail))
	return x.chain(value, -2*tail*value)
}

// scaledE1 returns exp(x) E₁(x) for x > 0, by Abramowitz and Stegun's 5.1.11 and the even part of 5.1.22.
func scaledE1(x dual) dual {
	const euler, seriesTo, negligible = 0.5772156649015329, 2, 1e-17
	if x.value < seriesTo {
		sum := -euler - math.Log(x.value)
		for n, term := 1.0, x.value; math.Abs(term) > negligible; n++ {
			sum += term / n
			term *= -x.value / (n + 1)
		}
		value := math.Exp(x.value) * sum
		return x.chain(value, value-1/x.value)
	}
	tail := 0.0
	for n := math.Ceil(8 + 100/x.value); n > 0; n-- { // the error after n levels is about exp(-4√(nx))
		tail = n * n / (x.value + 2*n + 1 - tail)
	}
	value := 1 / (x.value + 1 - tail)
	return x.chain(value, (tail-1)*value/x.value)
}
